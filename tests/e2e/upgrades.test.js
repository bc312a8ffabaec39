// The databases of tests/databases, which earlier versions wrote, open whole.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { EventStream } from "../support/events.js";
import { Alert, call } from "../support/messages.js";
import { restore } from "../support/postgresql.js";
import { POSTGRESQL, Psapd, TOP, onSqlite } from "../support/server.js";

const FOLDER = join(TOP, "tests/databases");
const EXTENSION = onSqlite ? ".db.gz" : ".sql.gz";
const files = readdirSync(FOLDER).filter((file) => file.endsWith(EXTENSION));
const names = files.map((file) => file.slice(0, -EXTENSION.length));

/** A server that has not been started. */
async function serverOn(name) {
  const content = gunzipSync(readFileSync(join(FOLDER, name + EXTENSION)));

  if (onSqlite) {
    const server = new Psapd();
    mkdirSync(dirname(server.databasePath), { mode: 0o700 });
    writeFileSync(server.databasePath, content);
    return server;
  }
  await restore(POSTGRESQL, content);
  const schema = name.replace("postgresql-", "kept_");
  return new Psapd({ server: { database: `${POSTGRESQL}?options=-csearch_path%3D${schema}` } });
}

/** `now` with only the keys that `then` has: later versions may add more. */
function asThen(now, then) {
  if (Array.isArray(now) && Array.isArray(then)) return now.map((each, i) => asThen(each, then[i]));
  if (!now || !then || typeof then !== "object") return now;
  return Object.fromEntries(Object.keys(then).map((key) => [key, asThen(now[key], then[key])]));
}

test("the first schema is among them", () => {
  assert.ok(names.includes(onSqlite ? "schema-1" : "postgresql-1"));
});

for (const name of names) {
  test(`${name} shows what it did, is searched, and takes calls for its incidents`, async (t) => {
    const { token, alert, request, shown } = JSON.parse(readFileSync(join(FOLDER, `${name}.json`)));
    const server = Object.assign(await serverOn(name), { token });
    const idsAt = async (path) => (await server.get(path)).items.map(({ id }) => id);

    await server.startDuring(t);
    for (const [path, then] of Object.entries(shown)) {
      assert.deepEqual(asThen(await server.get(path), then), then, path);
    }
    assert.equal(await (await server.fetch("GET", "/api/v1/calls/1/raw")).text(), request);
    assert.deepEqual(await idsAt("/calls?q=flussig"), [2, 1]);
    assert.deepEqual(await idsAt("/incidents?q=keyholder"), [2]);
    assert.deepEqual(await idsAt(`/incidents?sender=${alert.sender}`), [1]);
    assert.equal((await server.ctl(["audit", "verify"], { env: { PSAPD_TOKEN: token } })).code, 0);

    const events = await EventStream.during(t, server, { headers: { "Last-Event-ID": "0" } });
    assert.equal((await events.next()).data.title, alert.event);
    const { id, cancelled } = await server.raise(call(new Alert(alert).follow("Cancel")));
    assert.deepEqual([id, cancelled], [1, true]);
    await server.api("POST", "/session", { name: "night", password: "only in a test" }, null);
    if (onSqlite) assert.equal(await server.sql("PRAGMA integrity_check"), "ok");
  });
}
