// RFC 8876's two figures from end to end, with psapd and psapctl in every part.
import assert from "node:assert/strict";
import { createHash, sign } from "node:crypto";
import { test } from "node:test";
import { Alert, LAT, LON, call } from "../support/messages.js";
import { district, districtsFile, incidentOnce, square, uriOf } from "../support/peers.js";
import { Psapd, eventually, psapctl, run, scratchFile } from "../support/server.js";
import { issue, issueFor } from "../support/tools.js";
import { Web, fetchingSections } from "../support/web.js";

const SENSOR = "sip:mill@example.org";
const authority = await issue("sensors");
const signer = await issueFor("DNS:example.org", authority);

const titlesAt = async (server) => (await server.get("/incidents")).items.map(({ title }) => title);
const arrival = (server, title) =>
  eventually(title, async () => (await titlesAt(server)).includes(title));

function proxy(t, first, reserve) {
  const file = districtsFile([district({ uri: uriOf(first) }, square(LAT, LON, 1))]);
  return Psapd.during(t, {
    server: { role: "esrp", plugins: "transport-sip, route-boundary" },
    routing: { default_uri: uriOf(reserve), hop_timeout: "8s" },
    "route-boundary": { file },
  });
}

async function signedAlert() {
  const W3 = "http://www.w3.org";
  const signature = `<Signature xmlns="${W3}/2000/09/xmldsig#"><SignedInfo>
    <CanonicalizationMethod Algorithm="${W3}/2001/10/xml-exc-c14n#"/>
    <SignatureMethod Algorithm="${W3}/2001/04/xmldsig-more#ecdsa-sha256"/><Reference URI="">
    <Transforms><Transform Algorithm="${W3}/2000/09/xmldsig#enveloped-signature"/></Transforms>
    <DigestMethod Algorithm="${W3}/2001/04/xmlenc#sha256"/><DigestValue/></Reference></SignedInfo>
    <SignatureValue/><KeyInfo><X509Data/></KeyInfo></Signature>`;
  const template = scratchFile("a.xml", String(new Alert({ sender: SENSOR, infos: signature })));
  const flags = ["--sign", "--privkey-pem", `${signer.key},${signer.cert}`, template];
  return (await run("xmlsec1", flags)).stdout;
}

test("Figure 1: sensor, aggregator, proxy and centre", async (t) => {
  const psap = await Psapd.during(t, {
    server: { plugins: "transport-sip, validate-cap, identity-xmldsig" },
    "identity-xmldsig": { ca_file: authority.cert },
  });
  const esrp = await proxy(t, psap, psap);
  const rules = [
    { name: "Fires", when: { event: ["Fire", "Fire upstairs"] }, then: { forward: true } },
  ];
  const aggregator = await Psapd.during(t, {
    server: { role: "aggregator", plugins: "transport-sip, identity-digest, validate-rules" },
    routing: { default_uri: uriOf(esrp), provider_name: "Watch & Ward", hop_timeout: "8s" },
    "validate-rules": { rules: JSON.stringify(rules) },
  });
  const credential = { username: "mill", password: "secret" };
  await aggregator.api("POST", "/senders", { identity: SENSOR, lat: LAT, lon: LON, credential });
  const known = ["--user", "mill", "--password-file", scratchFile("password", "secret")];
  const sense = (...flags) =>
    psapctl(["send", "--to", uriOf(aggregator), "--from", SENSOR, ...flags]);

  assert.match((await sense("--event", "Fire")).stdout, /^401/);
  const alert = await signedAlert();
  await sense(...known, "--alert", scratchFile("alert.xml", alert));
  assert.deepEqual([await titlesAt(aggregator), await titlesAt(psap)], [["Gas leak"], []]);
  await aggregator.api("POST", "/incidents/1/forward", {});
  await incidentOnce(aggregator, 1, ({ outcome }) => outcome === "transferred");

  const [{ id, request, identity, locations, data, findings }] = (await psap.get("/calls")).items;
  assert.deepEqual(
    [request.target, request.from],
    ["urn:service:sos", "sip:aggregator@psap.example.org"],
  );
  assert.deepEqual([identity.level, locations[0].lat, findings], ["verified", LAT, []]);
  assert.equal(data[0].fields.DataProviderString, "Watch & Ward");
  assert.ok((await (await psap.fetch("GET", `/api/v1/calls/${id}/raw`)).text()).includes(alert));

  await esrp.kill();
  const { stdout } = await sense(...known, "--event", "Fire");
  await sense(...known, "--cancel", stdout.match(/Reference: (.*)/)[1]);
  await incidentOnce(aggregator, 2, ({ transfer }) => transfer.failure);
  await aggregator.kill();
  await esrp.start();
  await aggregator.start();
  await arrival(psap, "Fire");
  await incidentOnce(psap, 2, ({ cancelled, call_count }) => cancelled && call_count === 2);

  await incidentOnce(aggregator, 2, ({ outcome }) => outcome === "transferred");
  await psap.kill();
  await sense(...known, "--event", "Fire upstairs");
  await incidentOnce(aggregator, 3, ({ outcome }) => outcome === "transferred");
  assert.deepEqual(await titlesAt(esrp), ["Fire upstairs"]);
  await psap.start();
  await arrival(psap, "Fire upstairs");
});

function signedCall(x5u, event) {
  const request = call(new Alert({ sender: SENSOR, event }));
  const msgi = `sha256-${createHash("sha256").update(request.body).digest("base64")}`;
  const claims = {
    dest: { uri: [request.target] },
    iat: Math.floor(Date.now() / 1000),
    msgi,
    orig: { uri: SENSOR },
  };
  const encode = (each) => Buffer.from(JSON.stringify(each)).toString("base64url");
  const signed = [{ alg: "ES256", ppt: "msg", typ: "passport", x5u }, claims].map(encode).join(".");
  const signature = sign("sha256", Buffer.from(signed), {
    key: signer.pem.key,
    dsaEncoding: "ieee-p1363",
  });
  request.headers.push(
    `Identity: ${signed}.${signature.toString("base64url")};info=<${x5u}>;ppt="msg"`,
  );
  return request;
}

test("Figure 2: a signed call through a proxy, with each centre killed in turn", async (t) => {
  const x5u = (await Web.during(t)).serve(signer.pem.cert);
  const sections = await fetchingSections({
    plugins: "identity-stir",
    intake: { unknown_senders: "refuse" },
    "identity-stir": { ca_file: authority.cert, freshness: "10m" },
  });
  const [first, reserve] = await Promise.all([1, 2].map(() => Psapd.during(t, sections)));
  const esrp = await proxy(t, first, reserve);

  await esrp.place(call(), 428);
  await esrp.place(signedCall(x5u, "One"));
  await first.kill();
  await esrp.place(signedCall(x5u, "Two"));
  await reserve.kill();
  await esrp.place(signedCall(x5u, "Three"));
  await first.start();
  await arrival(first, "Three");
  await reserve.start();

  assert.deepEqual([await titlesAt(first), await titlesAt(reserve)], [["Three", "One"], ["Two"]]);
  for (const { identity_level } of (await first.get("/incidents")).items)
    assert.equal(identity_level, "verified");
});
