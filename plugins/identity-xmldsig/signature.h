/*
 * CAP's enveloped XML signature. xmlsec1 is given the key, and only checks the mathematics: left to
 * find a key itself, it would take any that the document offers, or that the system trusts.
 */
#pragma once

#include "common/proof.h"

#define SIGNATURE_NAMESPACE "http://www.w3.org/2000/09/xmldsig#"

/* Once, before any other thread uses it. */
bool signature_library_init(void);

/* The evidence is the alert's markup, and the claim is its sender. */
void signature_examine(struct proof *proof);
