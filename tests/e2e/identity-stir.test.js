// PASSporTs signed by Node's crypto, with certificates that openssl issued.
import assert from "node:assert/strict";
import { X509Certificate, createHash, sign } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Alert, LAT, call, circle, codesOf, pidf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import { issue, issueFor } from "../support/tools.js";
import { Web, fetchingSections, locationAt, settled } from "../support/web.js";

const CALLER = "sip:mill@example.org";
const root = await issue("stir authority");
const domain = await issueFor("DNS:example.org", await issue("middle", { issuer: root }));

const encode = (part) =>
  Buffer.from(part.length ? part : JSON.stringify(part)).toString("base64url");
const seconds = () => Math.floor(Date.now() / 1000);
const der = (tag, content) =>
  Buffer.concat([Buffer.from([tag, content.length]), Buffer.from(content)]);
const digits = (text) => der(0x16, text);

/** A certificate whose TNAuthList has one entry. */
function issueForNumbers(choice, entry, issuer = root, isIssuer = false) {
  const list = der(0x30, der(0xa0 + choice, entry)).toString("hex");
  const extensions = [`1.3.6.1.5.5.7.1.26=DER:${list}`, `basicConstraints=CA:${isIssuer}`];
  return issue(`numbers ${list.slice(-20)}`, { issuer, extensions });
}

/** The value of an Identity header. The keys are in the order that the compact form needs. */
function identity(x5u, { signer = domain, ppt, jose, claims, payload, compact, tail = "" } = {}) {
  const signed = [
    encode({ alg: "ES256", ppt, typ: "passport", x5u, ...jose }),
    encode(
      payload ?? {
        dest: { uri: ["urn:service:sos"] },
        iat: seconds(),
        orig: { uri: CALLER },
        ...claims,
      },
    ),
  ].join(".");
  const signature = sign("sha256", Buffer.from(signed), {
    key: signer.pem.key,
    dsaEncoding: "ieee-p1363",
  });
  const token = `${compact ? "." : signed}.${signature.toString("base64url")}`;
  return `${token};info=<${x5u}>${ppt ? `;ppt="${ppt}"` : ""}${tail}`;
}

function signedCall(values, { alert = new Alert(), headers = [], ...fields } = {}) {
  const lines = [values].flat().map((value) => `Identity: ${value}`);
  return call(alert, { from: CALLER, headers: [...lines, ...headers], ...fields });
}

async function setUp(t, intake, { plugins = "identity-stir", policy, ...stir } = {}) {
  const sections = await fetchingSections({
    plugins,
    intake,
    policy,
    "identity-stir": { ca_file: root.cert, ...stir },
  });
  const [server, web] = await Promise.all([Psapd.during(t, sections), Web.during(t)]);
  return { server, web, x5u: web.serve(domain.pem.cert) };
}

/** Each row is a request, its status where unknown senders are refused, and its level. */
async function judge(server, table) {
  for (const [name, request, status, level] of table) {
    const response = await server.send(request);
    const [{ identity }] = await server.callsOf(request);
    assert.deepEqual(
      [response.status, identity.level],
      [status, level],
      `${name}: ${JSON.stringify(identity)}`,
    );
  }
}

const REFUSING = { unknown_senders: "refuse" };

test("the full and the compact form verify the caller, with one fetch of the certificate", async (t) => {
  const { server, web, x5u } = await setUp(t, REFUSING);
  const iat = seconds();
  const dated = { headers: [`Date: ${new Date(iat * 1000).toUTCString()}`] };
  const compact = identity(x5u, { compact: true, claims: { iat } });
  const stored = await server.place(signedCall(identity(x5u)));

  assert.deepEqual([stored.identity.level, stored.identity.subject], ["verified", CALLER]);
  assert.match(stored.identity.checks[0].detail, /covers only the caller/);
  await judge(server, [
    ["compact", signedCall(compact, dated), 200, "verified"],
    ["compact with no Date", signedCall(compact), 438, "failed"],
    [
      "compact from another",
      signedCall(compact, { ...dated, from: "sip:b@example.org" }),
      438,
      "failed",
    ],
    [
      "an old Date beside a fresh iat",
      signedCall(identity(x5u), { headers: ["Date: Sat, 13 Nov 2010 23:29:00 GMT"] }),
      200,
      "verified",
    ],
    [
      "another spelling",
      signedCall(identity(x5u), { from: "sip:%4Dill@Example.org:5060;x=1" }),
      200,
      "verified",
    ],
    [
      "a broken one and a good one",
      signedCall([`x${identity(x5u)}`, identity(x5u)]),
      200,
      "verified",
    ],
    [
      "two on a line",
      signedCall(`${identity(x5u, { ppt: "div" })}, ${identity(x5u)}`),
      200,
      "verified",
    ],
  ]);
  assert.equal(web.asked(x5u).length, 1);
});

