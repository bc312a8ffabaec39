#include "common/transfers.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Large bodies share this much memory while they arrive. A small one always has room. */
#define SHARED_ROOM ((size_t)32 << 20)
#define SMALL_BODY ((size_t)128 << 10)

TAILQ_HEAD(transfer_queue, transfer);

struct transfers {
    const struct psapd_host *host;
    psapd_plugin *self;
    CURLM *multi;
    pthread_t thread;
    bool has_thread;
    int bell; /* an eventfd, which the thread rings for the loop */
    psapd_watch *watch;

    /* The thread's own */
    struct transfer_queue running;
    size_t buffered;

    pthread_mutex_t lock; /* for all that follows */
    struct transfer_queue added;
    struct transfer_queue ended;
    bool is_stopping;
};

bool transfers_check_options(const struct psapd_host *host, psapd_plugin *self)
{
    const char *authorities = host->option(self, "ca_file");
    const char *certificate = host->option(self, "tls_cert");
    const char *key = host->option(self, "tls_key");
    SSL_CTX *trial = SSL_CTX_new(TLS_client_method());
    bool is_sound = false;

    if (trial)
        SSL_CTX_set_default_passwd_cb_userdata(trial, "");
    if (!trial)
        host->fail(self, "out of memory");
    else if (authorities && SSL_CTX_load_verify_file(trial, authorities) != 1)
        host->fail(self, "ca_file, %s, cannot be read or holds no PEM certificate", authorities);
    else if (!certificate != !key)
        host->fail(self, "a client certificate needs both tls_cert and tls_key");
    else if (certificate && SSL_CTX_use_certificate_chain_file(trial, certificate) != 1)
        host->fail(self, "tls_cert, %s, cannot be read or holds no PEM certificate", certificate);
    else if (key && (SSL_CTX_use_PrivateKey_file(trial, key, SSL_FILETYPE_PEM) != 1 ||
                     SSL_CTX_check_private_key(trial) != 1))
        host->fail(self, "tls_key, %s, cannot be read or is not the key of tls_cert", key);
    else
        is_sound = true;
    SSL_CTX_free(trial);
    ERR_clear_error();
    return is_sound;
}

/* On the thread. libcurl's own limit does nothing for a body whose size is not announced. */
static size_t take_content(char *data, size_t one, size_t size, void *context)
{
    struct transfer *transfer = context;
    size_t total = transfer->size + size;
    bool has_room = total <= SMALL_BODY || transfer->transfers->buffered < SHARED_ROOM;

    (void)one;
    if (total > transfer->size_limit) {
        transfer->result = CURLE_FILESIZE_EXCEEDED;
        return CURL_WRITEFUNC_ERROR;
    }

    char *content = has_room ? realloc(transfer->content, total + 1) : NULL;
    if (!content) {
        transfer->result = CURLE_OUT_OF_MEMORY;
        return CURL_WRITEFUNC_ERROR;
    }
    memcpy(content + transfer->size, data, size);
    content[total] = '\0';
    transfer->content = content;
    transfer->size = total;
    transfer->transfers->buffered += size;
    return size;
}

/* On the thread. */
static void end_transfer(struct transfers *transfers, struct transfer *transfer, CURLcode result)
{
    if (transfer->result == CURLE_OK)
        transfer->result = result;
    curl_easy_getinfo(transfer->easy, CURLINFO_RESPONSE_CODE, &transfer->status);
    curl_multi_remove_handle(transfers->multi, transfer->easy);
    transfers->buffered -= transfer->size;
    TAILQ_REMOVE(&transfers->running, transfer, link);

    pthread_mutex_lock(&transfers->lock);
    TAILQ_INSERT_TAIL(&transfers->ended, transfer, link);
    pthread_mutex_unlock(&transfers->lock);
    eventfd_write(transfers->bell, 1);
}

