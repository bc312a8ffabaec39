#include "base/clock.h"

#include <stdio.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

int64_t clock_now(void)
{
    return read_clock(CLOCK_REALTIME);
}

int64_t clock_monotonic(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t clock_microseconds(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * 1000000 + time.tv_nsec / 1000;
}

struct timespec clock_deadline(int64_t monotonic)
{
    return (struct timespec){monotonic / SECOND, monotonic % SECOND * 1000000};
}

void clock_condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

static struct time_text format(int64_t time, bool with_fraction)
{
    int64_t fraction = (time % SECOND + SECOND) % SECOND;
    time_t seconds = (time - fraction) / SECOND;
    struct time_text result = {""};
    struct tm parts;

    if (!gmtime_r(&seconds, &parts))
        return result;

    size_t length = strftime(result.text, sizeof result.text, "%Y-%m-%dT%H:%M:%S", &parts);
    if (with_fraction)
        snprintf(result.text + length, sizeof result.text - length, ".%03dZ", (int)fraction);
    else
        snprintf(result.text + length, sizeof result.text - length, "Z");
    return result;
}

struct time_text time_format(int64_t time)
{
    return format(time, true);
}

struct time_text time_format_short(int64_t time)
{
    return format(time, time % SECOND != 0);
}

/* Takes one to `most` digits whose value lies between `lowest` and `highest`. */
static bool take_field(struct span *text, size_t most, int lowest, int highest, int *value)
{
    size_t count = 0;

    *value = 0;
    while (count < most && count < text->size && ascii_is_digit(text->data[count]))
        *value = *value * 10 + (text->data[count++] - '0');
    *text = span_skip(*text, count);
    return count > 0 && *value >= lowest && *value <= highest;
}

static bool take_date(struct span *text, int64_t *time)
{
    int year;
    int month;
    int day;

    if (!take_field(text, 4, 1000, 9998, &year))
        return false;
    span_take_prefix(text, "-");
    if (!take_field(text, 2, 1, 12, &month))
        return false;
    span_take_prefix(text, "-");
    if (!take_field(text, 2, 1, 31, &day))
        return false;

    struct tm parts = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *time = timegm(&parts) * SECOND;
    return parts.tm_mday == day; /* timegm carries 30 February into March */
}

static int64_t take_fraction(struct span *text)
{
    int64_t milliseconds = 0;

    if (!span_take_prefix(text, ".") && !span_take_prefix(text, ","))
        return 0;
    for (int64_t weight = 100; text->size && ascii_is_digit(text->data[0]); weight /= 10) {
        milliseconds += weight * (text->data[0] - '0');
        *text = span_skip(*text, 1);
    }
    return milliseconds;
}

static bool take_time_of_day(struct span *text, int64_t *time)
{
    int hour;
    int minute;
    int second = 0;

    if (!take_field(text, 2, 0, 24, &hour))
        return false;
    span_take_prefix(text, ":");
    if (!take_field(text, 2, 0, 59, &minute))
        return false;

    bool has_seconds = span_take_prefix(text, ":") || (text->size && ascii_is_digit(text->data[0]));
    if (has_seconds && !take_field(text, 2, 0, 60, &second))
        return false;
    *time = hour * HOUR + minute * MINUTE + second * SECOND + take_fraction(text);
    return *time < DAY + SECOND;
}

static bool read_zone(struct span text, int64_t *offset)
{
    int hours;
    int minutes = 0;

    *offset = 0;
    if (span_is(text, "Z") || span_is(text, "UTC") || span_is(text, "GMT"))
        return true;

    bool west = span_take_prefix(&text, "-");
    if ((!west && !span_take_prefix(&text, "+")) || !take_field(&text, 2, 0, 14, &hours))
        return false;
    span_take_prefix(&text, ":");
    if (text.size == 1 || (text.size && !take_field(&text, 2, 0, 59, &minutes)))
        return false;
    *offset = (west ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
    return text.size == 0;
}

enum time_reading time_parse(struct span text, int64_t *time)
{
    int64_t date;
    int64_t time_of_day;
    int64_t offset = 0;

    text = span_trim(text);
    if (!take_date(&text, &date))
        return TIME_UNREADABLE;
    if (!span_take_prefix(&text, "T") && !span_take_prefix(&text, " "))
        return TIME_UNREADABLE;
    if (!take_time_of_day(&text, &time_of_day))
        return TIME_UNREADABLE;

    text = span_trim(text);
    if (text.size && !read_zone(text, &offset))
        return TIME_UNREADABLE;
    *time = date + time_of_day - offset;
    return text.size ? TIME_ZONED : TIME_WITHOUT_ZONE;
}
