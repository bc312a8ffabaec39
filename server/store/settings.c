#include "store/settings.h"

#include "store/db.h"
#include "store/nodes.h"

pair_list store_read_settings(struct txn *txn, struct arena *arena, const char *section)
{
    db_rows rows =
        db_query(txn, "SELECT name, value FROM settings WHERE section = $1 ORDER BY name",
                 VALUES(as_text(section)));
    pair_list settings = {0};

    for (size_t i = 0; i < rows.count; i++) {
        struct pair setting = {arena_copy(arena, span_of(rows.items[i][0].text)),
                               arena_copy(arena, span_of(rows.items[i][1].text))};

        LIST_ADD(arena, &settings, setting);
    }
    return settings;
}

void store_save_setting(struct txn *txn, const char *section, struct pair setting)
{
    store_raise_edition(txn, EDITION_OF_SETTINGS);
    if (setting.value)
        db_run(txn,
               "INSERT INTO settings (section, name, value) VALUES ($1, $2, $3)"
               " ON CONFLICT (section, name) DO UPDATE SET value = $3",
               VALUES(as_text(section), as_text(setting.name), as_text(setting.value)));
    else
        db_run(txn, "DELETE FROM settings WHERE section = $1 AND name = $2",
               VALUES(as_text(section), as_text(setting.name)));
}
