// Where psapd will and will not go for a sender. Every host here is a server of the test's own.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, call, pidf } from "../support/messages.js";
import { Psapd, eventually, psapd } from "../support/server.js";
import { issue, issueFor } from "../support/tools.js";
import { Web, callByReference, fetchingSections, locationAt, settled } from "../support/web.js";

const start = async (t, policy, intake) =>
  Psapd.during(t, await fetchingSections({ policy, intake }));
const fetchOf = async (server, uri) => (await server.place(callByReference(uri))).fetches[0];

async function assertRefused(server, uri, rule) {
  const { state, detail } = await fetchOf(server, uri);
  assert.equal(state, "refused", uri);
  assert.match(detail, rule);
}

test("nothing is fetched by default", async (t) => {
  const [server, web] = await Promise.all([start(t, { allow: "" }), Web.during(t)]);

  await assertRefused(server, web.serve(new Alert()), /not in "allow"/);
  assert.equal(web.connections, 0);
  assert.doesNotMatch(server.log, /client certificate/);
});

test("names are matched whatever their case, trailing dot, escapes or userinfo", async (t) => {
  // libcurl itself takes every name under localhost to loopback.
  const web = await Web.during(t, { host: "127.0.0.1", names: "DNS:lis.good.localhost" });
  const server = await start(t, { allow: "*.good.localhost", deny: "old.good.localhost" });
  const uri = web.serve(new Alert());
  const at = (authority) => uri.replace("127.0.0.1", authority);

  await assertRefused(server, at("OLD.good.localhost."), /"deny = old.good.localhost"/);
  await assertRefused(server, at("%6Fld.good.localhost"), /deny/);
  await assertRefused(server, at("ｏld.good.localhost"), /ASCII/);
  await assertRefused(server, at("notgood.localhost"), /not in "allow"/);
  await assertRefused(server, at("lis.good.localhost@other.localhost"), /other.localhost is not/);
  await assertRefused(server, at("other.localhost#.good.localhost"), /other.localhost is not/);
  await assertRefused(server, at("lis.good.localhost").replace("https", "http"), /Only https/);
  await assertRefused(server, "file:///dev/null", /Only https/);
  await assertRefused(server, at("lis.good.localhost") + "x".repeat(2048), /too long/);
  assert.equal(web.connections, 0);

  assert.equal((await fetchOf(server, at("root:guess@LIS.Good.localhost"))).state, "done");
  assert.equal(web.requests[0].headers.authorization, undefined);
});

test("a special address is refused however it is written or reached", async (t) => {
  const [web, open] = await Promise.all([Web.during(t, { host: "127.0.0.1" }), Web.during(t)]);
  const server = await start(t, { allow_addresses: open.host });
  const uri = web.serve(new Alert());
  const rule = /is a loopback address, and is not in "allow_addresses"/;

  for (const host of ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"]) {
    const hidden = uri.replace("127.0.0.1", host);
    await assertRefused(server, hidden, rule);
    await assertRefused(server, open.serve({ status: 302, Location: hidden }), rule);
  }
  assert.equal(web.connections, 0);
});

test("a proxy in the environment is not used", async (t) => {
  const [web, proxy] = await Promise.all([Web.during(t), Web.during(t)]);
  const server = new Psapd(await fetchingSections());

  await server.start({ https_proxy: proxy.origin, no_proxy: "", NO_PROXY: "" });
  t.after(() => server.stop());
  assert.equal((await fetchOf(server, web.serve(new Alert()))).state, "done");
  assert.equal(proxy.connections, 0);
});

test("three redirects are followed, each under the policy", async (t) => {
  const [web, other] = await Promise.all([Web.during(t), Web.during(t)]);
  const server = await start(t, { deny: other.host });
  const via = (Location) => web.serve({ status: 307, Location });
  const thrice = via(via(via(new URL(web.serve(new Alert())).pathname)));

  assert.equal((await fetchOf(server, thrice)).state, "done");
  assert.match((await fetchOf(server, via(thrice))).detail, /more than 3/);
  await assertRefused(server, via(other.serve(new Alert())), /redirected.*deny/);
  await assertRefused(server, via(thrice.replace("https", "http")), /redirected.*Only https/);
  assert.equal(other.connections, 0);
});

