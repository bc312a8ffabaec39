/*
 * Reads and checks what a request supplies. Each function that returns false has answered with a
 * problem that names the field. One that finds nothing optional leaves its result as it was.
 */
#pragma once

#include "api/exchange.h"

enum need {
    OPTIONAL,
    REQUIRED,
};

/* A path variable as an id; 0, which nothing has, if it is no number. */
int64_t path_id(const struct exchange *exchange, size_t index);

/* From the query. An empty value counts as absent. */
const char *query_text(const struct exchange *exchange, const char *name);
bool query_id(struct exchange *exchange, const char *name, int64_t *id);
bool query_time(struct exchange *exchange, const char *name, int64_t *time);
bool query_choice(struct exchange *exchange, const char *name, const char *const *choices,
                  const char **choice);

/* From the body. Text is trimmed, and blank text counts as absent. */
bool input_text(struct exchange *exchange, const char *name, enum need need, size_t limit,
                const char **text);

/* One that a transport can reach. */
bool input_sip_uri(struct exchange *exchange, const char *name, enum need need, const char **uri);

bool input_choice(struct exchange *exchange, const char *name, enum need need,
                  const char *const *choices, const char **choice);
bool input_integer(struct exchange *exchange, const char *name, enum need need, int64_t lowest,
                   int64_t highest, int64_t *integer);
bool input_number(struct exchange *exchange, const char *name, double lowest, double highest,
                  double *number); /* always optional */

/* Whether the body has no member but these. `names` ends with NULL. */
bool input_only(struct exchange *exchange, const char *const *names);

/* A password is taken exactly as it is. */
bool input_password(struct exchange *exchange, enum need need, const char **password);

/* A page of a list. A handler finds `limit` + 1 items, and offers them until it is told to stop. */
struct page {
    size_t limit;
    int64_t cursor[2];
    string_list items; /* as JSON */
    const char *last_cursor;
    bool has_more;
};

bool page_read(struct exchange *exchange, struct page *page);

/* Whether the page has room for one more item. If not, it will say that there are more. */
bool page_has_room(struct page *page);

/* Takes over `item`. The list goes on after `id`, and after `rank` first if it is not 0. */
void page_add(struct exchange *exchange, struct page *page, json_t *item, int64_t id, int64_t rank);
void page_add_text(struct exchange *exchange, struct page *page, const char *item, int64_t id,
                   int64_t rank);

void respond_page(struct exchange *exchange, struct page *page);
