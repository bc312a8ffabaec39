#include "host/library.h"

#include <dirent.h>
#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

void table_copy(void *ours, size_t our_size, const void *theirs, size_t their_size)
{
    memset(ours, 0, our_size);
    memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
}

static void offer_installed(struct nearest *nearest, struct arena *arena, const char *name,
                            const char *path)
{
    DIR *folder = opendir(path);

    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        struct span file = span_of(entry->d_name);

        if (span_ends_with(file, ".so"))
            nearest_offer(nearest, name, arena_copy(arena, span_limit(file, file.size - 3)));
    }
    closedir(folder);
}

static const char *find_file(struct arena *arena, const string_list *folders, const char *name,
                             struct error *error)
{
    struct nearest nearest = {0};
    struct buffer searched = {0};

    for (size_t i = 0; i < folders->count; i++) {
        const char *path = arena_format(arena, "%s/%s.so", folders->items[i], name);

        if (access(path, F_OK) == 0)
            return path;
    }
    for (size_t i = 0; i < folders->count; i++) {
        offer_installed(&nearest, arena, name, folders->items[i]);
        buffer_join(&searched, " or ", folders->items[i]);
    }
    error_set(error, "there is no plugin %s.so in %s%s", name, buffer_move(&searched, arena).data,
              nearest.name ? arena_format(arena, "; did you mean \"%s\"?", nearest.name) : "");
    return NULL;
}

static const struct psapd_option *copy_options(struct arena *arena,
                                               const struct psapd_descriptor *descriptor)
{
    const char *entry = (const char *)descriptor->options;
    LIST_OF(struct psapd_option) table = {0};
    struct psapd_option option;

    if (!entry)
        return NULL;
    do {
        table_copy(&option, sizeof option, entry, descriptor->option_size);
        LIST_ADD(arena, &table, option);
        entry += descriptor->option_size;
    } while (option.name);
    return arena_failed(arena) ? NULL : table.items;
}

/* Each kind's table begins with its size. */
static void copy_kind(void *ours, size_t our_size, const void *theirs)
{
    if (theirs)
        table_copy(ours, our_size, theirs, *(const size_t *)theirs);
}

static bool adopt(struct plugin *plugin, struct arena *arena, const struct psapd_descriptor *theirs,
                  struct error *error)
{
    struct psapd_descriptor *ours = &plugin->descriptor;

    if (theirs->abi_major != PSAPD_ABI_MAJOR)
        return error_set(error,
                         "was built for plugin ABI %u, but this psapd has ABI %d; rebuild it",
                         theirs->abi_major, PSAPD_ABI_MAJOR);

    table_copy(ours, sizeof *ours, theirs, theirs->size);
    if (!ours->name || ours->option_size < sizeof ours->options->name)
        return error_set(error, "has an incomplete descriptor; make it with PSAPD_PLUGIN()");
    if (ours->size > sizeof *ours || ours->host_size > sizeof(struct psapd_host))
        return error_set(error, "was built for a newer psapd; upgrade psapd or rebuild the plugin");

    ours->options = copy_options(arena, ours);
    copy_kind(&plugin->transport, sizeof plugin->transport, ours->transport);
    copy_kind(&plugin->validator, sizeof plugin->validator, ours->validator);
    copy_kind(&plugin->identifier, sizeof plugin->identifier, ours->identifier);
    copy_kind(&plugin->fetcher, sizeof plugin->fetcher, ours->fetcher);
    copy_kind(&plugin->notifier, sizeof plugin->notifier, ours->notifier);
    copy_kind(&plugin->router, sizeof plugin->router, ours->router);
    if (!plugin->transport.answer && !plugin->validator.check && !plugin->identifier.check &&
        !plugin->fetcher.fetch && !plugin->notifier.notify && !plugin->router.route)
        return error_set(error,
                         "is of no kind that psapd knows; does each of its tables give its size?");
    return true;
}

bool library_open_file(struct plugin *plugin, struct arena *arena, const char *path,
                       struct error *error)
{
    /* Never unmapped: the libraries that a plugin links may have registered exit handlers. */
    plugin->library = dlopen(strchr(path, '/') ? path : arena_format(arena, "./%s", path),
                             RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!plugin->library)
        return error_set(error, "cannot load the plugin %s: %s", plugin->name, dlerror());

    const struct psapd_descriptor *descriptor = dlsym(plugin->library, "psapd_descriptor");
    if (!descriptor)
        return error_set(error, "%s is not a psapd plugin: it has no PSAPD_PLUGIN()", path);
    return adopt(plugin, arena, descriptor, error) || error_prefix(error, "the plugin %s ", path);
}

bool library_open(struct plugin *plugin, struct arena *arena, const string_list *folders,
                  struct error *error)
{
    struct span rest = span_of(plugin->name);
    const char *name = arena_copy(arena, span_take_until(&rest, ':'));

    if (!*name || name[strspn(name, NAME_CHARACTERS)] ||
        rest.data[strspn(rest.data, NAME_CHARACTERS)])
        return error_set(error,
                         "\"%s\" is not a plugin's name, such as transport-sip; list names "
                         "with commas, and their folders in plugin_path",
                         plugin->name);

    const char *path = find_file(arena, folders, name, error);
    return path && library_open_file(plugin, arena, path, error);
}
