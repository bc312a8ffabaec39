import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Alert, Request, call, multipart, part } from "../support/messages.js";
import { Psapd, eventually, onSqlite } from "../support/server.js";

const THREE_DAYS = 3 * 24 * 3600 * 1000;
const act = (server, id, action, body) => server.api("POST", `/incidents/${id}/${action}`, body);
const close = (server, id) => act(server, id, "close", { outcome: "dispatched" });
const ids = async (server, list) => (await server.all(`/${list}?`)).map(({ id }) => id).reverse();

async function age(server) {
  const columns = {
    incidents: ["closed", "last_call"],
    calls: ["received"],
    timeline: ["at"],
    events: ["at"],
  };
  const updates = Object.entries(columns).flatMap(([table, names]) =>
    names.map((name) => `UPDATE ${table} SET ${name} = ${name} - ${THREE_DAYS};`),
  );
  await server.stop();
  await server.sql(updates.join(""));
  await server.start();
}

test("old closed incidents go with all their personal data, and nothing else does", async (t) => {
  const server = await Psapd.during(t);
  const personal = new Alert({ event: "Zwieback", sender: "sip:zwieback@example.org" });
  const open = await server.raise(call());
  const noted = await server.raise(call());
  const merged = await server.raise(call(new Alert({ event: "Zwieback too" })));
  const flood = await server.raise(call(personal));

  await server.sendAll(Array.from({ length: 150 }, () => call(personal)));
  await server.place(call(new Alert({ event: "Zwieback drill", status: "Test" })));
  await act(server, merged.id, "merge", { into: flood.id });
  await act(server, flood.id, "notes", { text: "Mrs Zwieback is safe" });
  await close(server, noted.id);
  await close(server, flood.id);
  await age(server);
  assert.deepEqual(await server.get("/retention"), { days: null });

  const young = await server.raise(call());
  await close(server, young.id);
  await act(server, noted.id, "notes", { text: "Asked about today" });
  assert.equal((await ids(server, "incidents")).length, 5);
  await server.api("PUT", "/retention", { days: 2 });

  const dangling = "SELECT count(*) FROM marks WHERE call_id NOT IN (SELECT id FROM calls)";
  await eventually("the removal", async () => (await ids(server, "calls")).length === 3);
  await eventually("the tidying", async () => (await server.sql(dangling)) === "0");
  assert.deepEqual(await ids(server, "incidents"), [open.id, noted.id, young.id]);
  assert.deepEqual(
    (await server.get("/audit?action=incident.remove")).items.map((each) => each.subject),
    [`${flood.id}`],
  );
  assert.equal((await server.get("/calls?q=leak")).items.length, 3);

  if (!onSqlite) return assert.doesNotMatch(await server.dump(), /wieback/i);

  const files = () =>
    ["", "-wal"].map((suffix) => readFileSync(server.databasePath + suffix, "latin1"));
  await eventually("the files to be clean", () => !/wieback/i.test(files().join()));
  await server.stop();
  assert.equal(
    await server.sql(
      "INSERT INTO call_words (call_words, rank) VALUES ('integrity-check', 1); PRAGMA integrity_check",
    ),
    "ok",
  );
  await server.start();
});

test("a request's bytes stay for as long as one of its alerts does", async (t) => {
  const server = await Psapd.during(t);
  const parts = [1, 2, 3].map(() => part("application/cap+xml", new Alert()));
  const request = new Request({ type: "multipart/mixed;boundary=next", body: multipart(parts) });

  await server.send(request);
  await close(server, 1);
  await age(server);
  await server.api("PUT", "/retention", { days: 1 });
  await eventually("the removal", async () => (await ids(server, "calls")).length === 2);
  assert.deepEqual(
    (await server.callsOf(request)).map((each) => each.part_of),
    [2, null],
  );
  assert.equal(
    await (await server.fetch("GET", "/api/v1/calls/3/raw")).text(),
    `${request.wire()}`,
  );
});

test("an incident stays while the outbox has a notice of it", async (t) => {
  const server = await Psapd.during(t);
  for (const { id } of [await server.raise(call()), await server.raise(call())])
    await close(server, id);

  await server.sql(
    "INSERT INTO outbox VALUES (1, 'cad', 1, 'msg', 'incident.opened', 1, 0, NULL, 1, 0, '{}')",
  );
  await age(server);
  await server.api("PUT", "/retention", { days: 1 });
  await eventually("the removal", async () => (await ids(server, "calls")).length === 1);
  assert.deepEqual(await ids(server, "incidents"), [1]);
});

test("retention takes whole days or null, and nothing else", async (t) => {
  const server = await Psapd.during(t);

  for (const body of [{}, { days: 0 }, { days: "30" }, { days: 1.5 }]) {
    assert.equal((await server.ask("PUT", "/retention", body)).status, 422);
  }
  assert.deepEqual(await server.api("PUT", "/retention", { days: null }), { days: null });
});
