import assert from "node:assert/strict";
import { once } from "node:events";
import { request as requestTls } from "node:https";
import { test } from "node:test";
import { Alert, LAT, call, codesOf, unique } from "../support/messages.js";
import { Psapd, eventually, ownAddress, psapctl, scratchFile } from "../support/server.js";
import { Connection } from "../support/sip.js";
import { certificate, issue, issueFor } from "../support/tools.js";

const CAP = "application/EmergencyCallData.cap+xml";

async function setUp(t, { plugins = "validate-cap", http, ...sections } = {}) {
  const host = ownAddress();
  const server = await Psapd.during(t, {
    server: { plugins: `transport-sip, transport-http, ${plugins}` },
    "transport-http": { http: `${host}:0`, ...http },
    ...sections,
  });
  const portOf = (scheme) =>
    Number(server.log.match(`transport-http: listening on ${scheme} \\S+:(\\d+)`)[1]);
  const post = (body, type = CAP, { path = "/", ...headers } = {}) =>
    fetch(`http://${host}:${portOf("http")}${path}`, {
      method: "POST",
      body: `${body}`,
      headers: { "Content-Type": type, Connection: "close", ...headers },
    });
  const newest = async () => (await server.get("/calls?limit=1")).items[0];
  return { server, host, portOf, post, newest };
}

test("an alert by itself is a call, and its update by SIP joins it", async (t) => {
  const { server, post, newest } = await setUp(t);
  const alert = new Alert();
  const response = await post(alert, CAP, {
    From: `<${alert.sender}>`,
    "Idempotency-Key": "k1",
    "X-Api-Key": "hush",
    "X-Password": "hush",
  });
  const stored = await newest();

  assert.deepEqual(await response.json(), { status: 200, reason: "OK", alert_error: null });
  const { transport, protocol, target, call_id } = stored.request;
  assert.deepEqual(
    [transport, protocol, target, call_id, codesOf(stored)],
    ["transport-http", "http", "urn:service:sos", "k1", []],
  );
  assert.equal((await server.raise(call(alert.follow("Cancel")))).cancelled, true);

  const raw = await (await server.fetch("GET", `/api/v1/calls/${stored.id}/raw`)).text();
  assert.ok(raw.endsWith(`\r\n\r\n${alert}`) && !raw.includes("hush"));
  assert.deepEqual(
    JSON.parse((await psapctl(["inspect", scratchFile("saved", raw)])).stdout).alert,
    stored.alert,
  );
});

test("a multipart body gives the location, and the path may name a test", async (t) => {
  const { post, newest } = await setUp(t);
  const { body, type } = call();

  assert.equal((await post(body, type, { path: "/urn:service:test.sos" })).status, 200);
  const { disposition, locations } = await newest();
  assert.deepEqual([disposition, locations[0].lat], ["test", LAT]);
});

test("answers are given in HTTP's terms", async (t) => {
  const { host, portOf, post } = await setUp(t, {
    plugins: "validate-rules",
    "validate-rules": {
      rules: '[{"name":"a","when":{"event":"No"},"then":{"refuse":"Not here"}}]',
    },
  });
  const outcome = async (...args) => Object.values(await (await post(...args)).json());

  assert.deepEqual(await outcome("<alert"), [422, "Unprocessable Content", 103]);
  assert.deepEqual(await outcome(new Alert({ event: "No" })), [403, "Not here", 100]);
  assert.equal((await post("{}", "application/json")).headers.get("Accept").includes(CAP), true);
  assert.equal((await post("")).status, 400);

  for (const [head, status] of [
    ["GET / HTTP/1.1", 405],
    [`POST / HTTP/1.1\r\nContent-Length: ${2 ** 21}`, 413],
  ]) {
    const connection = await Connection.open({ host, port: portOf("http") });
    connection.write(`${head}\r\nHost: a\r\n\r\n`);
    await connection.until(() => connection.received.startsWith(`HTTP/1.1 ${status} `));
    connection.close();
  }
});

test("a flood gets 503 with Retry-After, and every 200 is stored", async (t) => {
  const { server, post } = await setUp(t, { intake: { rate_limit: 1 } });
  let stored = 0;

  const refusal = await eventually("a refusal", async () => {
    const responses = await Promise.all([post(new Alert()), post(new Alert()), post(new Alert())]);
    stored += responses.filter(({ ok }) => ok).length;
    return responses.find(({ ok }) => !ok);
  });
  assert.deepEqual([refusal.status, refusal.headers.get("Retry-After")], [503, "2"]);
  assert.equal(await server.sql("SELECT count(*) FROM calls"), `${stored}`);
});

test("a chunked body that has begun at SIGTERM is still stored and answered", async (t) => {
  const { server, host, portOf } = await setUp(t);
  const connection = await Connection.open({ host, port: portOf("http") });
  const [alert, callId] = [`${new Alert()}`, unique()];

  connection.write(
    `POST / HTTP/1.1\r\nHost: a\r\nCall-ID: ${callId}\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n`,
  );
  await connection.until(() => connection.received.includes("100 Continue"));
  const stopped = server.stop();
  await eventually("the stop to begin", () => server.log.includes("stopping"));
  connection.write(`${alert.length.toString(16)}\r\n${alert}\r\n0\r\n\r\n`);
  await connection.until(() => connection.received.includes("200 OK"));
  await stopped;
  await server.start();
  assert.equal((await server.callsOf({ callId }))[0].title, "Gas leak");
});

test("over HTTPS, a client certificate lets its sender in where strangers are refused", async (t) => {
  const [{ options, ca }, root] = await Promise.all([certificate(), issue("root")]);
  const host = ownAddress();
  const { portOf, newest } = await setUp(t, {
    plugins: "identity-tls",
    intake: { unknown_senders: "refuse", check_timeout: "10s" },
    http: { https: `${host}:0`, ...options },
    "identity-tls": { ca_file: root.cert },
  });

  for (const [client, status] of [
    [undefined, 403],
    [await issueFor("DNS:example.org", root), 200],
  ]) {
    const settings = {
      host,
      port: portOf("https"),
      servername: "localhost",
      method: "POST",
      agent: false,
    };
    const [response] = await once(
      requestTls({ ...settings, ca, ...client?.pem }).end(`${new Alert()}`),
      "response",
    );
    assert.equal(response.resume().statusCode, status);
  }
  const { identity, request } = await newest();
  assert.deepEqual(
    [identity.level, request.protocol, request.tls.version],
    ["verified", "https", "TLSv1.3"],
  );
});

test("a request that trickles in is cut off", async (t) => {
  const { host, portOf } = await setUp(t, { http: { request_timeout: "200ms" } });
  const connection = await Connection.open({ host, port: portOf("http") });

  connection.write("POST / HTTP/1.1\r\nX-Slow: ");
  await eventually("the end", () => connection.isClosed || void connection.write("a"));
  assert.equal(connection.received, "");
});
