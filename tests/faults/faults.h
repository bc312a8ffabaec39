/*
 * A disk and a clock that fail on order. The C tests link them; the end-to-end tests preload them
 * into psapd, and share this struct through a file (tests/support/faults.js).
 */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

struct faults {
    _Atomic int64_t clock_step;    /* seconds that are added to the time of day */
    _Atomic int64_t fails_in;      /* this many writes and syncs from now all fail; 0 is never */
    _Atomic int64_t is_full;       /* is why the writes fail, and not an I/O error */
    _Atomic int64_t kills;         /* the process instead */
    _Atomic int64_t spares_log;    /* only the database's own file counts and fails */
    _Atomic int64_t stalls;        /* syncs wait for as long as this is set */
    _Atomic int64_t ignores_syncs; /* as with synchronous=OFF */
    _Atomic int64_t has_platters;  /* keep FILE.platter: what a power loss would leave of FILE */

    /* What has happened. */
    _Atomic int64_t syncs;
    _Atomic int64_t failed_writes;
    _Atomic int64_t failed_syncs;
};

extern struct faults *faults;

/* Makes the faulty disk SQLite's default VFS. */
void faulty_disk_install(void);
