/* psapctl's command line, and what its commands print with. */
#include <libxml/parser.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "psapctl/commands.h"

static const struct command {
    const char *name;
    const char *summary;
    int (*run)(struct arena *arena, int argc, char **argv);
} commands[] = {
    {"inspect", "show how psapd reads a CAP, PIDF-LO or SIP file", command_inspect},
    {"send", "place a call as a sensor does", command_send},
    {"route", "show where a call from a place would go, and why", command_route},
    {"users", "the people who may sign in", command_admin},
    {"tokens", "the secrets with which programs use the API", command_admin},
    {"senders", "the devices that the centre knows", command_admin},
    {"queues", "what incidents are sorted into", command_admin},
    {"centres", "where call takers may transfer to", command_admin},
    {"plugins", "plugins and their options", command_admin},
    {"outbox", "notices that have not been delivered", command_admin},
    {"audit", "what people did", command_admin},
    {"retention", "how long closed incidents are kept", command_admin},
    {"backups", "copies of the database", command_admin},
    {"restore", "put a backup in the database's place", command_restore},
    {"move-database", "move from SQLite into PostgreSQL", command_move_database},
    {"reset-password", "give a user a new password, from the machine itself",
     command_reset_password},
};

VPRINTF_LIKE(3)
static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments)
{
    struct buffer line = {0};
    char *text;

    if (vasprintf(&text, format, arguments) < 0)
        return;
    text_add_printable(&line, span_of(text));
    fprintf(stream, "%s%s\n", prefix, buffer_span(&line).data);
    buffer_release(&line);
    free(text);
}

int complain(enum exit_status status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stderr, "psapctl: ", format, arguments);
    va_end(arguments);
    return (int)status;
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stdout, "", format, arguments);
    va_end(arguments);
}

static void print_usage(FILE *stream)
{
    fputs("Usage: psapctl COMMAND [--help] ...\n\n", stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-15s %s\n", commands[i].name, commands[i].summary);
}

static int run(const struct command *command, int argc, char **argv)
{
    struct arena *arena = arena_new();

    signal(SIGPIPE, SIG_IGN);
    xmlInitParser();
    if (!arena || sodium_init() < 0)
        return complain(EXIT_FAILED, "cannot start: out of memory or of random numbers");

    int status = command->run(arena, argc, argv);
    arena_free(arena);
    return fflush(stdout) == 0 ? status : complain(EXIT_FAILED, "cannot write the output: %m");
}

int main(int argc, char **argv)
{
    struct nearest nearest = {0};

    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("psapctl " PACKAGE_VERSION);
        return EXIT_DONE;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(argv[1], commands[i].name) == 0)
            return run(&commands[i], argc - 1, argv + 1);
        nearest_offer(&nearest, argv[1], commands[i].name);
    }
    return complain(EXIT_USAGE, "there is no command \"%s\"; did you mean \"%s\"?", argv[1],
                    nearest.name);
}
