/* The admin commands, such as "users add", as a table of API requests. */
#pragma once

struct verb {
    const char *noun;
    const char *name;

    /*
     * As the help shows them. A WORD is required, and a --flag takes a value. Each fills the
     * {variable} of its name in the path, or else becomes a member of the query or the body.
     * arguments.c knows the few that are special.
     */
    const char *arguments;
    const char *method;
    const char *path;
    const char *columns; /* the members that a list shows; NULL for anything but a list */
    const char *summary;
};

/* It ends with a NULL noun. */
extern const struct verb verbs[];
