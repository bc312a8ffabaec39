#include "base/text.h"
#include "base/clock.h"
#include "unit.h"

static void what_is_not_utf8_is_read_as_windows_1252(void **state)
{
    static const char *const cases[][2] = {
        {"caf\xC3\xA9 \xF0\x9F\x94\xA5", "café 🔥"},
        {"caf\xE9 \xC3\xA9 \x80", "café é €"},
        {"\xC0\xAF", "À¯"},           /* overlong */
        {"\xED\xA0\xA1", "í\u00A0¡"}, /* a surrogate */
        {"\xF4\xA1\xA1\xA1", "ô¡¡¡"}, /* past U+10FFFF */
        {"\xE2\x82", "â‚"},           /* cut off */
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(text_repair(*state, span_of(cases[i][0])).data, cases[i][1]);
    assert_string_equal(text_repair(*state, (struct span){"a\0b", 3}).data, "a\uFFFDb");
}

static void text_is_cut_between_characters(void **state)
{
    assert_string_equal(text_shorten(*state, "aéé", 4), "aé…");
    assert_string_equal(text_shorten(*state, "aéé", 5), "aéé");
}

static void printable_text_cannot_start_a_line(void **state)
{
    struct buffer output = {0};

    text_add_printable(&output, span_of("é\n\x1B\xFF\u2028"));
    assert_string_equal(buffer_move(&output, *state).data, "é\\x0A\\x1B\\xFF\\xE2\\x80\\xA8");
}

static void only_plain_decimal_numbers_are_numbers(void **state)
{
    static const char *const refused[] = {"", "nan", "inf", "0x10", "1e999", "1,5", " 1", "1.2.3"};
    double number;

    (void)state;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(span_to_number(span_of(refused[i]), &number));
    assert_true(span_to_number(span_of("-1.5e2"), &number) && number == -150);
}

static void one_moment_is_read_however_it_is_spelt(void **state)
{
    static const char *const spellings[] = {
        "2024-02-29T23:30:00Z",     "2024-02-29t23:30:00.000z", "2024-03-01T00:30:00+01:00",
        "2024-02-29T18:00:00-0530", "20240229T233000Z",         " 2024-2-29 23:30 UTC ",
    };
    int64_t time;

    (void)state;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_int_equal(time_parse(span_of(spellings[i]), &time), TIME_ZONED);
        assert_string_equal(time_format(time).text, "2024-02-29T23:30:00.000Z");
    }
}

static void a_moment_that_does_not_exist_is_not_read(void **state)
{
    static const char *const refused[] = {"2026-02-29T00:00:00Z", "2026-01-01T24:30:00Z",
                                          "2026-01-01", "2026-01-01T00:00:00 EST",
                                          "01/02/2026 10:00"};
    int64_t time;

    (void)state;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_int_equal(time_parse(span_of(refused[i]), &time), TIME_UNREADABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(what_is_not_utf8_is_read_as_windows_1252),
        TEST(text_is_cut_between_characters),
        TEST(printable_text_cannot_start_a_line),
        TEST(only_plain_decimal_numbers_are_numbers),
        TEST(one_moment_is_read_however_it_is_spelt),
        TEST(a_moment_that_does_not_exist_is_not_read),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
