// The databases of tests/databases, which earlier versions wrote, open whole.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { EventStream } from "../support/events.js";
import { Alert, call } from "../support/messages.js";
import { Psapd, TOP, onlySqlite } from "../support/server.js";

const FOLDER = join(TOP, "tests/databases");
const names = readdirSync(FOLDER).flatMap((file) => file.match(/^(.*)\.db\.gz$/)?.[1] ?? []);

/** `now` with only the keys that `then` has: later versions may add more. */
function asThen(now, then) {
  if (Array.isArray(now) && Array.isArray(then)) return now.map((each, i) => asThen(each, then[i]));
  if (!now || !then || typeof then !== "object") return now;
  return Object.fromEntries(Object.keys(then).map((key) => [key, asThen(now[key], then[key])]));
}

test("the first schema is among them", () => assert.ok(names.includes("schema-1")));

for (const name of names) {
  test(
    `${name} shows what it did, is searched, and takes calls for its incidents`,
    onlySqlite,
    async (t) => {
      const { token, alert, request, shown } = JSON.parse(
        readFileSync(join(FOLDER, `${name}.json`)),
      );
      const server = Object.assign(new Psapd(), { token });
      const idsAt = async (path) => (await server.get(path)).items.map(({ id }) => id);

      mkdirSync(dirname(server.databasePath), { mode: 0o700 });
      writeFileSync(server.databasePath, gunzipSync(readFileSync(join(FOLDER, `${name}.db.gz`))));
      await server.startDuring(t);
      for (const [path, then] of Object.entries(shown)) {
        assert.deepEqual(asThen(await server.get(path), then), then, path);
      }
      assert.equal(await (await server.fetch("GET", "/api/v1/calls/1/raw")).text(), request);
      assert.deepEqual(await idsAt("/calls?q=flussig"), [2, 1]);
      assert.deepEqual(await idsAt("/incidents?q=keyholder"), [2]);
      assert.deepEqual(await idsAt(`/incidents?sender=${alert.sender}`), [1]);
      assert.equal(
        (await server.ctl(["audit", "verify"], { env: { PSAPD_TOKEN: token } })).code,
        0,
      );

      const events = await EventStream.during(t, server, { headers: { "Last-Event-ID": "0" } });
      assert.equal((await events.next()).data.title, alert.event);
      const { id, cancelled } = await server.raise(call(new Alert(alert).follow("Cancel")));
      assert.deepEqual([id, cancelled], [1, true]);
      await server.api("POST", "/session", { name: "night", password: "only in a test" }, null);
      assert.equal(await server.sql("PRAGMA integrity_check"), "ok");
    },
  );
}
