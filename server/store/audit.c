#include "store/audit.h"

#include "base/clock.h"
#include "store/db.h"

void store_audit(struct txn *txn, const char *actor, const char *action, const char *subject,
                 const char *detail)
{
    db_run(txn,
           "INSERT INTO audit (at, actor, action, subject, detail) VALUES ($1, $2, $3, $4, $5)",
           VALUES(as_integer(clock_now()), as_text(actor), as_text(action), as_text(subject),
                  as_text(detail)));
}
