// transport-sip as a client, driven through psapctl send.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Hop, PORT, dnsServer } from "../support/peers.js";
import { ownAddress, psapctl } from "../support/server.js";
import { issue, issueFor } from "../support/tools.js";

const authority = await issue("next hops");
const send = (to, ...flags) => psapctl(["send", "--to", to, "--text", "Help", ...flags]);
const protocolsOf = (hop) => hop.requests.map(({ protocol }) => protocol);

async function tlsHop(t, names, { issuer = authority, ...options } = {}) {
  const host = ownAddress();
  const { pem } = await issueFor(names ?? `IP:${host}`, issuer);
  return Hop.during(t, { host, tls: { ...pem, ...options } });
}

test("a request over 1,300 bytes goes over TCP, and over UDP if there is none", async (t) => {
  const [hop, datagramsOnly] = [await Hop.during(t), await Hop.during(t, { hasStreams: false })];
  const long = ["--text", "x".repeat(1000)];

  await send(hop.uri, ...long);
  await send(`${hop.uri};transport=udp`, ...long);
  await send(hop.uri);
  assert.deepEqual(protocolsOf(hop).slice(0, 3), ["tcp", "tcp", "udp"]);
  assert.equal((await send(datagramsOnly.uri, ...long)).code, 0);
  assert.equal(protocolsOf(datagramsOnly)[0], "udp");
});

test("RFC 3263: NAPTR, then SRV by priority, past a dead and a busy server", async (t) => {
  const [busy, good, worst] = await Promise.all([1, 2, 3].map(() => Hop.during(t)));
  const hosts = { dead: ownAddress(), busy: busy.host, good: good.host, worst: worst.host };
  const dns = await dnsServer(t, [
    "naptr-record=psap.test,20,10,s,SIP+D2U,,_sip._udp.psap.test",
    "naptr-record=psap.test,10,10,s,SIP+D2T,,_calls._tcp.psap.test",
    `srv-host=_sip._udp.psap.test,worst.test,${PORT},1`,
    `srv-host=_sip._udp.plain.test,good.test,${PORT},1`,
    ...Object.keys(hosts).map(
      (name, i) => `srv-host=_calls._tcp.psap.test,${name}.test,${PORT},${i}`,
    ),
    ...Object.entries(hosts).map(([name, host]) => `host-record=${name}.test,${host}`),
  ]);
  busy.answer = "503 Service Unavailable";

  assert.equal((await send("sip:sos@psap.test", "--dns-server", dns)).stdout, "200 OK\n");
  assert.deepEqual([busy, good, worst].map(protocolsOf), [["tcp"], ["tcp"], []]);
  for (const uri of ["sip:sos@plain.test", `sip:sos@good.test:${PORT}`]) {
    assert.equal((await send(uri, "--dns-server", dns)).code, 0);
    assert.equal(good.requests.at(-1).line, `MESSAGE ${uri} SIP/2.0`);
  }
  const { stderr } = await send("sip:sos@absent.test", "--dns-server", dns);
  assert.match(stderr, /cannot find the host absent\.test/);
});

test("a certificate must be for the URI's domain, not for the host that DNS names", async (t) => {
  for (const [names, code] of [
    ["DNS:psap.test", 0],
    ["URI:sip:psap.test", 0],
    ["DNS:node.test", 1],
  ]) {
    const hop = await tlsHop(t, names);
    const dns = await dnsServer(t, [
      `srv-host=_sips._tcp.psap.test,node.test,${PORT}`,
      `host-record=node.test,${hop.host}`,
    ]);
    const result = await send(
      "sips:sos@psap.test",
      "--dns-server",
      dns,
      "--ca-file",
      authority.cert,
    );
    assert.deepEqual([result.code, hop.requests.length], [code, 1 - code], result.stderr);
  }
});

test("sips: is never downgraded, and sip: is, with a warning", async (t) => {
  const [plain, stranger] = [
    await Hop.during(t),
    await tlsHop(t, null, { issuer: await issue("x") }),
  ];
  const secure = (hop) => send(hop.uri.replace("sip:", "sips:"), "--ca-file", authority.cert);

  assert.match((await secure(plain)).stderr, /over TLS: the TLS handshake failed/);
  assert.match((await secure(stranger)).stderr, /over TLS: .*certificate/);
  assert.deepEqual([plain.requests, stranger.requests], [[], []]);

  const { code, stderr } = await send(`${plain.uri};transport=tls`);
  assert.deepEqual([code, protocolsOf(plain)], [0, ["tcp"]]);
  assert.match(stderr, /a request went without TLS/);
});

test("a hop that refuses our certificate is called at its domain's plain service", async (t) => {
  const strict = await tlsHop(t, "DNS:psap.test", { requestCert: true, ca: authority.pem.cert });
  const plain = await Hop.during(t);
  const dns = await dnsServer(t, [
    `srv-host=_sips._tcp.psap.test,strict.test,${PORT}`,
    `srv-host=_sip._tcp.psap.test,plain.test,${PORT}`,
    `host-record=strict.test,${strict.host}`,
    `host-record=plain.test,${plain.host}`,
  ]);
  const flags = ["--dns-server", dns, "--ca-file", authority.cert];
  const { code, stderr } = await send("sip:sos@psap.test;transport=tls", ...flags);

  assert.deepEqual([code, protocolsOf(strict), protocolsOf(plain)], [0, [], ["tcp"]]);
  assert.match(stderr, /a request went without TLS/);
});

test("a client certificate is shown", async (t) => {
  const hop = await tlsHop(t, null, { requestCert: true, ca: authority.pem.cert });
  const { cert, key } = await issueFor("DNS:sensor.test", authority);
  const flags = [`${hop.uri};transport=tls`, "--ca-file", authority.cert];

  assert.equal((await send(...flags, "--cert", cert, "--key", key)).code, 0);
  assert.equal((await send(...flags)).code, 1);
});

test("redirects are followed three times, and never from sips: to sip:", async (t) => {
  const [first, second, secure] = [await Hop.during(t), await Hop.during(t), await tlsHop(t)];
  const redirect = (hop) => `302 Moved\r\nContact: <tel:112>, <${hop.uri};transport=tcp>`;
  first.answer = secure.answer = redirect(second);

  assert.equal((await send(first.uri, "--service", "urn:service:sos.gas")).code, 0);
  assert.equal(second.requests[0].line, "MESSAGE urn:service:sos.gas SIP/2.0");
  assert.equal(second.requests[0].header("Route"), `<${second.uri};transport=tcp;lr>`);

  const { stdout } = await send(secure.uri.replace("sip:", "sips:"), "--ca-file", authority.cert);
  assert.deepEqual([stdout, second.requests.length], ["302 Moved\n", 1]);

  second.answer = redirect(second);
  assert.equal((await send(`${second.uri};transport=tcp`)).stdout, "302 Moved\n");
  assert.equal(second.requests.length, 1 + 4);
});