test("each forgery is refused with the code of RFC 8224", async (t) => {
  const { server, web, x5u } = await setUp(t, REFUSING, { policy: { deny: "denied.localhost" } });
  const rogue = await issueFor("DNS:example.org", await issue("rogue"));
  const neighbour = await issueFor("DNS:example.net", root);
  const forged = (options, uri = x5u) => signedCall(identity(uri, options));
  const by = (signer) => forged({ signer }, web.serve(signer.pem.cert));
  const twice = `{"dest":{"uri":["urn:service:sos"]},"iat":${seconds()},"orig":{"uri":"sip:b@example.org"},"orig":{"uri":"${CALLER}"}}`;

  await judge(server, [
    ["no header", signedCall([]), 428, "unverified"],
    ["an unknown ppt", forged({ ppt: "rcd" }), 428, "unverified"],
    ["a ppt that only the token shows", forged({ jose: { ppt: "div" } }), 428, "unverified"],
    ["no certificate", forged({}, web.serve({ status: 404 })), 436, "unverified"],
    ["a page for a certificate", forged({}, web.serve("<html/>")), 436, "unverified"],
    ["a certificate against policy", forged({}, "https://denied.localhost/a"), 436, "unverified"],
    ["another authority", by(rogue), 437, "failed"],
    ["another domain", by(neighbour), 437, "failed"],
    ["no algorithm", forged({ jose: { alg: "none" } }), 437, "failed"],
    ["another key", forged({ signer: rogue }), 438, "failed"],
    ["another caller", forged({ claims: { orig: { uri: "sip:b@example.org" } } }), 438, "failed"],
    ["another callee", forged({ claims: { dest: { uri: ["sip:b@example.org"] } } }), 438, "failed"],
    ["another x5u", forged({ jose: { x5u: "https://denied.localhost/a" } }), 438, "failed"],
    ["a claim given twice", forged({ payload: twice }), 438, "failed"],
    ["rubbish", signedCall("a.b.c"), 438, "failed"],
    ["stale", forged({ claims: { iat: seconds() - 600 } }), 403, "failed"],
    ["from the future", forged({ claims: { iat: seconds() + 600 } }), 403, "failed"],
  ]);
  assert.equal((await server.send(forged({ claims: { iat: 1 } }))).reason, "Stale Date");
});

test("by default a forgery is a label, and the call is queued", async (t) => {
  const { server, x5u } = await setUp(t);
  const stored = await server.place(signedCall(identity(x5u), { from: "sip:b@example.org" }));

  assert.deepEqual(
    [stored.disposition, stored.identity.level, codesOf(stored)],
    ["queued", "failed", ["identity.failed"]],
  );
});

test("msgi covers the body, and counts only in the type msg", async (t) => {
  const { server, web } = await setUp(t, REFUSING);
  const x5u = web.serve((request, response) => {
    const chain = domain.pem.cert.match(/-----BEGIN[^]*?END CERTIFICATE-----/g);
    response.end(Buffer.concat(chain.map((pem) => new X509Certificate(pem).raw)));
  });
  const alert = new Alert();
  const digest = (name) => `${name}-${createHash(name).update(call(alert).body).digest("base64")}`;
  const covered = (name, ppt = "msg") => identity(x5u, { ppt, claims: { msgi: digest(name) } });
  const detail = async (request) => (await server.place(request)).identity.checks[0].detail;

  for (const name of ["sha256", "sha384", "sha512"]) {
    assert.match(await detail(signedCall(covered(name), { alert })), /also covers the alert/);
  }
  assert.match(await detail(signedCall(covered("sha256", ""))), /only the caller/);
  await judge(server, [
    ["another body", signedCall(covered("sha256")), 438, "failed"],
    ["a weak digest", signedCall(covered("md5"), { alert }), 438, "failed"],
  ]);
});

test("a number must be in the certificate's TNAuthList, or its carrier be listed", async (t) => {
  const { server, web, x5u } = await setUp(t, REFUSING, { carriers: "1234" });
  const range = der(0x30, Buffer.concat([digits("12025550100"), der(0x02, [50])]));
  const block = await issueForNumbers(1, range);
  const carrier = await issueForNumbers(0, digits("1234"));
  const delegate = await issueForNumbers(
    2,
    digits("12025550199"),
    await issueForNumbers(1, range, root, true),
  );
  const from = (tn, signer, options) =>
    signedCall(
      identity(signer ? web.serve(signer.pem.cert) : x5u, {
        signer,
        ...options,
        claims: { orig: { tn }, ...options?.claims },
      }),
      { from: `sip:+${tn.replace(/^1/, "1-")}@example.org;user=phone` },
    );
  const shaken = (attest) => ({ ppt: "shaken", claims: { attest } });

  assert.equal(
    (await server.place(from("12025550149", block))).identity.subject,
    "tel:+12025550149",
  );
  await judge(server, [
    [
      "one number",
      from("12025550123", await issueForNumbers(2, digits("12025550123"))),
      200,
      "verified",
    ],
    ["past the range", from("12025550150", block), 437, "failed"],
    ["past the issuer's range", from("12025550199", delegate), 437, "failed"],
    ["a domain's certificate", from("12025550123"), 437, "failed"],
    ["a listed carrier", from("12025550123", carrier, shaken("A")), 200, "verified"],
    ["a partial attestation", from("12025550123", carrier, shaken("C")), 437, "unverified"],
    [
      "another carrier",
      from("12025550123", await issueForNumbers(0, digits("9")), shaken("A")),
      437,
      "failed",
    ],
  ]);
});

