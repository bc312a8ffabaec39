import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { call } from "../support/messages.js";
import { Psapd, scratchFile, scratchFolder, onlySqlite } from "../support/server.js";

const calls = (count) => Array.from({ length: count }, () => call());

test(
  "a backup made while calls arrive is whole, and restores on another machine",
  onlySqlite,
  async (t) => {
    const server = await Psapd.during(t);
    const early = calls(300);
    const file = join(scratchFolder(), "copy.db");
    let isMade = false;

    await server.sendAll(early);
    const making = server.api("POST", "/backups").finally(() => (isMade = true));
    while (!isMade) await server.sendAll(calls(20));
    const { name, size } = await making;
    assert.equal((await server.ctl(["backups", "download", name, file])).code, 0);
    assert.deepEqual([statSync(file).size, statSync(file).mode & 0o777], [size, 0o600]);

    const other = Object.assign(new Psapd(), { token: server.token });
    assert.equal((await other.ctl(["restore", file])).code, 0);
    await other.start();
    t.after(() => other.stop());
    assert.deepEqual(await other.callsOf(early.at(-1)), await server.callsOf(early.at(-1)));
    assert.equal(
      await other.sql("SELECT (SELECT count(*) FROM calls) - count(*) FROM incidents"),
      "0",
    );
    assert.equal((await other.get("/calls?q=leak&limit=1")).items.length, 1);
    assert.equal((await other.get("/audit/verify")).sound, true);
    await other.place(call());
  },
);

test(
  "a restore keeps what it replaces, and refuses a running server and a bad file",
  onlySqlite,
  async (t) => {
    const server = await Psapd.during(t);
    await server.place(call());
    const { name } = await server.api("POST", "/backups");
    const file = join(server.folder, "data/backups", name);
    const restore = (path) => server.ctl(["restore", path]);

    await server.place(call());
    assert.match((await restore(file)).stderr, /another psapd is using/);
    await server.kill();
    const whole = readFileSync(file);
    for (const bad of ["", "not a database", whole.subarray(0, whole.length / 2)]) {
      assert.match((await restore(scratchFile("bad.db", bad))).stderr, /cannot use .*bad.db/);
    }

    const [, kept] = (await restore(file)).stdout.match(/is now in (.*)\.\n/);
    await server.start();
    assert.equal((await server.get("/calls")).items.length, 1);
    assert.equal((await server.raise(call())).id, 3);
    assert.equal((await server.get("/audit?action=backup.restore")).items[0].subject, file);

    await server.stop();
    await restore(join(kept, "psapd.db"));
    await server.start();
    assert.equal((await server.get("/calls")).items.length, 2);
  },
);

test("backups are listed and deleted, and a name leads nowhere else", onlySqlite, async (t) => {
  const server = await Psapd.during(t);
  const made = [await server.api("POST", "/backups"), await server.api("POST", "/backups")];

  assert.deepEqual((await server.get("/backups")).items, made.reverse());
  for (const name of ["..%2Fpsapd.db", "..%2Fadmin.token", "unfinished"]) {
    assert.equal((await server.ask("GET", `/backups/${name}`)).status, 404);
  }
  await server.api("DELETE", `/backups/${made[0].name}`);
  assert.deepEqual((await server.get("/backups")).items, [made[1]]);
});
