// 200 means stored.
import assert from "node:assert/strict";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { Request, call } from "../support/messages.js";
import { Psapd, eventually, run } from "../support/server.js";

/** Sends many calls, interrupts the server midway, and returns the Call-IDs that got a 200. */
async function acknowledgedAround(server, interrupt) {
  const connection = await server.connect();
  for (let i = 0; i < 1500; i++) connection.write(call());
  await connection.until(() => connection.received.length > 30_000);
  await interrupt();
  await connection.closed();
  return [...connection.received.matchAll(/200 OK\r\n[^]*?Call-ID: (\S+)\r/g)].map(([, id]) => id);
}

const storedIds = async (server) =>
  (await server.all("/calls?limit=1000")).map(({ request }) => request.call_id);

test("every call that got a 200 survives SIGKILL", async (t) => {
  const server = await Psapd.during(t);
  const acknowledged = await acknowledgedAround(server, () => server.kill());
  await server.start();

  const stored = new Set(await storedIds(server));
  assert.ok(acknowledged.length > 0);
  assert.deepEqual(
    acknowledged.filter((id) => !stored.has(id)),
    [],
  );
  assert.equal(await server.sql("PRAGMA integrity_check"), "ok");
});

test("after SIGTERM, the calls that were stored are exactly those that were answered", async (t) => {
  const server = await Psapd.during(t);
  const acknowledged = await acknowledgedAround(server, () => server.stop());
  await server.start();
  assert.deepEqual((await storedIds(server)).sort(), acknowledged.sort());
});

test("SIGTERM lets a half-sent request finish, and ends the event streams", async (t) => {
  const server = await Psapd.during(t);
  const events = await EventStream.during(t, server);
  const connection = await server.connect();
  const wire = call().wire();
  await connection.ask(
    Buffer.concat([new Request({ method: "OPTIONS" }).wire(), wire.subarray(0, 50)]),
  );

  server.process.kill("SIGTERM");
  await eventually("the signal", () => server.log.includes("stopping"));
  assert.equal((await connection.ask(wire.subarray(50))).status, 200);
  assert.equal(await events.next(() => false), null);
});

test("while the database cannot be written, psapd says so everywhere, then recovers", async (t) => {
  const server = await Psapd.during(t);
  const events = await EventStream.during(t, server);
  const limitFiles = (size) => run("prlimit", [`--pid=${server.process.pid}`, `--fsize=${size}:`]);
  const readiness = async () => (await server.fetch("GET", "/readyz")).status;
  const refused = call();

  await limitFiles(1);
  const response = await server.send(refused);
  assert.deepEqual([response.status, response.header("Retry-After")], [500, "2"]);
  assert.equal(await readiness(), 503);
  assert.equal((await server.send(new Request({ method: "OPTIONS" }))).status, 503);
  const heartbeat = await events.next(({ data }) => data.alarms?.length > 0);
  assert.equal(heartbeat.data.alarms[0].code, "storage");

  await limitFiles("unlimited");
  await eventually("recovery", async () => (await readiness()) === 200);
  assert.deepEqual(await server.callsOf(refused), []);
  await server.place(refused);
});
