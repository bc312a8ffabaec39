/*
 * SQLite writes each page of its log with two system calls. This layer over its default VFS gathers
 * them into few. It is sound only with synchronous=FULL, where every commit ends in a sync before
 * any other connection learns of it. For this folder alone.
 */
#pragma once

/* The name of the VFS. */
const char *sqlite_gathering_vfs(void);