/* On the thread. Returns whether to go on. */
static bool take_added(struct transfers *transfers)
{
    struct transfer_queue added = TAILQ_HEAD_INITIALIZER(added);

    pthread_mutex_lock(&transfers->lock);
    bool goes_on = !transfers->is_stopping;
    TAILQ_CONCAT(&added, &transfers->added, link);
    pthread_mutex_unlock(&transfers->lock);

    for (struct transfer *transfer; (transfer = TAILQ_FIRST(&added));) {
        TAILQ_REMOVE(&added, transfer, link);
        TAILQ_INSERT_TAIL(&transfers->running, transfer, link);
        if (curl_multi_add_handle(transfers->multi, transfer->easy) != CURLM_OK)
            end_transfer(transfers, transfer, CURLE_OUT_OF_MEMORY);
    }
    return goes_on;
}

static void *run_transfers(void *context)
{
    struct transfers *transfers = context;
    int count;

    while (take_added(transfers)) {
        curl_multi_perform(transfers->multi, &count);
        for (const CURLMsg *news; (news = curl_multi_info_read(transfers->multi, &count));) {
            void *transfer;

            curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &transfer);
            end_transfer(transfers, transfer, news->data.result);
        }
        curl_multi_poll(transfers->multi, NULL, 0, 60 * 1000, NULL);
    }
    while (!TAILQ_EMPTY(&transfers->running))
        end_transfer(transfers, TAILQ_FIRST(&transfers->running), CURLE_ABORTED_BY_CALLBACK);
    return NULL;
}

static void report_ended(void *context, int readiness)
{
    struct transfers *transfers = context;
    struct transfer_queue ended = TAILQ_HEAD_INITIALIZER(ended);
    eventfd_t rings;

    (void)readiness;
    eventfd_read(transfers->bell, &rings);
    pthread_mutex_lock(&transfers->lock);
    TAILQ_CONCAT(&ended, &transfers->ended, link);
    pthread_mutex_unlock(&transfers->lock);

    for (struct transfer *transfer = TAILQ_FIRST(&ended), *next; transfer; transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        transfer->done(transfer->context);
    }
}

struct transfers *transfers_start(const struct psapd_host *host, psapd_plugin *self)
{
    struct transfers *transfers = calloc(1, sizeof *transfers);

    if (!transfers)
        return NULL;
    transfers->host = host;
    transfers->self = self;
    pthread_mutex_init(&transfers->lock, NULL);
    TAILQ_INIT(&transfers->running);
    TAILQ_INIT(&transfers->added);
    TAILQ_INIT(&transfers->ended);
    transfers->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (transfers->bell >= 0 && curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK)
        transfers->multi = curl_multi_init();
    if (transfers->multi)
        transfers->watch = host->watch_new(self, transfers->bell, report_ended, transfers);
    if (transfers->watch)
        transfers->has_thread =
            pthread_create(&transfers->thread, NULL, run_transfers, transfers) == 0;
    if (!transfers->has_thread) {
        transfers_stop(transfers);
        return NULL;
    }
    host->watch_set(transfers->watch, PSAPD_READABLE);
    return transfers;
}

void transfers_stop(struct transfers *transfers)
{
    if (!transfers)
        return;
    if (transfers->has_thread) {
        pthread_mutex_lock(&transfers->lock);
        transfers->is_stopping = true;
        pthread_mutex_unlock(&transfers->lock);
        curl_multi_wakeup(transfers->multi);
        pthread_join(transfers->thread, NULL);
        report_ended(transfers, PSAPD_READABLE);
    }
    transfers->host->watch_free(transfers->watch);
    if (transfers->bell >= 0)
        close(transfers->bell);
    curl_multi_cleanup(transfers->multi);
    pthread_mutex_destroy(&transfers->lock);
    free(transfers);
}

static bool set_tls(CURL *easy, const struct psapd_host *host, psapd_plugin *self)
{
    const char *authorities = host->option(self, "ca_file");

    /* With a folder of authorities, libcurl would believe it beside ca_file, and cache neither. */
    return !curl_easy_setopt(easy, CURLOPT_CAPATH, NULL) &&
           (!authorities || !curl_easy_setopt(easy, CURLOPT_CAINFO, authorities)) &&
           !curl_easy_setopt(easy, CURLOPT_CA_CACHE_TIMEOUT, 60L) &&
           !curl_easy_setopt(easy, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2) &&
           !curl_easy_setopt(easy, CURLOPT_SSLCERT, host->option(self, "tls_cert")) &&
           !curl_easy_setopt(easy, CURLOPT_SSLKEY, host->option(self, "tls_key"));
}