test("a certificate from another authority, or for another host, fails", async (t) => {
  const server = await start(t);

  for (const options of [{ issuer: await issue("rogue") }, { names: "DNS:example.org" }]) {
    const web = await Web.during(t, options);
    const { state, detail } = await fetchOf(server, web.serve(new Alert()));
    assert.deepEqual([state, detail], ["failed", "The server's certificate is not believed."]);
    assert.equal(web.requests.length, 0);
  }
});

test("the centre presents its client certificate, and warns if it has none", async (t) => {
  const root = await issue("clients");
  const { cert, key } = await issueFor("DNS:psap.example.org", root);
  const web = await Web.during(t, { ca: root.pem.cert, requestCert: true });
  const [known, nameless] = await Promise.all([
    start(t, { tls_cert: cert, tls_key: key }),
    start(t),
  ]);
  const uri = web.serve(new Alert());

  assert.equal((await fetchOf(known, uri)).state, "done");
  assert.equal((await fetchOf(nameless, uri)).state, "pending");
  assert.deepEqual(
    web.requests.map(({ client }) => client),
    ["device"],
  );
  assert.doesNotMatch(known.log, /RFC 7852/);
  assert.match(nameless.log, /without a client certificate, which RFC 7852 requires/);
});

test("a silent server gets a bounded number of requests, and starves no other", async (t) => {
  const [silent, web] = await Promise.all([Web.during(t), Web.during(t)]);
  const server = await start(t, { host_requests: 4 });
  const { uri } = silent.hold(pidf());
  const hanging = () => call(new Alert(), { headers: [locationAt(uri)] });

  await server.sendAll(Array.from({ length: 200 }, hanging));
  await eventually("the first requests", () => silent.requests.length === 4);
  const prompt = await server.place(
    call(new Alert(), { headers: [locationAt(web.serve(pidf()))] }),
  );
  assert.equal((await settled(server, prompt)).fetches[0].state, "done");
  assert.equal(silent.connections, 4);
});

test("one host gets no more than its rate, and a server that never answers times out", async (t) => {
  const web = await Web.during(t);
  const server = await start(t, { host_rate: 1, timeout: "500ms" }, { fetch_attempts: 1 });
  const began = performance.now();
  const uris = Array.from({ length: 12 }, () => web.hold(pidf()).uri);
  const { fetches } = await settled(
    server,
    await server.place(call(new Alert(), { headers: uris.map(locationAt) })),
  );

  assert.ok(web.connections <= 1 + (performance.now() - began) / 1000);
  assert.ok(
    fetches.every(({ state, detail }) => state === "failed" && /in time|Too many/.test(detail)),
  );
});

test("a rule or a file that cannot be used stops the start, with its place", async () => {
  const { cert } = await issue("one");
  const table = [
    [
      { allow: "https://example.org" },
      /psapd.ini:\d+: fetch-https: "https:\/\/example.org" in allow/,
    ],
    [{ deny: "*example.org" }, /in deny must be a name/],
    [{ ca_file: "missing.pem" }, /ca_file, .*missing.pem, cannot be read/],
    [{ tls_cert: cert }, /both tls_cert and tls_key/],
    [{ tls_cert: cert, tls_key: (await issue("two")).key }, /not the key of tls_cert/],
  ];

  for (const [policy, message] of table) {
    const config = new Psapd(await fetchingSections({ policy })).writeConfig();
    const { code, stderr } = await psapd(["--check-config", "--config", config]);
    assert.equal(code, 1);
    assert.match(stderr, message);
  }
});

test("silent hosts that fill every queue leave room for an alert on another", async (t) => {
  const [web, ...silent] = await Promise.all(Array.from({ length: 6 }, () => Web.during(t)));
  const server = await start(t, { host_requests: 1 });
  const crowd = Array.from({ length: 100 }, (_, i) => {
    const headers = Array.from({ length: 16 }, () => locationAt(silent[i % 5].hold("").uri));
    return call(new Alert(), { headers });
  });

  await server.sendAll(crowd);
  await eventually(
    "a full queue",
    async () => (await server.sql("SELECT max(attempts) FROM fetches")) > 0,
  );
  assert.equal((await fetchOf(server, web.serve(new Alert()))).state, "done");
});
