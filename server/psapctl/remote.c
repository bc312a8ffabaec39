#include "psapctl/remote.h"

#include <curl/curl.h>
#include <openssl/pem.h>
#include <openssl/sha.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/file.h"
#include "base/text.h"
#include "formats/coding.h"
#include "psapctl/installation.h"

struct reception {
    CURL *easy;
    FILE *download;
    struct buffer content;
};

static const char *pin_of(struct arena *arena, const char *certificate_path)
{
    FILE *file = fopen(certificate_path, "re");
    X509 *certificate = file ? PEM_read_X509(file, NULL, NULL, NULL) : NULL;
    unsigned char *key = NULL;
    int size = certificate ? i2d_X509_PUBKEY(X509_get_X509_PUBKEY(certificate), &key) : 0;
    unsigned char hash[SHA256_DIGEST_LENGTH];
    bool is_hashed = size > 0 && SHA256(key, (size_t)size, hash);

    OPENSSL_free(key);
    X509_free(certificate);
    if (file)
        fclose(file);
    if (!is_hashed)
        return NULL;
    return arena_format(arena, "sha256//%s",
                        coding_to_base64(arena, (struct span){(const char *)hash, sizeof hash}));
}

/* This machine's admin token is sent only to this machine's server, unless it is named. */
bool remote_prepare(struct remote *remote, struct error *error)
{
    struct installation own;
    struct span token = span_of(getenv("PSAPD_TOKEN"));

    if (!remote->url && !remote->config)
        remote->url = text_keep(remote->arena, span_of(getenv("PSAPD_URL")));
    if (!remote->url) {
        if (!installation_read(&own, remote->arena, remote->config, error))
            return false;
        remote->url = own.url;
        if (own.certificate && !remote->ca_file)
            remote->pinned_key = pin_of(remote->arena, own.certificate);
        if (!remote->token_file && token.size == 0)
            remote->token_file = arena_format(remote->arena, "%s/admin.token", own.data_folder);
    }
    if (remote->token_file && !file_read(remote->arena, remote->token_file, KIB, &token, error))
        return error_prefix(error, "no token; give --token-file or set PSAPD_TOKEN: ");
    remote->token = text_keep_line(remote->arena, text_from_file(remote->arena, token));
    return remote->token || error_set(error, "no token; give --token-file or set PSAPD_TOKEN");
}

static size_t receive(char *data, size_t one, size_t size, void *context)
{
    struct reception *reception = context;
    long status = 0;

    curl_easy_getinfo(reception->easy, CURLINFO_RESPONSE_CODE, &status);
    if (reception->download && status == 200)
        return fwrite(data, one, size, reception->download);
    buffer_add(&reception->content, (struct span){data, size});
    return reception->content.failed ? 0 : size;
}

static void set_server(CURL *easy, const struct remote *remote, const char *path)
{
    struct span base = span_of(remote->url);

    base.size -= span_ends_with(base, "/");
    curl_easy_setopt(easy, CURLOPT_URL,
                     arena_format(remote->arena, "%.*s/api/v1%s", SPAN_ARGS(base), path));
    curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "https,http");
    curl_easy_setopt(easy, CURLOPT_PROXY, "");
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, 10L);
    curl_easy_setopt(easy, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(easy, CURLOPT_XOAUTH2_BEARER, remote->token);
    if (remote->ca_file) {
        curl_easy_setopt(easy, CURLOPT_CAINFO, remote->ca_file);
        curl_easy_setopt(easy, CURLOPT_CAPATH, NULL);
    }
    /* The very key of the configuration says more than any authority could. */
    if (remote->pinned_key &&
        curl_easy_setopt(easy, CURLOPT_PINNEDPUBLICKEY, remote->pinned_key) == CURLE_OK) {
        curl_easy_setopt(easy, CURLOPT_SSL_VERIFYPEER, 0L);
        curl_easy_setopt(easy, CURLOPT_SSL_VERIFYHOST, 0L);
    }
}

static bool perform(const struct remote *remote, const struct remote_request *request,
                    struct reception *reception, long *status, struct error *error)
{
    CURL *easy = reception->easy;
    struct curl_slist *headers = NULL;
    char failure[CURL_ERROR_SIZE] = "";

    set_server(easy, remote, request->path);
    if (request->content_type) {
        headers = curl_slist_append(
            NULL, arena_format(remote->arena, "Content-Type: %s", request->content_type));
        curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers);
        curl_easy_setopt(easy, CURLOPT_POSTFIELDSIZE, (long)request->content.size);
        curl_easy_setopt(easy, CURLOPT_POSTFIELDS, request->content.data);
    }
    curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, failure);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, reception);

    CURLcode result = curl_easy_perform(easy);
    curl_easy_getinfo(easy, CURLINFO_RESPONSE_CODE, status);
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, NULL);
    curl_slist_free_all(headers);
    return result == CURLE_OK || error_set(error, "no answer from %s: %s", remote->url,
                                           *failure ? failure : curl_easy_strerror(result));
}

bool remote_ask(const struct remote *remote, const struct remote_request *request, json_t **answer,
                struct error *error)
{
    struct reception reception = {.easy = curl_easy_init(), .download = request->download};
    long status = 0;
    bool is_answered = reception.easy ? perform(remote, request, &reception, &status, error)
                                      : error_no_memory(error);

    *answer = is_answered ? json_loads(buffer_span(&reception.content).data, 0, NULL) : NULL;
    buffer_release(&reception.content);
    curl_easy_cleanup(reception.easy);
    if (!is_answered)
        return false;

    const char *detail = json_string_value(json_object_get(*answer, "detail"));
    if (status / 100 == 2 && (*answer || status == 204 || request->download))
        return true;
    if (status == 401)
        return error_set(error, "%s does not accept the token", remote->url);
    return detail ? error_set(error, "%s", detail)
                  : error_set(error, "%s answered %ld, and not as psapd does", remote->url, status);
}

const char *remote_escape(struct arena *arena, const char *text)
{
    char *escaped = curl_easy_escape(NULL, text, 0);
    const char *copy = arena_copy(arena, span_of(escaped));

    curl_free(escaped);
    return copy;
}
