// SIP over TCP and TLS: framing, keep-alives, deadlines and the cap on connections.
import assert from "node:assert/strict";
import { networkInterfaces } from "node:os";
import { after, before, test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Alert, Request, call, codesOf } from "../support/messages.js";
import { Psapd, ownAddress } from "../support/server.js";
import { Connection, Datagrams } from "../support/sip.js";
import { certificate } from "../support/tools.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

test("a request may arrive a byte at a time", async () => {
  const connection = await server.connect();
  const request = call();
  for (const byte of request.wire()) {
    connection.write(Buffer.of(byte));
    await nextTurn();
  }
  assert.equal((await connection.response()).status, 200);
  assert.deepEqual((await server.callsOf(request))[0].findings, []);
  connection.close();
});

test("more requests than may be in flight can be sent at once", async () => {
  const requests = Array.from({ length: 700 }, () => call());
  await server.sendAll(requests);
  assert.equal((await server.callsOf(requests.at(-1))).length, 1);
});

test("a sender that closes its half of the connection is still answered", async () => {
  const connection = await server.connect();
  connection.socket.end(Buffer.concat([call().wire(), call().wire()]));
  assert.equal((await connection.response()).status, 200);
  assert.equal((await connection.response()).status, 200);
  await connection.closed();
});

test("header lines may end in LF alone", async () => {
  const request = new Request({ type: "text/plain", body: "Smoke in the hall" });
  assert.equal((await server.send(request.wire().toString().replaceAll("\r", ""))).status, 200);
  assert.deepEqual(codesOf((await server.callsOf(request))[0]), ["sip.line_ends"]);
});

test("a body with no usable Content-Length ends at a pause, and so does the connection", async () => {
  const connection = await server.connect();
  const request = call();
  const wire = request
    .wire()
    .toString()
    .replace(/Content-Length: \d+/, "Content-Length: ...");

  assert.equal((await connection.ask(wire)).status, 200);
  await connection.closed();
  assert.deepEqual(codesOf((await server.callsOf(request))[0]), ["sip.no_length"]);
});

test("a double CRLF is answered by a single one", async () => {
  const connection = await server.connect();
  connection.write("\r\n\r\n");
  await connection.until(() => connection.received !== "");
  assert.equal(connection.received, "\r\n");
  assert.equal((await connection.ask(call())).status, 200);
  connection.close();
});

test("bytes that are not SIP close their own connection, and no other", async () => {
  const bystander = await server.connect();
  const wire = call().wire();
  bystander.write(wire.subarray(0, 100));

  for (const junk of ["GET / HTTP/1.1\r\n", "\x16\x03\x01", "x".repeat(70_000)]) {
    const connection = await server.connect();
    connection.write(junk);
    await connection.closed();
    assert.equal(connection.received, "");
  }
  assert.equal((await bystander.ask(wire.subarray(100))).status, 200);
  bystander.close();
});

test("a call that is followed by junk is still answered", async () => {
  const response = await server.send(Buffer.concat([call().wire(), Buffer.from("\0junk\r\n")]));
  assert.equal(response.status, 200);
});

test("a connection that falls silent is closed", async (t) => {
  const strict = await Psapd.during(t, { "transport-sip": { idle_timeout: "100ms" } });
  const connection = await strict.connect();
  await connection.closed();
  assert.equal(connection.received, "");
});

test("a trickle cannot keep a request open, and makes no call", async (t) => {
  const strict = await Psapd.during(t, { "transport-sip": { request_timeout: "300ms" } });
  const connection = await strict.connect();
  const request = new Request({ type: "text/plain", body: "x".repeat(50_000) });
  connection.write(request.wire().subarray(0, 1000));
  const trickle = setInterval(() => connection.write("x"), 20);
  t.after(() => clearInterval(trickle));

  assert.equal((await connection.response()).status, 408);
  await connection.closed();
  assert.deepEqual(await strict.callsOf(request), []);
});

test("at the cap, a connection that is between requests makes way for a new caller", async (t) => {
  const small = await Psapd.during(t, { "transport-sip": { max_connections: 2 } });
  const [busy, quiet] = [await small.connect(), await small.connect()];
  const wire = call().wire();
  await busy.ask(Buffer.concat([call().wire(), wire.subarray(0, 100)]));
  await quiet.ask(call());

  assert.equal((await small.send(call())).status, 200);
  await quiet.closed();
  assert.equal((await busy.ask(wire.subarray(100))).status, 200);
  busy.close();
});

test("TLS 1.2 and 1.3 carry calls, and TLS 1.1 is refused", async (t) => {
  const { options, ca } = await certificate();
  const host = ownAddress();
  const secure = await Psapd.during(t, { "transport-sip": { tls: `${host}:0`, ...options } });
  const open = (version) =>
    Connection.open({
      host,
      port: secure.ports.tls,
      ca,
      minVersion: version,
      maxVersion: version,
      ciphers: "DEFAULT:@SECLEVEL=0",
    });

  for (const version of ["TLSv1.2", "TLSv1.3"]) {
    const connection = await open(version);
    const request = call(
      new Alert({ texts: `<description>${"long ".repeat(40_000)}</description>` }),
    );
    assert.equal((await connection.ask(request)).status, 200);
    connection.close();

    const [stored] = await secure.callsOf(request);
    assert.deepEqual([stored.request.protocol, stored.request.tls.version], ["tls", version]);
  }
  await assert.rejects(open("TLSv1.1"), /protocol version/);
});

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === "::1");

test("calls arrive over IPv6", { skip: !hasIpv6 && "this machine has no ::1" }, async (t) => {
  const { options, ca } = await certificate();
  const everywhere = { udp: "[::1]:0", tcp: "[::1]:0", tls: "[::1]:0", ...options };
  const ipv6 = await Psapd.during(t, { "transport-sip": everywhere, http: { listen: "[::1]:0" } });
  const clients = [
    await Datagrams.during(t, "::1", ipv6.ports.udp),
    await ipv6.connect({ host: "::1" }),
    await ipv6.connect({ host: "::1", port: ipv6.ports.tls, ca }),
  ];

  for (const client of clients) {
    const request = call();
    assert.match((await client.ask(request)).header("Via"), /;received=::1$/);
    assert.match((await ipv6.callsOf(request))[0].request.peer, /^\[::1\]:\d+$/);
  }
});

const withLength = (request, change) =>
  request
    .wire()
    .toString()
    .replace(/(?<=Content-Length: )\d+/, (length) => Number(length) + change);

test("a Content-Length that counts characters loses no text, and not the next call", async () => {
  const connection = await server.connect();
  const request = new Request({ type: "text/plain", body: "Küche brennt, Tür 12\r\n" });
  connection.write(withLength(request, -4) + call().wire() + "\0" + call().wire());
  for (let i = 0; i < 3; i++) assert.equal((await connection.response()).status, 200);

  const [stored] = await server.callsOf(request);
  assert.deepEqual([stored.text, codesOf(stored)], ["Küche brennt, Tür 12", ["sip.wrong_length"]]);
  connection.close();
});

test("a body that has visibly ended is not awaited for a Content-Length that is too large", async () => {
  const request = call();
  assert.equal((await server.send(withLength(request, 2))).status, 200);
  assert.deepEqual(codesOf((await server.callsOf(request))[0]), ["sip.wrong_length"]);
});
