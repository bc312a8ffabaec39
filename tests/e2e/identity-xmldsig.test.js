// Alerts that xmlsec1 signs, and the forgeries that its own defaults would accept.
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { after, before, test } from "node:test";
import { Alert, call, codesOf } from "../support/messages.js";
import { Psapd, run, scratchFile } from "../support/server.js";
import { issue, issueFor } from "../support/tools.js";

const W3 = "http://www.w3.org";
const ENVELOPED = `<Transform Algorithm="${W3}/2000/09/xmldsig#enveloped-signature"/>`;

let server, root, signer, systemRoot;

before(async () => {
  [root, systemRoot] = await Promise.all([issue("root"), issue("system")]);
  signer = await issueFor("DNS:example.org", root);
  process.env.SSL_CERT_FILE = systemRoot.cert;
  server = await new Psapd({
    server: { plugins: "transport-sip, identity-xmldsig" },
    intake: { check_timeout: "10s" },
    "identity-xmldsig": { ca_file: root.cert },
  }).start();
});
after(() => server.stop());

async function signed({
  by = signer,
  uri = "",
  transforms = ENVELOPED,
  digest = "2001/04/xmlenc#sha256",
  method = "ecdsa-sha256",
  keyInfo = "<X509Data/>",
  alert = new Alert(),
} = {}) {
  const template = `<Signature xmlns="${W3}/2000/09/xmldsig#"><SignedInfo>
    <CanonicalizationMethod Algorithm="${W3}/2001/10/xml-exc-c14n#"/>
    <SignatureMethod Algorithm="${W3}/2001/04/xmldsig-more#${method}"/>
    <Reference URI="${uri}"><Transforms>${transforms}</Transforms>
      <DigestMethod Algorithm="${W3}/${digest}"/><DigestValue/></Reference>
    </SignedInfo><SignatureValue/><KeyInfo>${keyInfo}</KeyInfo></Signature>`;
  const file = scratchFile("alert.xml", String(alert).replace("</alert>", `${template}</alert>`));
  const keys = [by.key, ...(by === signer ? [root.cert] : []), by.cert].filter(Boolean).join();
  const { code, stdout, stderr } = await run("xmlsec1", [
    "--sign",
    "--id-attr:Id",
    "scope",
    "--privkey-pem",
    keys,
    file,
  ]);
  assert.equal(code, 0, stderr);
  return stdout;
}

test("a signed alert is verified, in any encoding, but proves no caller", async () => {
  const text = await signed({ alert: new Alert({ event: "Fumée" }) });
  const inUtf16 = call("@@");
  const [head, tail] = inUtf16.body.split("@@").map((half) => Buffer.from(half));
  inUtf16.body = Buffer.concat([head, Buffer.from(`\uFEFF${text}`, "utf16le"), tail]);

  for (const request of [call(text), inUtf16]) {
    const { identity } = await server.place(request);
    assert.deepEqual([identity.level, identity.subject], ["verified", null]);
  }
});

// RSA, because xmlsec1 1.2 cannot write an elliptic-curve KeyValue.
function bareRsaKey() {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return { key: scratchFile("rsa.pem", privateKey.export({ type: "pkcs8", format: "pem" })) };
}

const changed = (text) => text.replace("Gas leak", "All clear");
const filter = `<Transform Algorithm="${W3}/TR/1999/REC-xpath-19991116"><XPath>ancestor-or-self::*[local-name()='scope']</XPath></Transform>`;

const forgeries = {
  "a changed alert": async () => changed(await signed()),
  "a key that the document brings": async () =>
    signed({ by: bareRsaKey(), method: "rsa-sha256", keyInfo: "<KeyValue/>" }),
  "a self-signed certificate": async () => signed({ by: await issue("example.org") }),
  "an authority that only the system trusts": async () =>
    signed({ by: await issueFor("DNS:example.org", systemRoot) }),
  "a certificate for another domain": async () =>
    signed({ by: await issueFor("DNS:example.net", root) }),
  "a signature over one child": async () =>
    changed(
      await signed({ uri: "#s", alert: String(new Alert()).replace("<scope>", '<scope Id="s">') }),
    ),
  "an XPath that leaves the rest out": async () =>
    changed(await signed({ transforms: ENVELOPED + filter })),
  "a reference to a file": () =>
    signed({
      uri: `file://${scratchFile("a.xml", "<a/>")}`,
      transforms: `<Transform Algorithm="${W3}/2001/10/xml-exc-c14n#"/>`,
    }),
  "a digest by MD5": () => signed({ digest: "2001/04/xmldsig-more#md5" }),
  "a second signature": async () =>
    (await signed()).replace(/<Signature [^]*<\/Signature>/, "$&$&"),
};

for (const [name, forge] of Object.entries(forgeries)) {
  test(`${name} fails the check, and the call is queued with a warning`, async () => {
    const stored = await server.place(call(await forge()));
    assert.deepEqual(
      [stored.identity.level, stored.disposition, codesOf(stored)],
      ["failed", "queued", ["identity.failed"]],
    );
  });
}

test("what hides inside the signature, or in a comment before the alert, is not read", async () => {
  const text = await signed();
  const inObject = text.replace(
    "</Signature>",
    "<Object><info><event>All clear</event></info></Object></Signature>",
  );
  const inComment = text.replace(/<\?xml.*\n/, `<!-- ${changed(String(new Alert()))} -->`);

  for (const each of [inObject, inComment]) {
    assert.deepEqual(
      (await server.place(call(each))).alert.info.map(({ event }) => event),
      ["Gas leak"],
    );
  }
});
