#include "psapctl/bench.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

static bool load_bundled(struct test_bench *bench, const char *name, struct error *error)
{
    const char *elsewhere = getenv("PSAPD_PLUGIN_DIR");
    const char *folder = elsewhere ? elsewhere : PLUGIN_DIR;

    return host_find_plugin(&bench->host, name) ||
           host_load(&bench->host, bench->config.arena, &(string_list){&folder, 1, 1}, name, error);
}

bool bench_begin(struct test_bench *bench, struct arena *arena, struct error *error)
{
    *bench = (struct test_bench){.host = {.loop = loop_new(), .domain = "localhost"},
                                 .config = {.arena = arena, .path = "--option"}};
    return (bench->host.loop || error_no_memory(error)) &&
           load_bundled(bench, "transport-sip", error) &&
           load_bundled(bench, "transport-http", error) &&
           load_bundled(bench, "validate-cap", error);
}

bool bench_add_plugin(struct test_bench *bench, const char *name, struct error *error)
{
    struct config *config = &bench->config;
    bool is_file = strchr(name, '/') || span_ends_with(span_of(name), ".so");

    if (!(is_file ? host_load_file(&bench->host, config->arena, name, error)
                  : load_bundled(bench, name, error)))
        return false;
    if (is_file)
        name = bench->host.plugins.items[bench->host.plugins.count - 1]->name;
    LIST_ADD(config->arena, &config->sections, (struct config_section){.name = name});
    return true;
}

bool bench_add_option(struct test_bench *bench, const char *setting, struct error *error)
{
    struct config *config = &bench->config;
    struct span value = span_of(setting);
    struct config_entry entry = {.key = arena_copy(config->arena, span_take_until(&value, '='))};

    if (config->sections.count == 0 || !strchr(setting, '='))
        return error_set(error, "--option takes KEY=VALUE, and follows its --plugin");
    if (span_starts_with(value, "@") &&
        !file_read(config->arena, value.data + 1, MIB, &value, error))
        return false;

    struct config_section *section = &config->sections.items[config->sections.count - 1];
    entry.value = arena_copy(config->arena, span_trim(text_from_file(config->arena, value)));
    entry.line = (int)section->entries.count + 1;
    LIST_ADD(config->arena, &section->entries, entry);
    return true;
}

bool bench_start(struct test_bench *bench, struct error *error)
{
    return host_configure(&bench->host, &bench->config, error) &&
           host_start(&bench->host, false, error);
}

void bench_wait(struct test_bench *bench)
{
    if (!bench->is_wait_over)
        loop_run(bench->host.loop);
}

void bench_end_wait(void *context)
{
    struct test_bench *bench = context;

    bench->is_wait_over = true;
    loop_stop(bench->host.loop);
}

void bench_release(struct test_bench *bench)
{
    host_release(&bench->host);
    loop_free(bench->host.loop);
}
