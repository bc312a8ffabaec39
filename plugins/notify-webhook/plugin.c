/* notify-webhook: hands incident events to a dispatch system, as Standard Webhooks describes. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "common/transfers.h"
#include "notify-webhook/signature.h"

enum { MOST_SECRETS = 2 };

static const struct psapd_option options[] = {
    {.name = "url",
     .live = true,
     .help = "Where each event is posted, by https or http. It is no secret."},
    {.name = "secret",
     .type = PSAPD_LIST,
     .secret = true,
     .live = true,
     .help = "The signing key: whsec_ and 24 to 64 bytes in base64. List two while changing it."},
    {.name = "authorization",
     .secret = true,
     .live = true,
     .help = "The value of an Authorization header, if the receiver wants one."},
    {.name = "timeout",
     .type = PSAPD_DURATION,
     .fallback = "15s",
     .minimum = 1,
     .maximum = 60000,
     .live = true,
     .help = "How long the receiver may take to answer."},
    TRANSFER_TLS_OPTIONS,
    {0},
};

struct post {
    const struct psapd_host *host;
    psapd_plugin *self;
    void *token;
    char *body;
    struct transfer transfer;
};

static bool is_web_url(const char *text)
{
    CURLU *url = curl_url();
    bool is_sound =
        url && text && curl_url_set(url, CURLUPART_URL, text, CURLU_DISALLOW_USER) == CURLUE_OK;

    curl_url_cleanup(url);
    return is_sound && (bytes_begin_any_case(bytes_of(text), "https://") ||
                        bytes_begin_any_case(bytes_of(text), "http://"));
}

static bool check_options(const struct psapd_host *host, psapd_plugin *self)
{
    const char *url = host->option(self, "url");
    const char *secret;
    size_t count = 0;

    if (!is_web_url(url))
        return host->fail(self,
                          "\"url\" must be like https://cad.example.org/psapd; a password goes in "
                          "\"authorization\"");
    while ((secret = host->option_item(self, "secret", count)) && secret_is_sound(secret))
        count++;
    if (secret || count == 0 || count > MOST_SECRETS)
        return host->fail(self, "\"secret\" must be one or two keys, each like the output of: "
                                "echo whsec_$(openssl rand -base64 32)");
    if (!bytes_begin_any_case(bytes_of(url), "https"))
        host->log(self, PSAPD_WARNING, "incidents are posted in the clear; use an https URL");
    return transfers_check_options(host, self);
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    host->set_state(self, transfers_start(host, self));
    return host->state(self) || host->fail(self, "libcurl does not start");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    transfers_stop(host->state(self));
}

static void finish(struct post *post, const char *failure)
{
    post->host->notified(post->self, post->token, failure);
    transfer_release(&post->transfer);
    free(post->body);
    free(post);
}

/* The status decides, whatever becomes of the body after it. */
static void take_answer(void *context)
{
    struct post *post = context;
    long status = post->transfer.status;
    char failure[60];

    snprintf(failure, sizeof failure, "The receiver answered %ld.", status);
    if (status / 100 == 2)
        finish(post, NULL);
    else
        finish(post, status ? failure : transfer_failure(&post->transfer));
}

static bool add_signature(struct post *post, const char *id)
{
    char signatures[MOST_SECRETS * SIGNATURE_SIZE] = "";
    char timestamp[24];
    const char *secret;

    snprintf(timestamp, sizeof timestamp, "%lld", (long long)time(NULL));
    for (size_t i = 0; (secret = post->host->option_item(post->self, "secret", i)); i++) {
        char *end = signatures + strlen(signatures);

        if (i > 0)
            *end++ = ' ';
        signature_write(end, secret, id, timestamp, bytes_of(post->body));
    }
    return transfer_add_header(&post->transfer, "webhook-id", id) &&
           transfer_add_header(&post->transfer, "webhook-timestamp", timestamp) &&
           transfer_add_header(&post->transfer, "webhook-signature", signatures);
}

static bool prepare(struct post *post, const struct psapd_notice *notice)
{
    const struct psapd_host *host = post->host;
    const char *authorization = host->option(post->self, "authorization");

    if (asprintf(&post->body, "{\"type\":\"%s\",\"timestamp\":\"%s\",\"data\":%s}", notice->event,
                 notice->time, notice->json) < 0) {
        post->body = NULL;
        return false;
    }
    return transfer_init(&post->transfer, host->state(post->self), host->option(post->self, "url"),
                         host->option_number(post->self, "timeout")) &&
           !curl_easy_setopt(post->transfer.easy, CURLOPT_PROTOCOLS_STR, "https,http") &&
           transfer_post(&post->transfer, "application/json", bytes_of(post->body)) &&
           (!authorization ||
            transfer_add_header(&post->transfer, "Authorization", authorization)) &&
           add_signature(post, notice->id);
}

static void notify(const struct psapd_host *host, psapd_plugin *self,
                   const struct psapd_notice *notice, void *token)
{
    struct post *post = malloc(sizeof *post);

    if (!post) {
        host->notified(self, token, "Memory ran out.");
        return;
    }
    *post = (struct post){.host = host, .self = self, .token = token};
    if (!prepare(post, notice)) {
        finish(post, "The request could not be made.");
        return;
    }
    post->transfer.done = take_answer;
    post->transfer.context = post;
    transfer_begin(&post->transfer);
}

static const struct psapd_notifier notifier = {.size = sizeof notifier, .notify = notify};

PSAPD_PLUGIN(.name = "notify-webhook", .summary = "Posts incident events to a dispatch system.",
             .options = options, .configure = check_options, .reconfigure = check_options,
             .start = start, .release = release, .notifier = &notifier);
