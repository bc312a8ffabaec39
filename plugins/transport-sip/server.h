/* The user agent server: gives every request its answer, at once or when intake has one. */
#pragma once

#include "message.h"
#include "sip.h"

void server_receive(struct sip *sip, const struct message *message, struct path path);

/* Answers a request of which only the head was read. */
void server_reject(struct sip *sip, const struct message *message, struct path path, int status);

/* Delivers intake's answer for the token that was submitted. */
void server_answer(struct sip *sip, void *token, const struct psapd_answer *answer);
