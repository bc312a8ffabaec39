import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { Psapd, onSqlite } from "../support/server.js";

const UNGUARDED = onSqlite
  ? "DROP TRIGGER audit_is_not_changed; DROP TRIGGER audit_is_not_removed;"
  : "ALTER TABLE audit DISABLE TRIGGER USER;";

async function withEntries(t) {
  const server = await Psapd.during(t);
  for (const name of ["a", "b", "c"])
    await server.api("POST", "/queues", { name, description: "Zürich" });
  return server;
}

async function tamper(server, statement) {
  await server.stop();
  await server.sql(statement);
  await server.start();
}

test("the chain follows the manual's recipe, and the database refuses to change it", async (t) => {
  const server = await withEntries(t);
  let previous = "";

  for (const { id, at, actor, action, subject, detail, hash } of (
    await server.all("/audit?limit=2")
  ).reverse()) {
    const fields = [previous, id, at, actor, action, subject, detail].map(
      (field) => `${field ?? ""}\0`,
    );
    previous = createHash("sha256").update(fields.join("")).digest("hex");
    assert.equal(hash, previous);
  }
  assert.deepEqual(await server.get("/audit/verify"), {
    sound: true,
    fault: null,
    entries: 4,
    hash: previous,
  });
  assert.equal((await server.get("/audit?action=queue.create&subject=b")).items.length, 1);
  for (const statement of ["UPDATE audit SET actor = 'x'", "DELETE FROM audit"]) {
    assert.match((await server.trySql(statement)).stderr, /append-only/);
  }
});

for (const [deed, statement, fault] of [
  ["an altered entry", "UPDATE audit SET actor = 'x' WHERE id = 2", "Entry 2 was altered."],
  ["a hash that was cleared", "UPDATE audit SET hash = NULL WHERE id = 2", "Entry 2 was altered."],
  ["a removed entry", "DELETE FROM audit WHERE id = 3", "Entry 3 was removed."],
  ["a removed first entry", "DELETE FROM audit WHERE id = 1", "Entry 1 was removed."],
  ["a removed last entry", "DELETE FROM audit WHERE id = 4", "Entry 4 was removed."],
]) {
  test(`psapctl audit verify finds ${deed}, also once the log has gone on`, async (t) => {
    const server = await withEntries(t);

    await tamper(server, UNGUARDED + statement);
    assert.equal((await server.get("/audit/verify")).fault, fault);
    await server.api("DELETE", "/queues/a");
    const { code, stdout } = await server.ctl(["audit", "verify"]);
    assert.ok(code === 1 && stdout.includes(fault), stdout);
  });
}

test("a chain that was computed anew is found by a hash that was kept elsewhere", async (t) => {
  const server = await withEntries(t);
  const { hash } = await server.get("/audit/verify");

  assert.equal((await server.ctl(["audit", "verify", "--hash", hash])).code, 0);
  await tamper(
    server,
    `${UNGUARDED} UPDATE audit SET actor = 'x', hash = NULL; UPDATE audit_end SET id = 0, hash = ''`,
  );
  assert.equal((await server.get("/audit/verify")).sound, true);
  assert.match((await server.ctl(["audit", "verify", "--hash", hash])).stdout, /written anew/);
});
