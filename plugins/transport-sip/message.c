#include "message.h"

#include <stdlib.h>

#define TOKEN_CHARACTERS LETTERS DIGITS "-.!%*_+`'~"

/* RFC 3261 section 7.3.3, and the IANA registry since. */
static const char *const compact_names['z' - 'a' + 1] = {
    ['c' - 'a'] = "Content-Type", ['e' - 'a'] = "Content-Encoding", ['f' - 'a'] = "From",
    ['i' - 'a'] = "Call-ID",      ['k' - 'a'] = "Supported",        ['l' - 'a'] = "Content-Length",
    ['m' - 'a'] = "Contact",      ['s' - 'a'] = "Subject",          ['t' - 'a'] = "To",
    ['v' - 'a'] = "Via",          ['y' - 'a'] = "Identity",
};

static bool is_token(bytes text)
{
    return text.size && bytes_run(text, TOKEN_CHARACTERS) == text.size;
}

static void read_status(struct message *message, bytes rest)
{
    bytes code = bytes_take_word(&rest);

    if (code.size == 3 && bytes_run(code, DIGITS) == 3 && code.data[0] <= '6')
        message->status =
            (code.data[0] - '0') * 100 + (code.data[1] - '0') * 10 + code.data[2] - '0';
    message->reason = bytes_trim(rest);
}

static bool read_start_line(struct message *message, bytes line)
{
    bytes rest = bytes_trim(line);
    bytes first = bytes_take_word(&rest);
    size_t version_at = rest.size;

    while (version_at && !is_space(rest.data[version_at - 1]))
        version_at--;
    message->is_response = bytes_begin_any_case(first, "SIP/");
    if (message->is_response)
        read_status(message, rest);
    message->method = first;
    message->target = bytes_trim(bytes_front(rest, version_at));
    message->version = bytes_after(rest, version_at);
    return message->is_response || (is_token(first) && message->target.size &&
                                    bytes_begin_any_case(message->version, "SIP/"));
}

bool is_start_line(bytes line)
{
    struct message scratch;

    return read_start_line(&scratch, line);
}

size_t padding_size(bytes input)
{
    size_t size = 0;

    while (size < input.size && (input.data[size] == '\0' || is_space(input.data[size])))
        size++;
    return size;
}

size_t head_size_of(bytes input, size_t *scanned)
{
    for (bytes rest = bytes_after(input, *scanned); bytes_contain(rest, '\n');) {
        bytes line = bytes_take(&rest, '\n');

        if (bytes_trim(line).size == 0)
            return input.size - rest.size;
        *scanned = input.size - rest.size;
    }
    return 0;
}

/* Copies the head with each field on one line, ended by LF. Returns the copy's size. */
static size_t unfold(struct message *message, bytes head, char *copy)
{
    size_t size = 0;
    size_t copied_lines = 0;

    while (head.size) {
        bool is_ended = bytes_contain(head, '\n');
        bytes line = bytes_take(&head, '\n');
        bytes content = bytes_trim(line);

        message->has_bare_lf |= is_ended && (line.size == 0 || line.data[line.size - 1] != '\r');
        if (content.size == 0)
            continue;
        if (copied_lines++ > 1 && is_space(line.data[0]))
            copy[size - 1] = ' ';

        /* A CR inside a line would end it for some who read our response. */
        for (size_t i = 0; i < content.size; i++)
            copy[size++] = (char)(content.data[i] == '\r' ? ' ' : content.data[i]);
        copy[size++] = '\n';
    }
    return size;
}

static bytes full_name(bytes name)
{
    int letter = name.size == 1 ? name.data[0] | 0x20 : 0;

    if (letter >= 'a' && letter <= 'z' && compact_names[letter - 'a'])
        return bytes_of(compact_names[letter - 'a']);
    return name;
}

static void read_length(struct message *message, bytes value)
{
    size_t length = 0;
    bool is_number = value.size && bytes_run(value, DIGITS) == value.size;

    for (size_t i = 0; is_number && i < value.size && length <= MESSAGE_LIMIT; i++)
        length = length * 10 + (size_t)(value.data[i] - '0');

    bool agrees = message->length == LENGTH_ABSENT ||
                  (message->length == LENGTH_STATED && message->content_length == length);
    message->length = is_number && agrees ? LENGTH_STATED : LENGTH_UNREADABLE;
    message->content_length = length;
}

static void add_header(struct message *message, bytes line)
{
    bool has_colon = bytes_contain(line, ':');
    bytes name = full_name(bytes_trim(bytes_take(&line, ':')));

    if (!has_colon || !is_token(name)) {
        message->has_bad_line = true;
        return;
    }
    message->headers[message->header_count++] = (struct psapd_header){name, bytes_trim(line)};
    if (bytes_are_any_case(name, "Content-Length"))
        read_length(message, bytes_trim(line));
}

bool message_parse_head(struct message *message, bytes head)
{
    size_t line_count = 1;

    for (size_t i = 0; i < head.size; i++)
        line_count += head.data[i] == '\n';

    size_t table_size = line_count * sizeof *message->headers;
    *message =
        (struct message){.storage = malloc(table_size + head.size + 1), .head_size = head.size};
    if (!message->storage)
        return false;
    message->headers = message->storage;

    char *copy = (char *)message->storage + table_size;
    bytes lines = {copy, unfold(message, head, copy)};
    if (!read_start_line(message, bytes_take(&lines, '\n'))) {
        message_release(message);
        return false;
    }
    while (lines.size)
        add_header(message, bytes_take(&lines, '\n'));
    return true;
}

void message_attach(struct message *message, bytes raw)
{
    message->raw = raw;
    message->body = bytes_after(raw, message->head_size);
    if (message->length == LENGTH_STATED)
        message->body = bytes_front(message->body, message->content_length);
}

static bool may_begin_message(bytes text)
{
    bytes line = bytes_front(text, bytes_index(text, '\n'));
    bytes after_method = bytes_after(line, bytes_run(line, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"));

    if (line.size < text.size || is_start_line(line))
        return is_start_line(line);
    return after_method.size == 0 ||
           (after_method.size < line.size && strchr(" /", after_method.data[0]));
}

size_t message_take_overhang(struct message *message, bytes following)
{
    bytes rest = bytes_after(following, padding_size(following));

    if (may_begin_message(rest))
        return 0;
    do
        bytes_take(&rest, '\n');
    while (!may_begin_message(rest));
    message->body.size += following.size - rest.size;
    return following.size - rest.size;
}

bool message_parse(struct message *message, bytes raw)
{
    size_t scanned = 0;

    raw = bytes_after(raw, bytes_run(raw, "\r\n"));

    size_t head_size = head_size_of(raw, &scanned);
    if (!message_parse_head(message, head_size ? bytes_front(raw, head_size) : raw))
        return false;
    message_attach(message, raw);
    message_take_overhang(message, bytes_after(raw, message->head_size + message->body.size));
    return true;
}

void message_release(struct message *message)
{
    free(message->storage);
    *message = (struct message){0};
}

bytes message_header(const struct message *message, const char *name)
{
    for (size_t i = 0; i < message->header_count; i++) {
        if (bytes_are_any_case(message->headers[i].name, name))
            return message->headers[i].value;
    }
    return (bytes){NULL, 0};
}
