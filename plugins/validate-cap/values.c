#include "values.h"

#include <stdio.h>

static void check_choice(struct review *review, const struct particle *particle, bytes text)
{
    char all[160] = "";

    for (const struct choice *choice = particle->choices; choice->value; choice++) {
        if (!(choice->versions & review->version) ||
            !bytes_are_any_case(bytes_trim(text), choice->value))
            continue;
        if (!bytes_are(text, choice->value))
            report(review, FAULT_SPELLING,
                   "<%s> is in the wrong letter case or has white space. Write exactly \"%s\".",
                   particle->name, choice->value);
        return;
    }
    for (const struct choice *choice = particle->choices; choice->value; choice++) {
        if (choice->versions & review->version)
            snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s", *all ? ", " : "",
                     choice->value);
    }
    report(review, FAULT_VALUE, "<%s> is \"%.*s\", which CAP %s does not define. Use one of: %s.",
           particle->name, QUOTED_ARGS(bytes_trim(text)), version_name(review->version), all);
}

/* In the picture, 9 stands for a digit and ~ for a sign. */
static bool fits(bytes text, const char *picture)
{
    if (text.size != strlen(picture))
        return false;
    for (size_t i = 0; i < text.size; i++) {
        const char literal[] = {picture[i], '\0'};
        const char *allowed = picture[i] == '9' ? DIGITS : picture[i] == '~' ? "+-" : literal;

        if (bytes_run(bytes_after(text, i), allowed) == 0)
            return false;
    }
    return true;
}

static int number_at(bytes text, size_t start, size_t digits)
{
    int number = 0;

    for (size_t i = start; i < start + digits; i++)
        number = number * 10 + (text.data[i] - '0');
    return number;
}

static bool is_calendar_day(int year, int month, int day)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    if (year == 0 || month < 1 || month > 12)
        return false;
    return day >= 1 && day <= lengths[month - 1] + (month == 2 && is_leap);
}

static bool is_zone(bytes zone)
{
    if (!fits(zone, "~99:99"))
        return zone.size == 0 || bytes_are(zone, "Z");
    return number_at(zone, 4, 2) < 60 &&
           number_at(zone, 1, 2) * 60 + number_at(zone, 4, 2) <= 14 * 60;
}

bool is_date_time(bytes text)
{
    static const char picture[] = "9999-99-99T99:99:99";
    bytes rest = bytes_after(text, strlen(picture));

    if (!fits(bytes_front(text, strlen(picture)), picture) ||
        !is_calendar_day(number_at(text, 0, 4), number_at(text, 5, 2), number_at(text, 8, 2)))
        return false;

    bool is_midnight = bytes_are(bytes_front(bytes_after(text, 11), 8), "24:00:00");
    if (!is_midnight &&
        (number_at(text, 11, 2) > 23 || number_at(text, 14, 2) > 59 || number_at(text, 17, 2) > 59))
        return false;
    if (fits(bytes_front(rest, 2), ".9"))
        rest = bytes_after(rest, 1 + bytes_run(bytes_after(rest, 1), DIGITS));
    return is_zone(rest);
}

/* CAP 1.2's schema demands the numeric zone. The earlier versions ask for it in prose. */
static void check_time(struct review *review, const struct particle *particle, bytes text)
{
    bool has_offset = text.size > 6 && fits(bytes_after(text, text.size - 6), "~99:99");

    if (!is_date_time(text) ||
        (review->version == CAP_1_2 && !fits(text, "9999-99-99T99:99:99~99:99")))
        report(review, FAULT_TIME,
               "<%s> is \"%.*s\". Write it as in 2026-12-21T04:00:00-00:00, "
               "with an offset in place of Z and no fraction.",
               particle->name, QUOTED_ARGS(text));
    else if (!has_offset)
        report(review, FAULT_TIME_ZONE, "<%s> has no numeric time zone. Write UTC as -00:00.",
               particle->name);
}

static bool is_language(bytes text)
{
    for (const char *allowed = LETTERS;; allowed = LETTERS DIGITS) {
        size_t size = bytes_run(text, allowed);

        if (size < 1 || size > 8 || (size < text.size && text.data[size] != '-'))
            return false;
        if (size == text.size)
            return true;
        text = bytes_after(text, size + 1);
    }
}

static bytes without_sign(bytes text)
{
    return bytes_after(text, bytes_run(bytes_front(text, 1), "+-"));
}

bool is_decimal(bytes text)
{
    bytes fraction = without_sign(text);
    bytes whole = bytes_take(&fraction, '.');

    return whole.size + fraction.size > 0 && bytes_run(whole, DIGITS) == whole.size &&
           bytes_run(fraction, DIGITS) == fraction.size;
}

static bool has_sound_escapes(bytes text)
{
    for (bytes_take(&text, '%'); text.size; bytes_take(&text, '%')) {
        if (bytes_run(text, DIGITS "abcdefABCDEF") < 2)
            return false;
    }
    return true;
}

static bool has_sound_port(bytes authority)
{
    while (bytes_contain(authority, '@'))
        bytes_take(&authority, '@');
    if (bytes_begin_any_case(authority, "["))
        bytes_take(&authority, ']');
    bytes_take(&authority, ':');
    return bytes_run(authority, DIGITS) == authority.size;
}

/* anyURI takes what RFC 3986 does once spaces and the like are escaped, which is nearly anything.
 */
static bool is_uri(bytes text)
{
    bytes fragment = text;
    bytes query = bytes_take(&fragment, '#');
    bytes path = bytes_take(&query, '?');
    bytes first_segment = bytes_front(path, bytes_index(path, '/'));

    if (!has_sound_escapes(text) || bytes_contain(fragment, '#') ||
        (text.size && text.data[text.size - 1] == '%'))
        return false;
    if (bytes_contain(first_segment, ':')) {
        bytes scheme = bytes_take(&path, ':');

        if (!bytes_run(scheme, LETTERS) || bytes_run(scheme, LETTERS DIGITS "+-.") != scheme.size)
            return false;
    }
    if (bytes_begin_any_case(path, "//")) {
        path = bytes_after(path, 2);
        if (!has_sound_port(bytes_take(&path, '/')))
            return false;
    }
    return !bytes_contain(path, '[') && !bytes_contain(path, ']') && !bytes_contain(query, '[') &&
           !bytes_contain(query, ']');
}

/* What the text should have been, or NULL if it is that. */
static const char *format_missed(enum type type, bytes text)
{
    bytes value = bytes_trim(text);

    if (type == TYPE_LANGUAGE && text.size && !is_language(value))
        return "a language tag such as en-US";
    if (type == TYPE_INTEGER && (!is_decimal(value) || bytes_contain(value, '.')))
        return "a whole number";
    if (type == TYPE_DECIMAL && !is_decimal(value))
        return "a decimal number";
    return type == TYPE_URI && !is_uri(value) ? "a URI" : NULL;
}

void value_check(struct review *review, const struct particle *particle, bytes text)
{
    const char *missed = format_missed(particle->type, text);

    if (particle->type == TYPE_CHOICE)
        check_choice(review, particle, text);
    else if (particle->type == TYPE_TIME)
        check_time(review, particle, bytes_trim(text));
    else if (missed)
        report(review, FAULT_FORMAT, "<%s> is \"%.*s\". Make it %s.", particle->name,
               QUOTED_ARGS(bytes_trim(text)), missed);
}
