#include "formats/coordinates.h"

#include <math.h>
#include <string.h>

enum { LATITUDE, LONGITUDE, ALTITUDE, MOST_AXES };

struct coordinates coordinates_none(struct arena *arena)
{
    return (struct coordinates){.arena = arena, .altitude = NAN};
}

static void add_position(struct coordinates *found, const double *values, size_t axes)
{
    LIST_ADD(found->arena, &found->positions,
             ((struct position){values[LATITUDE], values[LONGITUDE]}));
    if (axes > ALTITUDE && isnan(found->altitude))
        found->altitude = values[ALTITUDE];
}

/* Degrees, with optional minutes and seconds, and a hemisphere: RFC 4119's "37:46:30N". */
static bool read_sexagesimal(struct span text, const char *hemispheres, double *degrees)
{
    const char *hemisphere = text.size ? memchr(hemispheres, text.data[text.size - 1], 2) : NULL;
    double divisor = 1;

    if (!hemisphere)
        return false;
    text.size--;
    *degrees = 0;
    do {
        double part;

        if (divisor > 3600 || !span_to_number(span_take_until(&text, ':'), &part))
            return false;
        if (signbit(part) || (divisor > 1 && part >= 60))
            return false;
        *degrees += part / divisor;
        divisor *= 60;
    } while (text.size);

    *degrees = round(*degrees * 1e7) / (hemisphere == hemispheres ? 1e7 : -1e7);
    return true;
}

static bool read_axis(struct span text, size_t axis, double *value, bool *irregular)
{
    if (span_to_number(text, value))
        return true;
    *irregular = true;
    return axis < ALTITUDE && read_sexagesimal(text, axis == LATITUDE ? "NS" : "EW", value);
}

/* Takes a number that ends at white space or a comma, and says which of the two ended it. */
static struct span take_number(struct span *text, bool *comma_follows)
{
    struct span start = span_trim_start(*text);
    size_t size = 0;

    while (size < start.size && start.data[size] != ',' && !ascii_is_space(start.data[size]))
        size++;
    *text = span_trim_start(span_skip(start, size));
    *comma_follows = span_take_prefix(text, ",");
    return span_limit(start, size);
}

/* "44,85 -93,24" might be one position with decimal commas, or two positions. */
static bool may_have_decimal_commas(struct span text)
{
    return span_find_byte(text, ',') && !span_find_byte(text, '.') && !span_find_byte(text, ':');
}

bool coordinates_read_one(struct coordinates *found, struct span text)
{
    double values[MOST_AXES];
    size_t axes = 0;
    size_t commas = 0;
    bool irregular = false;

    if (may_have_decimal_commas(text))
        return false;
    for (bool comma; text.size; axes++) {
        if (axes == MOST_AXES ||
            !read_axis(take_number(&text, &comma), axes, &values[axes], &irregular))
            return false;
        commas += comma;
    }
    if (axes <= LONGITUDE || (commas && commas != axes - 1))
        return false;
    found->irregular |= irregular || commas;
    add_position(found, values, axes);
    return true;
}

bool coordinates_read_list(struct coordinates *found, struct span text, size_t axes)
{
    struct coordinates more = *found;

    if (span_find_byte(text, ',')) {
        found->irregular = true;
        return !may_have_decimal_commas(text) && coordinates_read_tuples(found, text);
    }
    while ((text = span_trim_start(text)).size) {
        double values[MOST_AXES] = {0};

        for (size_t axis = 0; axis < axes; axis++) {
            if (!span_to_number(span_take_word(&text), &values[axis]))
                return false;
        }
        add_position(&more, values, axes);
    }
    *found = more;
    return true;
}

bool coordinates_read_tuples(struct coordinates *found, struct span text)
{
    bool is_ambiguous = may_have_decimal_commas(text);
    struct coordinates more = *found;

    while ((text = span_trim_start(text)).size) {
        double values[MOST_AXES];
        size_t axes = 0;

        for (bool comma = true; comma; axes++) {
            if (axes == MOST_AXES ||
                !read_axis(take_number(&text, &comma), axes, &values[axes], &more.irregular))
                return false;

            /* "44.85,-93.24, 44.86,-93.24" has a comma between positions too. */
            if (axes == LONGITUDE && span_trim_start(text).size != text.size)
                comma = false;
            comma &= text.size > 0;
        }
        if (axes <= LONGITUDE)
            return false;
        add_position(&more, values, axes);
    }

    /* Whole degrees are believed if they close a ring, or are too few to be one the other way. */
    if (is_ambiguous && more.positions.count >= 6 && !ring_is_closed(&more.positions))
        return false;
    *found = more;
    return true;
}
