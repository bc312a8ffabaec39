#include "signature.h"

#include <libxml/parser.h>
#include <openssl/err.h>
#include <xmlsec/xmlsec.h>

#include <xmlsec/base64.h>
#include <xmlsec/errors.h>
#include <xmlsec/openssl/app.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/openssl/evp.h>
#include <xmlsec/xmldsig.h>

bool signature_library_init(void)
{
    static bool is_ready;

    if (!is_ready)
        is_ready = xmlSecInit() == 0 && xmlSecOpenSSLAppInit(NULL) == 0 && xmlSecOpenSSLInit() == 0;
    xmlSecErrorsSetCallback(NULL); /* or it prints what a stranger sent on standard error */
    return is_ready;
}

static bool is_named(const xmlNode *node, const char *name)
{
    return node->type == XML_ELEMENT_NODE && xmlStrEqual(node->name, BAD_CAST name) && node->ns &&
           xmlStrEqual(node->ns->href, BAD_CAST SIGNATURE_NAMESPACE);
}

/* NULL unless there is exactly one. */
static xmlNode *only_child(const xmlNode *parent, const char *name)
{
    xmlNode *found = NULL;

    for (xmlNode *child = parent ? parent->children : NULL; child; child = child->next) {
        if (is_named(child, name) && found)
            return NULL;
        if (is_named(child, name))
            found = child;
    }
    return found;
}

/* A signature over one child would still verify after the rest was changed. */
static bool covers_whole_document(const xmlNode *signature)
{
    const xmlNode *reference = only_child(only_child(signature, "SignedInfo"), "Reference");
    xmlChar *uri = reference ? xmlGetNoNsProp(reference, BAD_CAST "URI") : NULL;
    bool covers = uri && *uri == '\0';

    xmlFree(uri);
    return covers;
}

static bool add_certificate(certificate_chain *chain, const xmlNode *element)
{
    xmlChar *text = xmlNodeGetContent(element);
    xmlSecSize size = 0;
    bool is_added = text && xmlSecBase64DecodeInPlace(text, &size) == 0 &&
                    chain_add_der(chain, (bytes){(const char *)text, size});

    xmlFree(text);
    return is_added;
}

static bool has_issued_another(const certificate_chain *chain, int index)
{
    const X509_NAME *name = X509_get_subject_name(sk_X509_value(chain, index));

    for (int i = 0; i < sk_X509_num(chain); i++) {
        if (i != index && X509_NAME_cmp(name, X509_get_issuer_name(sk_X509_value(chain, i))) == 0)
            return true;
    }
    return false;
}

/* X509Data may list them in any order. The signer's is the one that issued none of the others. */
static void read_chain(const xmlNode *signature, certificate_chain *chain)
{
    const xmlNode *data = only_child(only_child(signature, "KeyInfo"), "X509Data");
    int signer = 0;

    for (const xmlNode *child = data ? data->children : NULL; child; child = child->next) {
        if (is_named(child, "X509Certificate") && !add_certificate(chain, child))
            break;
    }
    while (signer < sk_X509_num(chain) && has_issued_another(chain, signer))
        signer++;
    if (signer < sk_X509_num(chain)) {
        X509 *first = sk_X509_value(chain, 0);

        (void)sk_X509_set(chain, 0, sk_X509_value(chain, signer));
        (void)sk_X509_set(chain, signer, first);
    }
}

