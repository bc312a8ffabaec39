#include "psapctl/place_flags.h"

#include "base/file.h"
#include "base/text.h"
#include "formats/civic.h"
#include "formats/document.h"
#include "formats/limits.h"
#include "formats/pidf.h"

bool place_add_position(struct place_flags *place, const char *text, struct error *error)
{
    struct findings findings = {.arena = place->arena};
    struct location location = location_blank(LOCATION_FROM_PIDF);
    double *radius = &location.dimensions[RADIUS];
    struct span rest = span_of(text);

    if (!span_to_number(span_trim(span_take_until(&rest, ',')), &location.centre.lat) ||
        !span_to_number(span_trim(span_take_until(&rest, ',')), &location.centre.lon) ||
        (rest.size && !(span_to_number(span_trim(rest), radius) && *radius >= 0 && *radius < 1e7)))
        return error_set(error, "--at takes LAT,LON or LAT,LON,METRES, not \"%s\"", text);
    location.shape = rest.size ? SHAPE_CIRCLE : SHAPE_POINT;
    return location_add(&place->stated, &findings, location) ||
           error_set(error, "%s is nowhere on Earth; the latitude comes first", text);
}

bool place_add_field(struct place_flags *place, const char *setting, struct error *error)
{
    struct span rest = span_of(setting);
    const char *name = arena_copy(place->arena, span_take_until(&rest, '='));

    return civic_set(&place->civic, place->arena, (struct pair){name, rest.data}, error) ||
           error_prefix(error, "--civic takes FIELD=VALUE: ");
}

bool place_add_file(struct place_flags *place, const char *path, struct error *error)
{
    struct span content;

    if (!file_read(place->arena, path, CALL_SIZE_LIMIT, &content, error))
        return false;
    LIST_ADD(place->arena, &place->files, content);
    return true;
}

void place_finish(struct place_flags *place)
{
    if (place->civic.count)
        LIST_ADD(place->arena, &place->stated,
                 location_of_address(place->arena, LOCATION_FROM_PIDF, place->civic));
}

location_list place_locations(const struct place_flags *place)
{
    struct findings unheeded = {.arena = place->arena};
    location_list locations = place->stated;

    LIST_DETACH(&locations);
    for (size_t i = 0; i < place->files.count; i++)
        pidf_read(&unheeded, document_root(place->arena, place->files.items[i]), i, &locations,
                  &(element_list){0});
    return locations;
}
