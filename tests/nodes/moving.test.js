// psapctl move-database.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { after, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, Request, call } from "../support/messages.js";
import { nodesOn, schemaIn } from "../support/nodes.js";
import { deadUri, incidentOnce } from "../support/peers.js";
import { Cluster, psql } from "../support/postgresql.js";
import { Psapd, psapd } from "../support/server.js";

const cluster = await Cluster.during({ after });
const onSqlite = (t) => Psapd.during(t, { server: { database: "" } });
const LISTS = [
  "calls",
  "incidents",
  "incidents/2/timeline",
  "users",
  "tokens",
  "senders",
  "queues",
];
const everything = (server) => Promise.all(LISTS.map((list) => server.all(`/${list}?limit=500`)));

test("an installation arrives whole, and goes on where it was", async (t) => {
  const server = await onSqlite(t);
  const alert = new Alert({ event: "Überfall" });
  const binary = new Request({ type: "image/x-junk", body: Buffer.from([0, 255, 92, 10]) });

  await server.sendAll([call(alert), ...Array.from({ length: 250 }, () => call())]);
  const refused = await server.place(binary, 415);
  await server.api("POST", "/senders", { identity: "mill", lat: 47.123456789, lon: -8 });
  await server.api("POST", "/queues", { name: "gone" });
  await server.api("DELETE", "/queues/gone");
  await server.api("POST", "/incidents/2/notes", { text: "Keyholder rang" });
  await server.api("POST", "/incidents/3/transfer", { uri: deadUri() });
  await incidentOnce(server, 3, ({ transfer }) => transfer.failure);
  await server.api("PATCH", "/plugins/transport-sip", { options: { idle_timeout: "7m" } });
  const [before, audit] = [await everything(server), await server.get("/audit/verify")];

  server.sections.server.database = await schemaIn(cluster);
  assert.match((await server.ctl(["move-database"])).stderr, /psapd/);
  await server.stop();
  assert.match((await psapd(["--config", server.writeConfig()])).stderr, /psapctl move-database/);
  const { code, stdout, stderr } = await server.ctl(["move-database"]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^calls +252 rows, counted in both$/m);
  assert.ok(existsSync(`${server.databasePath}.moved`));

  await server.start();
  assert.deepEqual(await everything(server), before);
  const raw = await server.fetch("GET", `/api/v1/calls/${refused.id}/raw`);
  assert.deepEqual(Buffer.from(await raw.arrayBuffer()), binary.wire());
  assert.equal((await server.get(`/audit/verify?hash=${audit.hash}`)).sound, true);
  assert.equal((await server.get("/incidents?q=keyholder")).items[0].id, 2);
  assert.equal((await server.get("/calls?q=uberf")).items[0].id, 1);
  assert.equal((await server.get("/outbox")).items.length, 1);
  assert.match(JSON.stringify(await server.get("/plugins/transport-sip")), /"7m"/);
  await server.api("POST", "/queues", { name: "new" });
  assert.equal(await server.sql("SELECT id FROM queues WHERE name = 'new'"), "3");

  const events = await EventStream.during(t, server, { headers: { "Last-Event-ID": "0" } });
  assert.equal((await events.next()).data.title, "Überfall");
  const { id, cancelled } = await server.raise(call(alert.follow("Cancel")));
  assert.deepEqual([id, cancelled, (await server.raise(call())).id], [1, true, 252]);
  assert.equal((await server.ask("POST", "/backups", {})).status, 409);
});

test("a database that holds a centre, or that fails midway, leaves both as they were", async (t) => {
  const server = await onSqlite(t);
  const [other] = await nodesOn(t, await schemaIn(cluster), { count: 1 });

  await server.place(call());
  await Promise.all([server.stop(), other.stop()]);
  server.sections.server.database = other.database;
  assert.match((await server.ctl(["move-database"])).stderr, /nothing was moved.*holds a centre/);

  await psql(other.database, "DELETE FROM users; ALTER TABLE audit DISABLE TRIGGER USER");
  await psql(other.database, "CREATE RULE lossy AS ON INSERT TO marks DO INSTEAD NOTHING");
  assert.match((await server.ctl(["move-database"])).stderr, /marks has 0 rows instead of 4/);
  assert.equal(await psql(other.database, "SELECT count(*) FROM calls"), "0");

  server.sections.server.database = "";
  await server.start();
  assert.equal(await server.countStored(), 1);
});