test("a certificate that comes late verifies the call and its incident", async (t) => {
  const { server, web } = await setUp(t, { answer_wait: "20ms" });
  const [first, second] = [web.hold(domain.pem.cert), web.hold(domain.pem.cert)];
  const alert = new Alert();
  const waiting = await server.place(signedCall(identity(first.uri), { alert }));
  const incident = () => server.get(`/incidents/${waiting.incident_id}`);

  assert.equal(waiting.identity.level, "unverified");
  first.release();
  assert.equal((await settled(server, waiting)).identity.level, "verified");
  assert.equal((await incident()).identity_level, "verified");

  const cancel = await server.place(
    signedCall(identity(second.uri), { alert: alert.follow("Cancel") }),
  );
  assert.equal((await incident()).cancelled, false);
  second.release();
  assert.deepEqual(codesOf(await settled(server, cancel)), []);
  const { cancelled, has_foreign_call, call_count } = await incident();
  assert.deepEqual([cancelled, has_foreign_call, call_count], [true, false, 2]);
});

test("a slow certificate lets a refused sender in at its next try", async (t) => {
  const { server, web } = await setUp(t, { ...REFUSING, answer_wait: "20ms" });
  const { uri, release } = web.hold(domain.pem.cert);
  const refused = await server.place(signedCall(identity(uri)), 436);

  release();
  const later = await settled(server, refused);
  assert.deepEqual([later.disposition, later.incident_id], ["rejected", null]);
  await server.place(signedCall(identity(uri)));
});

test("a caller stays verified when the call is read again after its certificate is gone", async (t) => {
  const { server, web } = await setUp(t);
  const x5u = web.serve(domain.pem.cert);
  const location = web.hold(pidf());
  await server.place(signedCall(identity(x5u)));
  const stored = await server.place(
    signedCall(identity(x5u), { headers: [locationAt(location.uri)] }),
  );

  await eventually("the request", () => web.asked(location.uri).length);
  await server.stop();
  location.release();
  await server.start();
  assert.deepEqual((await settled(server, stored)).identity, stored.identity);
  assert.equal(web.asked(x5u).length, 1);
});

test("with Digest too, a caller without a signature is challenged", async (t) => {
  const { server, x5u } = await setUp(t, REFUSING, { plugins: "identity-digest, identity-stir" });

  await judge(server, [
    ["unsigned", signedCall([]), 401, "unverified"],
    ["forged", signedCall(identity(x5u), { from: "sip:b@example.org" }), 438, "failed"],
  ]);
});

test("what unsigned calls changed is undone when the first call's certificate comes", async (t) => {
  const { server, web } = await setUp(t, { answer_wait: "20ms" });
  const { uri, release } = web.hold(domain.pem.cert);
  const alert = new Alert();
  const first = await server.place(signedCall(identity(uri), { alert }));
  await server.place(signedCall([], { alert: alert.follow("Update"), location: pidf(circle(10)) }));
  const cancel = await server.place(signedCall([], { alert: alert.follow("Cancel") }));

  release();
  await settled(server, first);
  const { title, cancelled, location, has_foreign_call } = await server.get(
    `/incidents/${first.incident_id}`,
  );
  assert.deepEqual(
    [title, cancelled, location.lat, has_foreign_call],
    ["Gas leak", false, LAT, true],
  );
  assert.deepEqual(codesOf(await server.get(`/calls/${cancel.id}`)), ["incident.foreign_call"]);
});

test("an authority's own limit on numbers holds, and a number may be asserted second", async (t) => {
  const limited = await issueForNumbers(2, digits("12025550100"), root, true);
  const { server, web } = await setUp(t, REFUSING, { ca_file: limited.cert });
  async function from(tn) {
    const signer = await issueForNumbers(2, digits(tn), limited);
    const value = identity(web.serve(readFileSync(signer.cert, "utf8")), {
      signer,
      claims: { orig: { tn } },
    });
    return signedCall(value, { headers: [`P-Asserted-Identity: <${CALLER}>, <tel:+${tn}>`] });
  }

  await judge(server, [
    ["within", await from("12025550100"), 200, "verified"],
    ["outside", await from("12025550101"), 437, "failed"],
  ]);
});
