// Has a psapd fill a database, and keeps that with what its API showed. For each release, run:
//
//   node tests/databases/make.js
//   node tests/support/on-postgresql.js node tests/databases/make.js
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Alert, Request, call } from "../support/messages.js";
import { Psapd, onSqlite } from "../support/server.js";

const server = await new Psapd().start();
const alert = new Alert({ event: "Flüssiggas leak" });
const requests = [
  call(alert),
  call(alert),
  call(new Alert({ event: "Burglary" })),
  call(new Alert({ event: "Fall" })),
  call(new Alert({ status: "Test" })),
  new Request({ type: "image/x-junk", body: "refused" }),
];

/** An older psapd lacks some routes. */
async function ask(method, path, body) {
  const response = await server.fetch(method, `/api/v1${path}`, { body });
  return response.ok ? response.json() : undefined;
}

for (const request of requests) await server.send(request);
await ask("POST", "/users", { name: "night", password: "only in a test", role: "call_taker" });
await ask("POST", "/senders", { identity: "sip:mill@example.org", name: "Mill", lat: 47, lon: 8 });
await ask("POST", "/queues", { name: "medical" });
await ask("POST", "/centres", { name: "North", uri: "sip:sos@north.example.org" });
await ask("POST", "/incidents/2/notes", { text: "Keyholder rang back" });
await ask("POST", "/incidents/2/close", { outcome: "false_alarm" });
await ask("POST", "/incidents/3/priority", { priority: 3, reason: "Carer is there" });

const shown = {};
const lists = "calls incidents incidents/2/timeline users senders queues centres audit".split(" ");
for (const list of lists) shown[`/${list}`] = await ask("GET", `/${list}`);
await server.stop();

const kept = { token: server.token, alert, request: String(requests[0].wire()), shown };
const write = (file, content) => writeFileSync(new URL(file, import.meta.url), content);

function keep(name, extension, content) {
  write(`${name}.${extension}.gz`, gzipSync(content));
  write(`${name}.json`, `${JSON.stringify(kept)}\n`);
}

if (onSqlite) {
  const version = await server.sql("PRAGMA user_version");
  keep(`schema-${version}`, "db", readFileSync(server.databasePath));
} else {
  const version = await server.sql("SELECT last FROM counters WHERE name = 'schema'");
  const schema = await server.sql("SELECT current_schema()");

  // Without the commands for psql, which older ones do not know.
  const dump = (await server.dump()).replace(/^\\(un)?restrict .*/gm, "");
  keep(`postgresql-${version}`, "sql", dump.replaceAll(schema, `kept_${version}`));
}
