/* The flags --at, --civic and --location, by which a command is told of a place. */
#pragma once

#include "base/error.h"
#include "formats/location.h"

#define PLACE_USAGE                                                                                \
    "  --at LAT,LON[,RADIUS]  a position in degrees, and how far off it may be in metres\n"        \
    "  --civic FIELD=VALUE    a field of the address (RFC 5139), such as A3=Leonia or HNO=12\n"    \
    "  --location FILE        a PIDF-LO\n"

struct place_flags {
    struct arena *arena;
    location_list stated; /* by --at and --civic, once it is finished */
    pair_list civic;
    LIST_OF(struct span) files;
};

bool place_add_position(struct place_flags *place, const char *text, struct error *error);
bool place_add_field(struct place_flags *place, const char *setting, struct error *error);
bool place_add_file(struct place_flags *place, const char *path, struct error *error);
void place_finish(struct place_flags *place);

/* Those that were stated, and those in the files. */
location_list place_locations(const struct place_flags *place);
