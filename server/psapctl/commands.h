/* psapctl's commands. Each takes its own name as argv[0], and returns the exit status. */
#pragma once

#include "base/arena.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
};

int command_inspect(struct arena *arena, int argc, char **argv);
int command_send(struct arena *arena, int argc, char **argv);
int command_route(struct arena *arena, int argc, char **argv);
int command_admin(struct arena *arena, int argc, char **argv); /* any noun of verbs.h */
int command_move_database(struct arena *arena, int argc, char **argv);
int command_restore(struct arena *arena, int argc, char **argv);
int command_reset_password(struct arena *arena, int argc, char **argv);

/* Prints "psapctl: ..." on standard error, and returns `status`. */
int complain(enum exit_status status, const char *format, ...) PRINTF_LIKE(2);

/* Prints a line on standard output. A sender's text in it cannot steer the terminal. */
void say(const char *format, ...) PRINTF_LIKE(1);
