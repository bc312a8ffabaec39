/* psapctl restore, reset-password and move-database, which work on the data folder and need no
 * token. */
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/rescue.h"
#include "api/secrets.h"
#include "base/file.h"
#include "base/text.h"
#include "psapctl/commands.h"
#include "psapctl/installation.h"
#include "store/backups.h"
#include "store/moving.h"

#define CONFIG_HELP "  --config FILE  the configuration (default: " CONFIG_FILE ")\n"

static const char restore_usage[] =
    "Usage: psapctl restore [--config FILE] BACKUP\n"
    "\n"
    "Checks a backup and puts it in the database's place. psapd must be stopped. What was there\n"
    "is kept in the data folder.\n"
    "\n" CONFIG_HELP;

static const char reset_usage[] =
    "Usage: psapctl reset-password [--config FILE] [--create] USER\n"
    "\n"
    "Gives a user a new random password, and prints it. Needs the right to write to the data\n"
    "folder; psapd may be running or not.\n"
    "\n" CONFIG_HELP "  --create       if there is no such user, create one as an admin\n";

static const char move_usage[] =
    "Usage: psapctl move-database [--config FILE]\n"
    "\n"
    "Moves the data folder's SQLite database, whole, into the empty PostgreSQL database that\n"
    "\"database\" names in the configuration. No psapd may be running on either. If it fails,\n"
    "nothing is moved.\n"
    "\n" CONFIG_HELP;

struct local_order {
    struct arena *arena;
    struct store_place place;
    const char *argument;
    bool may_create;
};

struct local_command {
    const char *usage;
    int argument_count;
    int (*run)(struct local_order order);
};

static int run_locally(struct local_command command, struct arena *arena, int argc, char **argv)
{
    static const struct option flags[] = {
        {"config", required_argument, NULL, 'c'},
        {"create", no_argument, NULL, 'n'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct installation installation;
    const char *config = NULL;
    bool may_create = false;
    struct error error;

    for (int flag; (flag = getopt_long(argc, argv, "c:h", flags, NULL)) != -1;) {
        if (flag == 'h') {
            fputs(command.usage, stdout);
            return EXIT_DONE;
        }
        if (flag == '?')
            return complain(EXIT_USAGE, "try \"psapctl %s --help\"", argv[0]);
        if (flag == 'c')
            config = optarg;
        may_create |= flag == 'n';
    }
    if (argc - optind != command.argument_count)
        return complain(EXIT_USAGE, "%s takes %s argument; try \"psapctl %s --help\"", argv[0],
                        command.argument_count ? "one" : "no", argv[0]);
    umask(077);
    if (!installation_read(&installation, arena, config, &error))
        return complain(EXIT_FAILED, "%s", error.text);
    return command.run((struct local_order){
        arena, {installation.data_folder, installation.database}, argv[optind], may_create});
}

static int restore(struct local_order order)
{
    const char *data_folder = order.place.folder;
    const char *kept = NULL;
    struct error error;

    if (order.place.uri)
        return complain(EXIT_FAILED, "the database is in PostgreSQL; restore it with pg_restore");

    int lock = folder_make_private(data_folder, &error) ? folder_lock(data_folder, &error) : -1;
    if (lock < 0)
        return complain(EXIT_FAILED, "%s", error.text);

    bool is_restored = backup_restore(order.arena, data_folder, order.argument, &kept, &error);
    close(lock);
    if (kept)
        say("The database that was there is now in %s.", kept);
    if (!is_restored)
        return complain(EXIT_FAILED, "%s", error.text);
    say("Restored %s into %s.", order.argument, data_folder);
    return EXIT_DONE;
}

static int reset_password(struct local_order order)
{
    enum { LOOKS = 100, MICROSECONDS_BETWEEN = 30000 };
    const char *data_folder = order.place.folder;
    const char *user = order.argument;
    struct secret password = password_new();
    struct error error;

    if (!user_name_is_sound(user))
        return complain(EXIT_USAGE, "\"%s\" cannot be a user's name", user);
    if (!order.may_create && !store_check_user(order.place, user, &error))
        return complain(EXIT_FAILED, "%s", error.text);
    if (!rescue_leave(order.arena, data_folder, user, password.text, &error))
        return complain(EXIT_FAILED, "%s", error.text);
    for (int look = 0; look < LOOKS && rescue_is_waiting(data_folder); look++)
        usleep(MICROSECONDS_BETWEEN);
    say("The password of %s is %s", user, password.text);
    if (rescue_is_waiting(data_folder))
        say("No psapd has taken it yet. It holds once one runs on %s.", data_folder);
    return EXIT_DONE;
}

static void show_progress(const char *table, int64_t copied, int64_t total)
{
    enum { ROWS_PER_LINE = 20000 };

    if (copied == total)
        say("%-15s %10" PRId64 " rows, counted in both", table, total);
    else if (copied % ROWS_PER_LINE == 0)
        say("%-15s %10" PRId64 " of %" PRId64, table, copied, total);
    fflush(stdout);
}

static int move_database(struct local_order order)
{
    const char *kept = NULL;
    struct error error;

    if (!order.place.uri)
        return complain(EXIT_FAILED, "set \"database\" in [server] to where it is to go");

    int lock = folder_lock(order.place.folder, &error);
    if (lock < 0)
        return complain(EXIT_FAILED, "%s", error.text);

    bool is_moved = store_move(order.arena, order.place, show_progress, &kept, &error);
    close(lock);
    if (!is_moved)
        return complain(EXIT_FAILED, "%s", error.text);
    say("Moved. The SQLite database is now %s: delete it once psapd runs well.", kept);
    return EXIT_DONE;
}

int command_move_database(struct arena *arena, int argc, char **argv)
{
    return run_locally((struct local_command){move_usage, 0, move_database}, arena, argc, argv);
}

int command_restore(struct arena *arena, int argc, char **argv)
{
    return run_locally((struct local_command){restore_usage, 1, restore}, arena, argc, argv);
}

int command_reset_password(struct arena *arena, int argc, char **argv)
{
    return run_locally((struct local_command){reset_usage, 1, reset_password}, arena, argc, argv);
}
