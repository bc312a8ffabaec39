/* psapd's command line. */
#include <getopt.h>
#include <libxml/parser.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "psapd/server.h"

static const char usage[] =
    "Usage: psapd [--config FILE] [--check-config]\n"
    "\n"
    "Takes non-interactive emergency calls (RFC 8876) and serves them to call takers.\n"
    "Runs in the foreground, logs to standard error, and stops on SIGTERM.\n"
    "SIGHUP has it read its certificates again.\n"
    "\n"
    "  -c, --config FILE   the configuration (default: " CONFIG_FILE ")\n"
    "      --check-config  check the configuration and its plugins, and exit\n"
    "  -h, --help          show this help\n"
    "      --version       show the version\n";

static bool prepare_process(struct error *error)
{
    struct rlimit descriptors;

    umask(077);               /* the database holds personal data */
    signal(SIGPIPE, SIG_IGN); /* a peer that has gone, and a full disk, are errors to handle */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGHUP, SIG_IGN); /* until the server takes it to mean "reload" */
    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        setrlimit(RLIMIT_NOFILE, &descriptors);
    }
    xmlInitParser();
    return sodium_init() >= 0 || error_set(error, "there is no source of random numbers");
}

static int run(const char *config_path, bool only_check)
{
    struct error error;

    if (!prepare_process(&error) ||
        !(only_check ? server_check : server_run)(config_path, &error)) {
        fprintf(stderr, "psapd: %s\n", error.text);
        return 1;
    }
    if (only_check)
        puts("The configuration is valid.");
    return 0;
}

int main(int argc, char **argv)
{
    static const struct option flags[] = {
        {"config", required_argument, NULL, 'c'},
        {"check-config", no_argument, NULL, 'k'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    const char *config_path = NULL;
    bool only_check = false;

    for (int flag; (flag = getopt_long(argc, argv, "c:h", flags, NULL)) != -1;) {
        if (flag == 'c') {
            config_path = optarg;
        } else if (flag == 'k') {
            only_check = true;
        } else if (flag == 'h' || flag == 'v') {
            fputs(flag == 'h' ? usage : "psapd " PACKAGE_VERSION "\n", stdout);
            return 0;
        } else {
            fputs("Try \"psapd --help\".\n", stderr);
            return 2;
        }
    }
    if (optind < argc) {
        fprintf(stderr, "psapd: unexpected \"%s\"; a configuration goes after --config\n",
                argv[optind]);
        return 2;
    }
    return run(config_path, only_check);
}
