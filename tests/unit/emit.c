/* What the emitter writes, held against jansson and printf. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/emit.h"
#include "unit.h"

static const char *measure_text(struct arena *arena, double value)
{
    struct emitter out = {.arena = arena};

    emit_measure(&out, NULL, value);
    return emitted_text(&out);
}

static void numbers_have_no_needless_digits(void **state)
{
    static const struct {
        double value;
        const char *text;
    } cases[] = {
        {0, "0"},        {-0.0, "0"},         {30, "30"},          {-8.5, "-8.5"},
        {0.05, "0.05"},  {1e-7, "0.0000001"}, {1.5e-8, "1.5e-08"}, {1e9, "1000000000"},
        {1e20, "1e+20"}, {NAN, "null"},       {INFINITY, "null"},  {47.123456789, "47.123456789"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(measure_text(*state, cases[i].value), cases[i].text);
}

static void assert_reads_back(struct arena *arena, double value)
{
    json_t *read = json_stored(measure_text(arena, value));

    assert_true(json_is_number(read) && json_number_value(read) == value);
    json_decref(read);
}

static void a_number_of_up_to_15_digits_reads_back_the_same(void **state)
{
    for (long long digits = 1; digits < 1000000000000000; digits = digits * 3 + 1) {
        for (int exponent = -20; exponent <= 20; exponent++)
            assert_reads_back(*state,
                              strtod(arena_format(*state, "-%llde%d", digits, exponent), NULL));
    }
    assert_reads_back(*state, DBL_MAX);
}

static void every_byte_stays_text_in_names_and_values(void **state)
{
    for (int byte = 1; byte < 256; byte++) {
        struct pair pair = {arena_format(*state, "%c\"", byte), arena_format(*state, "%c\\", byte)};
        struct emitter out = {.arena = *state};

        emit_pairs_object(&out, NULL, &(pair_list){&pair, 1, 1});
        json_t *read = emitted_json(&out);
        assert_int_equal(json_object_size(read), 1);
        if (byte < 128)
            assert_string_equal(json_string_value(json_object_get(read, pair.name)), pair.value);
        json_decref(read);
    }
}

static void commas_stand_between_members_at_any_depth(void **state)
{
    struct emitter out = {.arena = *state};

    emit_object(&out, NULL);
    emit_strings(&out, "none", &(string_list){0});
    emit_array(&out, "some");
    emit_integer(&out, NULL, INT64_MIN);
    emit_stored(&out, NULL, "{}");
    emit_array_end(&out);
    emit_id(&out, "id", 0);
    emit_object_end(&out);
    assert_string_equal(emitted_text(&out),
                        "{\"none\":[],\"some\":[-9223372036854775808,{}],\"id\":null}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(numbers_have_no_needless_digits),
        TEST(a_number_of_up_to_15_digits_reads_back_the_same),
        TEST(every_byte_stays_text_in_names_and_values),
        TEST(commas_stand_between_members_at_any_depth),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