bool transfer_init(struct transfer *transfer, struct transfers *transfers, const char *url,
                   int64_t timeout)
{
    CURL *easy = curl_easy_init();

    *transfer = (struct transfer){.easy = easy, .transfers = transfers, .size_limit = SMALL_BODY};
    return easy && !curl_easy_setopt(easy, CURLOPT_URL, url) &&
           !curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "https") &&
           !curl_easy_setopt(easy, CURLOPT_PROXY, "") &&
           !curl_easy_setopt(easy, CURLOPT_FORBID_REUSE, 1L) &&
           !curl_easy_setopt(easy, CURLOPT_FRESH_CONNECT, 1L) &&
           !curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1) &&
           !curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, (long)(timeout > 0 ? timeout : 1)) &&
           /* Or a transfer that ends during a name look-up would hold up all the others. */
           !curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L) &&
           !curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L) &&
           !curl_easy_setopt(easy, CURLOPT_USERAGENT, "psapd") &&
           !curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, take_content) &&
           !curl_easy_setopt(easy, CURLOPT_WRITEDATA, transfer) &&
           !curl_easy_setopt(easy, CURLOPT_PRIVATE, transfer) &&
           set_tls(easy, transfers->host, transfers->self);
}

bool transfer_add_header(struct transfer *transfer, const char *name, const char *value)
{
    char *line;

    if (strpbrk(value, "\r\n") || asprintf(&line, "%s: %s", name, value) < 0)
        return false;

    struct curl_slist *headers = curl_slist_append(transfer->headers, line);
    free(line);
    if (headers)
        transfer->headers = headers;
    return headers && !curl_easy_setopt(transfer->easy, CURLOPT_HTTPHEADER, headers);
}

bool transfer_post(struct transfer *transfer, const char *content_type, bytes content)
{
    return transfer_add_header(transfer, "Content-Type", content_type) &&
           transfer_add_header(transfer, "Expect", "") &&
           !curl_easy_setopt(transfer->easy, CURLOPT_POSTFIELDSIZE, (long)content.size) &&
           !curl_easy_setopt(transfer->easy, CURLOPT_POSTFIELDS, content.size ? content.data : "");
}

void transfer_begin(struct transfer *transfer)
{
    struct transfers *transfers = transfer->transfers;

    curl_easy_setopt(transfer->easy, CURLOPT_MAXFILESIZE_LARGE, (curl_off_t)transfer->size_limit);
    pthread_mutex_lock(&transfers->lock);
    TAILQ_INSERT_TAIL(&transfers->added, transfer, link);
    pthread_mutex_unlock(&transfers->lock);
    curl_multi_wakeup(transfers->multi);
}

void transfer_release(struct transfer *transfer)
{
    curl_easy_cleanup(transfer->easy);
    curl_slist_free_all(transfer->headers);
    free(transfer->content);
    *transfer = (struct transfer){0};
}

const char *transfer_failure(const struct transfer *transfer)
{
    static const struct {
        CURLcode result;
        const char *sentence;
    } failures[] = {
        {CURLE_COULDNT_RESOLVE_HOST, "The server's name was not found."},
        {CURLE_COULDNT_CONNECT, "The server could not be reached."},
        {CURLE_OPERATION_TIMEDOUT, "The server did not answer in time."},
        {CURLE_PEER_FAILED_VERIFICATION, "The server's certificate is not believed."},
        {CURLE_SSL_CONNECT_ERROR, "The TLS handshake with the server failed."},
        {CURLE_SSL_CERTPROBLEM, "The centre's client certificate cannot be used."},
        {CURLE_SSL_CACERT_BADFILE, "The centre's file of authorities cannot be used."},
        {CURLE_FILESIZE_EXCEEDED, "The document is over the size limit."},
        {CURLE_OUT_OF_MEMORY, "There is no room for the document just now."},
        {CURLE_ABORTED_BY_CALLBACK, "psapd was stopping."},
    };

    for (size_t i = 0; i < COUNT_OF(failures); i++) {
        if (failures[i].result == transfer->result)
            return failures[i].sentence;
    }
    return "The server broke off, or its answer was not HTTP.";
}
