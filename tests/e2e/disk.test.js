// A disk that is full, or fails.
import assert from "node:assert/strict";
import { test } from "node:test";
import { FaultyPsapd, alarmsOf } from "../support/faults.js";
import { Request, call } from "../support/messages.js";
import { Psapd, eventually, run, onlySqlite } from "../support/server.js";

const textCall = (size) => new Request({ type: "text/plain", body: "help ".repeat(size / 5) });
const readiness = async (server) => (await server.fetch("GET", "/readyz")).status;
const recovery = (server) => eventually("recovery", async () => (await readiness(server)) === 200);

async function assertTurnsAway(t, server, response) {
  assert.deepEqual([response.status, response.header("Retry-After")], [500, "2"]);
  assert.equal(await readiness(server), 503);
  assert.equal((await server.send(new Request({ method: "OPTIONS" }))).status, 503);
  assert.deepEqual(await alarmsOf(t, server), ["storage"]);
}

/** After a failed sync, only a restart helps. */
async function mend(server) {
  const hasFailedSync = server.read("failedSyncs") > 0;

  server.set({ failsIn: 0, failedSyncs: 0 });
  if (!hasFailedSync) return recovery(server);
  assert.equal((await server.send(call())).status, 500);
  await server.stop();
  await server.start();
}

for (const [fault, isFull] of [
  ["a full disk", true],
  ["an I/O error", false],
]) {
  test(
    `${fault} at each write and sync of a call in turn loses none with a 200`,
    onlySqlite,
    async (t) => {
      const server = await new FaultyPsapd().set({ hasPlatters: true, isFull }).startDuring(t);
      const kept = [];
      let failedSyncs = 0;

      for (let point = 1; ; point++) {
        const [before, request] = [call(), textCall(100_000)];
        await server.place(before);
        server.set({ failsIn: point });
        const response = await server.send(request);
        kept.push(before, ...(response.status === 200 ? [request] : []));
        if (response.status === 200) break;
        await assertTurnsAway(t, server, response);
        failedSyncs += server.read("failedSyncs");
        await mend(server);
      }
      server.set({ failsIn: 0 });
      await server.cutPower();
      await server.start();
      assert.ok(server.read("failedWrites") > 0 && failedSyncs > 0);
      for (const request of kept) assert.equal((await server.callsOf(request)).length, 1);
    },
  );
}

test(
  "a checkpoint that fails stops the calls too, and the queue stays in view",
  onlySqlite,
  async (t) => {
    const server = await new FaultyPsapd().set({ isFull: true, sparesLog: true }).startDuring(t);
    let [response, accepted] = [null, 0];

    server.set({ failsIn: 100 });
    while ((response = await server.send(textCall(1_000_000))).status === 200) accepted++;
    await assertTurnsAway(t, server, response);

    await server.kill();
    await server.start();
    await assertTurnsAway(t, server, await server.send(call()));
    assert.equal((await server.get("/incidents?state=open")).items.length, accepted);
    await mend(server);
    await server.place(call());
  },
);

test(
  "when the system really refuses the writes, a call that got a 500 leaves nothing",
  onlySqlite,
  async (t) => {
    const server = await Psapd.during(t);
    const limitFiles = (size) =>
      run("prlimit", [`--pid=${server.process.pid}`, `--fsize=${size}:`]);
    const refused = call();

    await limitFiles(1);
    await assertTurnsAway(t, server, await server.send(refused));
    await limitFiles("unlimited");
    await recovery(server);
    assert.deepEqual(await server.callsOf(refused), []);
    await server.place(refused);
  },
);
