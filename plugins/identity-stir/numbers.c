#include "identity-stir/numbers.h"

#include <openssl/err.h>

#define TN_AUTH_LIST "1.3.6.1.5.5.7.1.26"

/* The choices of a TNEntry. */
enum { ENTRY_CARRIER, ENTRY_RANGE, ENTRY_NUMBER };

/* A longer number would not fit the arithmetic, and E.164 has none. */
enum { MOST_DIGITS = 15 };

/* Takes one DER value from `rest`, and returns its content. A damaged one ends `rest`. */
static bytes take_value(bytes *rest, int *tag)
{
    const unsigned char *content = (const unsigned char *)rest->data;
    long size = 0;
    int class;

    if (rest->size == 0 || ASN1_get_object(&content, &size, tag, &class, (long)rest->size) & 0x80) {
        ERR_clear_error();
        *tag = -1;
        *rest = bytes_of("");
        return *rest;
    }

    bytes value = {(const char *)content, (size_t)size};
    *rest = bytes_after(*rest, (size_t)(value.data - rest->data) + value.size);
    return value;
}

static bytes content_of(bytes der)
{
    int tag;

    return take_value(&der, &tag);
}

/* The entries, or data that is NULL if the certificate has no list. */
static bytes entries_of(const X509 *certificate)
{
    ASN1_OBJECT *name = OBJ_txt2obj(TN_AUTH_LIST, 1);
    int place = X509_get_ext_by_OBJ(certificate, name, -1);

    ASN1_OBJECT_free(name);
    if (place < 0)
        return (bytes){0};

    const ASN1_OCTET_STRING *list = X509_EXTENSION_get_data(X509_get_ext(certificate, place));
    return content_of(
        (bytes){(const char *)ASN1_STRING_get0_data(list), (size_t)ASN1_STRING_length(list)});
}

static int64_t value_of_digits(bytes digits)
{
    int64_t value = 0;

    if (digits.size > MOST_DIGITS || bytes_run(digits, DIGITS) < digits.size)
        return -1;
    for (size_t i = 0; i < digits.size; i++)
        value = value * 10 + (digits.data[i] - '0');
    return value;
}

static bool range_covers(bytes range, bytes number)
{
    int tag;
    bytes start = take_value(&range, &tag);
    bytes encoded_count = take_value(&range, &tag);
    int64_t first = value_of_digits(start);
    int64_t count = 0;

    if (first < 0 || start.size != number.size || tag != V_ASN1_INTEGER || encoded_count.size > 7)
        return false;
    for (size_t i = 0; i < encoded_count.size; i++)
        count = count * 256 + (unsigned char)encoded_count.data[i];
    return value_of_digits(number) >= first && value_of_digits(number) < first + count;
}

static bool is_listed(bytes code, const char *list)
{
    for (bytes rest = bytes_of(list); rest.size;) {
        bytes item = bytes_trim(bytes_take(&rest, ','));

        if (item.size && item.size == code.size && memcmp(item.data, code.data, code.size) == 0)
            return true;
    }
    return false;
}

/* A carrier's code says nothing of its numbers, so it cannot rule one out when it delegates. */
static bool entries_cover(bytes entries, const char *number, const char *carriers, bool is_issuer)
{
    while (entries.size) {
        int choice;
        bytes entry = content_of(take_value(&entries, &choice));

        if ((choice == ENTRY_CARRIER && (is_issuer || is_listed(entry, carriers))) ||
            (choice == ENTRY_RANGE && range_covers(entry, bytes_of(number))) ||
            (choice == ENTRY_NUMBER && bytes_are(entry, number)))
            return true;
    }
    return false;
}

bool chain_covers_number(certificate_chain *chain, const char *number, const char *carriers)
{
    for (int i = 0; i < sk_X509_num(chain); i++) {
        bytes entries = entries_of(sk_X509_value(chain, i));

        if ((i == 0 || entries.data) && !entries_cover(entries, number, carriers, i > 0))
            return false;
    }
    return true;
}
