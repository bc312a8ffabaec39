/* Which telephone numbers a certificate has authority over: its TNAuthList (RFC 8226 section 9). */
#pragma once

#include "common/certificates.h"

/*
 * Whether the signer's certificate covers the number, and no issuer in the chain rules it out.
 * `carriers` lists, with commas, the service provider codes that stand for any number.
 */
bool chain_covers_number(certificate_chain *chain, const char *number, const char *carriers);
