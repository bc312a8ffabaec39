// Connections that only take up room.
import assert from "node:assert/strict";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, call } from "../support/messages.js";
import { Psapd, run } from "../support/server.js";
import { Datagrams } from "../support/sip.js";

const WITH_HTTP_CALLS = (host) => ({
  server: { plugins: "transport-sip, transport-http, validate-cap" },
  "transport-http": { http: `${host}:15080` },
});

async function crowdedServer(t) {
  const server = new Psapd();
  server.sections = WITH_HTTP_CALLS(server.host);
  return server.startDuring(t);
}

async function limitDescriptors(server, limit) {
  const { code, stderr } = await run("prlimit", [
    `--pid=${server.process.pid}`,
    `--nofile=${limit}:`,
  ]);
  assert.equal(code, 0, stderr);
}

/** From many addresses. Every other one stops in the middle of a request. */
async function loiter(t, server, port, count, opening) {
  const connections = [];

  for (let i = 0; i < count; i++) {
    connections.push(await server.connect({ port, localAddress: `127.0.2.${1 + (i % 250)}` }));
    if (i % 2) connections.at(-1).write(opening);
  }
  t.after(() => connections.forEach((connection) => connection.close()));
  return connections;
}

async function loiterEverywhere(t, server, count) {
  const post = "POST /api/v1/session HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{";
  return [
    ...(await loiter(t, server, server.ports.tcp, count, call().wire().subarray(0, 600))),
    ...(await loiter(t, server, server.ports.http, count, post)),
    ...(await loiter(t, server, 15080, count / 10, "POST / HTTP/1.1\r\nHo")),
  ];
}

async function assertUnharmed(t, server, earlier) {
  const later = await EventStream.during(t, server);
  const { id } = await server.raise(call());
  const posted = await fetch(`http://${server.host}:15080/`, {
    method: "POST",
    headers: { "Content-Type": "application/cap+xml", Connection: "close" },
    body: String(new Alert()),
  });

  assert.equal(posted.status, 200);
  for (const stream of [earlier, later]) assert.equal((await stream.next()).data.id, id);
}

for (const [name, count, limit] of [
  ["5,000 idle or slow connections on a port harm no one", 5000, null],
  ["nor do more of them than the process has descriptors", 1000, 400],
]) {
  test(name, async (t) => {
    const server = await crowdedServer(t);
    if (limit) await limitDescriptors(server, limit);
    const events = await EventStream.during(t, server);
    const crowd = await loiterEverywhere(t, server, count);

    await assertUnharmed(t, server, events);
    crowd.forEach((connection) => connection.close());
  });
}

test("an address that fills the port with slow requests displaces only its own", async (t) => {
  const server = await Psapd.during(t, { "transport-sip": { max_connections: 20 } });
  const [proxy, crowd] = [await server.connect({ localAddress: "127.0.0.3" }), []];

  for (let i = 0; i < 100; i++) {
    crowd.push(await server.connect({ localAddress: "127.0.0.2" }));
    crowd.at(-1).write("M");
  }
  assert.equal((await server.send(call())).status, 200);
  assert.equal((await proxy.ask(call())).status, 200);
  crowd.forEach((connection) => connection.close());
});

test("with no descriptor left, calls are still taken, and the rest comes back", async (t) => {
  const server = await crowdedServer(t);
  const events = await EventStream.during(t, server);
  const udp = await Datagrams.during(t, server.host, server.ports.udp);
  const connection = await server.connect();

  await connection.ask(call());
  await events.next();
  await limitDescriptors(server, 8);
  assert.equal((await connection.ask(call())).status, 200);
  const waiting = server.send(call());
  const asking = server.get("/session");
  assert.equal((await udp.ask(call())).status, 200);
  assert.deepEqual([(await events.next()).data.id, (await events.next()).data.id], [2, 3]);

  await limitDescriptors(server, 400);
  assert.deepEqual([(await waiting).status, (await asking).name], [200, "admin"]);
});

test("an event stream that is not read holds up no other", async (t) => {
  const server = await Psapd.during(t);
  const stuck = await server.connect({ port: server.ports.http });
  const corners = Array.from({ length: 4000 }, (_, i) => `${47 + i / 1e5},${8 + (i % 2) / 1e3}`);
  const extras = `<area><areaDesc>Lake</areaDesc><polygon>${corners.join(" ")}</polygon></area>`;

  stuck.write(
    `GET /api/v1/events HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${server.token}\r\n\r\n`,
  );
  await stuck.until(() => stuck.received.includes("heartbeat"));
  stuck.socket.pause();
  t.after(() => stuck.close());

  // Some 12 MB, which is more than the kernel buffers for it.
  const events = await EventStream.during(t, server);
  for (let id = 1; id <= 200; id++) {
    assert.equal((await server.send(call(new Alert({ extras }), { location: null }))).status, 200);
    assert.equal((await events.next()).data.id, id);
  }
});
