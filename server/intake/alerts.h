/* Finds the alerts in a request's parts, and says of each whether it can be used. */
#pragma once

#include "intake/parts.h"

struct found_alert {
    struct alert *alert; /* NULL if nothing of it could be read */
    enum alert_error error;
    struct findings findings;
};

typedef LIST_OF(struct found_alert) found_alerts;

/*
 * One for each call to be made. A faulty alert that says nothing makes no call of its own beside
 * others: its findings and its error pass to the first of them.
 */
found_alerts alerts_find(struct findings *findings, const part_list *parts);