/* By default XPath, XSLT, MD5, SHA-1 and HMAC are allowed too, and references to files and URLs. */
static bool restrict_algorithms(xmlSecDSigCtx *context)
{
    const xmlSecTransformId allowed[] = {
        xmlSecTransformEnvelopedId,
        xmlSecTransformInclC14NId,
        xmlSecTransformInclC14NWithCommentsId,
        xmlSecTransformInclC14N11Id,
        xmlSecTransformExclC14NId,
        xmlSecTransformExclC14NWithCommentsId,
        xmlSecOpenSSLTransformSha256Id,
        xmlSecOpenSSLTransformSha384Id,
        xmlSecOpenSSLTransformSha512Id,
        xmlSecOpenSSLTransformRsaSha256Id,
        xmlSecOpenSSLTransformRsaSha384Id,
        xmlSecOpenSSLTransformRsaSha512Id,
        xmlSecOpenSSLTransformEcdsaSha256Id,
        xmlSecOpenSSLTransformEcdsaSha384Id,
        xmlSecOpenSSLTransformEcdsaSha512Id,
    };

    context->enabledReferenceUris = xmlSecTransformUriTypeEmpty;
    context->flags |= XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
    for (size_t i = 0; i < COUNT_OF(allowed); i++) {
        if (xmlSecDSigCtxEnableReferenceTransform(context, allowed[i]) < 0 ||
            xmlSecDSigCtxEnableSignatureTransform(context, allowed[i]) < 0)
            return false;
    }
    return true;
}

static xmlSecKey *key_of(X509 *certificate)
{
    EVP_PKEY *public_key = X509_get_pubkey(certificate);
    xmlSecKeyData *data = public_key ? xmlSecOpenSSLEvpKeyAdopt(public_key) : NULL;
    xmlSecKey *key = data ? xmlSecKeyCreate() : NULL;

    if (key && xmlSecKeySetValue(key, data) == 0)
        return key;
    if (key)
        xmlSecKeyDestroy(key);
    if (data)
        xmlSecKeyDataDestroy(data);
    else
        EVP_PKEY_free(public_key);
    return NULL;
}

static bool verifies(xmlNode *signature, X509 *certificate)
{
    xmlSecDSigCtx *context = xmlSecDSigCtxCreate(NULL);

    if (!context)
        return false;
    context->signKey = key_of(certificate);

    /* A bad signature is a successful call: only the status tells. */
    bool is_good = context->signKey && restrict_algorithms(context) &&
                   xmlSecDSigCtxVerify(context, signature) == 0 &&
                   context->status == xmlSecDSigStatusSucceeded;
    xmlSecDSigCtxDestroy(context);
    ERR_clear_error();
    return is_good;
}

/* The certificate comes first, so that a stranger cannot make us canonicalise anything. */
static void judge(struct proof *proof, xmlNode *signature, certificate_chain *chain)
{
    read_chain(signature, chain);

    const char *fault = chain_fault(proof->authorities, chain, 0);
    if (fault)
        proof_conclude(proof, PSAPD_IDENTITY_FAILED,
                       "The certificate of the alert's signature is not believed: %s.", fault);
    else if (!certificate_covers(sk_X509_value(chain, 0), proof->claimed))
        proof_conclude(proof, PSAPD_IDENTITY_FAILED,
                       "The alert is signed by someone other than its sender.");
    else if (!verifies(signature, sk_X509_value(chain, 0)))
        proof_conclude(proof, PSAPD_IDENTITY_FAILED,
                       "The alert was changed after it was signed, or is signed in a way that is "
                       "not accepted.");
    else
        proof_conclude(proof, PSAPD_IDENTITY_VERIFIED,
                       "The alert is signed by its sender, %s. That says nothing of who placed the "
                       "call, or of a location beside the alert.",
                       proof->claimed);
}

void signature_examine(struct proof *proof)
{
    xmlDoc *document = xmlReadMemory(proof->evidence.data, (int)proof->evidence.size, NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    xmlNode *signature = only_child(xmlDocGetRootElement(document), "Signature");
    certificate_chain *chain = sk_X509_new_null();

    if (covers_whole_document(signature))
        judge(proof, signature, chain);
    else
        proof_conclude(proof, PSAPD_IDENTITY_FAILED,
                       "The alert does not have exactly one signature that covers all of it.");
    chain_free(chain);
    xmlFreeDoc(document);
}
