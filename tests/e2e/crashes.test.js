// 200 means stored, whenever the process or the power goes.
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { FaultyPsapd } from "../support/faults.js";
import { Request, call } from "../support/messages.js";
import { Psapd, eventually, onSqlite, onlySqlite } from "../support/server.js";

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 5);

/** Now and then so large that it takes many writes. */
const anyCall = () =>
  randomInt(40) ? call() : new Request({ type: "text/plain", body: "help ".repeat(150_000) });

/** Interrupts the server under load, and resolves to the Call-IDs that got a 200. */
async function acknowledgedAround(server, interrupt, answers = randomInt(1, 300)) {
  const connections = [await server.connect(), await server.connect()];
  const acknowledged = ({ received }) =>
    [...received.matchAll(/200 OK\r\n[^]*?Call-ID: (\S+)\r/g)].map(([, id]) => id);

  for (let i = 0; i < 600; i++) connections[i % 2].write(anyCall());
  await connections[0].until(() => acknowledged(connections[0]).length >= answers);
  await interrupt();
  await Promise.all(connections.map((connection) => connection.closed()));
  return connections.flatMap(acknowledged);
}

const storedIds = async (server) => (await server.sql("SELECT request_id FROM calls")).split("\n");

async function assertSurvives(server, interrupt, rounds) {
  const acknowledged = [];

  for (let round = 0; round < rounds; round++) {
    acknowledged.push(...(await acknowledgedAround(server, interrupt)));
    await server.start();
  }

  const stored = await storedIds(server);
  const distinct = new Set(stored);
  const lost = acknowledged.filter((id) => !distinct.has(id));
  assert.equal(lost.length, 0, `${lost.length} acknowledged calls are lost`);
  assert.equal(stored.length, distinct.size);
  assert.equal(await server.sql("SELECT count(*) FROM incidents"), `${stored.length}`);
  if (onSqlite) assert.equal(await server.sql("PRAGMA integrity_check"), "ok");
  assert.equal((await server.callsOf({ callId: acknowledged[0] })).length, 1);
}

test("every call that got a 200 is there exactly once after SIGKILL", async (t) => {
  const server = await Psapd.during(t);
  await assertSurvives(server, () => server.kill(), ROUNDS);
});

test("and after a power loss", onlySqlite, async (t) => {
  const server = await new FaultyPsapd().set({ hasPlatters: true }).startDuring(t);
  await assertSurvives(server, () => server.cutPower(), ROUNDS);
});

test(
  "also in the middle of a checkpoint, of a new log and of a reused one",
  onlySqlite,
  async (t) => {
    const server = await new FaultyPsapd().set({ hasPlatters: true }).startDuring(t);
    const kept = [];

    // A checkpoint has some 8,000 writes.
    for (const failsIn of [randomInt(1, 8000), randomInt(9000, 16_000)]) {
      server.set({ kills: true, sparesLog: true, failsIn });
      for (;;) {
        const request = new Request({ type: "text/plain", body: "x".repeat(1_000_000) });
        if (!(await server.send(request).catch(() => null))) break;
        kept.push(request.callId);
      }
      await server.cutPower();
      await server.set({ failsIn: 0 }).start();
    }
    assert.ok(kept.length > 32);
    assert.deepEqual(
      await storedIds(server).then((ids) => kept.filter((id) => !ids.includes(id))),
      [],
    );
    assert.equal(await server.sql("PRAGMA integrity_check"), "ok");
  },
);

test("the test would fail if the sync were turned off", onlySqlite, async (t) => {
  const server = await new FaultyPsapd().set({ hasPlatters: true }).startDuring(t);

  server.set({ ignoresSyncs: true });
  await assert.rejects(
    assertSurvives(server, () => server.cutPower(), 1),
    /acknowledged calls are lost/,
  );
});

test("after SIGTERM, the calls that were stored are exactly those that were answered", async (t) => {
  const server = await Psapd.during(t);
  const acknowledged = await acknowledgedAround(server, () => server.stop(), 50);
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
