// Searches among more calls than one batch of the index, or one first look, holds.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, Request, call } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const COUNT = 1300;
const server = new Psapd();
const numbers = Array.from({ length: COUNT }, (_, i) => i + 1);
const wordsOf = (n) => `Überlauf zone${n % 20} pump-${n % 3 ? "east" : "eastern"} n${n}x`;
const senderOf = (n) => `sip:${n % 100 ? n : "busy"}@example.org`;
const requestOf = (n) =>
  new Request({ from: senderOf(n), callId: `id ${n}`, type: "text/plain", body: wordsOf(n) });

before(async () => (await server.start()).sendAll(numbers.map(requestOf)));
after(() => server.stop());

const idsAt = async (path) => (await server.all(`${path}&limit=400`)).map(({ id }) => id);
const newestFirst = (fits) => numbers.filter(fits).reverse();

for (const [query, fits] of [
  ["q=uberl", () => true],
  ["q=zone1", (n) => String(n % 20).startsWith("1")],
  ["q=zone7+pump-easter", (n) => n % 20 === 7 && n % 3 === 0],
  ["q=pump-east+n12", (n) => String(n).startsWith("12")],
  ["q=zone1-pump", (n) => n % 20 === 1],
  ["q=east-pump", () => false],
  ["q=n5x", (n) => n === 5],
  ["q=nowhere", () => false],
  ["sender=sip:busy@example.org", (n) => n % 100 === 0],
  ["sender=sip:busy@example.org&q=eastern", (n) => n % 300 === 0],
]) {
  test(`${query} finds every match once, newest first`, async () => {
    assert.deepEqual(await idsAt(`/calls?${query}`), newestFirst(fits));
    assert.deepEqual(await idsAt(`/incidents?${query}`), newestFirst(fits));
  });
}

test("a call is found at once, before it can have been indexed", async () => {
  const stored = await server.place(call(new Alert({ event: "Überschwemmung" })));

  for (const query of ["q=uberschw", `sender=${stored.sender}`]) {
    assert.deepEqual(await idsAt(`/calls?${query}`), [stored.id]);
  }
  assert.deepEqual(await idsAt("/calls?call_id=id 7"), [7]);
});

test("raised digits and a final sigma count as on every engine", async () => {
  const { id } = await server.place(call(new Alert({ event: "ΟΔΟΣΤΡΩΜΑ 9 n²" })));

  for (const query of ["n²", "ΟΔΟΣ"]) assert.deepEqual(await idsAt(`/calls?q=${query}`), [id]);
});

test("an old incident is found by its newest call, and a merged one by its sender", async () => {
  await server.api("POST", `/incidents/${COUNT}/merge`, { into: 2 });
  assert.deepEqual(await idsAt(`/incidents?q=n${COUNT}x`), [2]);
  assert.equal((await idsAt("/incidents?sender=sip:busy@example.org"))[0], COUNT);
});

test("an opening that is read late shows the incident as it was opened", async (t) => {
  await server.api("POST", "/incidents/1/close", { outcome: "no_action" });
  const events = await EventStream.during(t, server, { headers: { "Last-Event-ID": "0" } });
  const [changed, , untouched] = [await events.next(), await events.next(), await events.next()];

  assert.deepEqual([changed.event, changed.data.state], ["incident.opened", "waiting"]);
  assert.deepEqual(untouched.data, await server.get("/incidents/3"));
});
