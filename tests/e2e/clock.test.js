// The system clock is stepped while psapd runs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { FaultyPsapd } from "../support/faults.js";
import { Alert, call } from "../support/messages.js";
import { Hop, incidentOnce } from "../support/peers.js";
import { eventually, onlySqlite } from "../support/server.js";

const YEAR = 365 * 24 * 3600;
const act = (server, id, action, body) => server.api("POST", `/incidents/${id}/${action}`, body);

async function step(server, seconds) {
  server.set({ clockStep: seconds });
  await eventually("the step to be seen", () => server.log.includes("clock was stepped"));
}

async function shelved(server, seconds) {
  const alert = new Alert();
  await server.place(call(alert));
  const { id } = await server.raise(call(alert));
  return act(server, id, "shelve", { duration_s: seconds, reason: "Being serviced" });
}

for (const [direction, seconds] of [
  ["forward", YEAR],
  ["back", -YEAR],
]) {
  const assertMoved = (after, before) =>
    assert.ok(Math.abs((Date.parse(after) - Date.parse(before)) / 1000 - seconds) < 600);

  test(
    `a step ${direction} keeps sessions, shelvings, waits and every order`,
    onlySqlite,
    async (t) => {
      const server = await new FaultyPsapd().startDuring(t);
      const body = { name: "admin", password: server.password };
      const signIn = await server.fetch("POST", "/api/v1/session", { body, token: null });
      const session = { token: null, headers: { Cookie: signIn.headers.get("Set-Cookie") } };
      const [first, away] = [await server.raise(call()), await shelved(server, 3600)];
      const events = await EventStream.during(t, server, session);

      server.set({ clockStep: seconds });
      assert.equal((await server.fetch("GET", "/api/v1/session", session)).status, 200);
      const last = await server.raise(call());
      const [reset, opened] = [await events.next(), await events.next()];
      assert.deepEqual([reset.event, opened.id - reset.id, opened.data.id], ["reset", 1, last.id]);
      assert.equal((await events.next(() => true)).event, "heartbeat");

      const queue = (await server.get("/incidents?state=open")).items;
      const idsOf = (items) => items.map(({ id }) => id);
      assert.deepEqual(idsOf(queue), idsOf([first, away, last]));
      assert.deepEqual(idsOf((await server.get("/calls")).items), [4, 3, 2, 1]);
      assertMoved(last.opened, first.opened);
      assertMoved(queue[0].waiting_since, first.waiting_since);
      assertMoved(queue[1].shelved_until, away.shelved_until);
    },
  );

  test(`after a step ${direction}, timers run out and retries go on`, onlySqlite, async (t) => {
    const hop = await Hop.during(t, { answer: "503 Down" });
    const server = await new FaultyPsapd({ routing: { hop_timeout: "8s" } }).startDuring(t);
    const { id } = await server.raise(call());

    await act(server, id, "transfer", { uri: `${hop.uri};transport=tcp` });
    await incidentOnce(server, id, ({ transfer }) => transfer.failure);
    const away = await shelved(server, 2);
    await server.api("PATCH", "/plugins/transport-sip", { options: { idle_timeout: "2s" } });
    const idle = await server.connect();

    await step(server, seconds);
    hop.answer = "200 OK";
    await incidentOnce(server, id, ({ outcome }) => outcome === "transferred");
    await incidentOnce(server, away.id, ({ shelved_until }) => shelved_until === null);
    await idle.closed();
  });
}

test(
  "a step forward ends no lease early, and retention does not believe it at once",
  onlySqlite,
  async (t) => {
    let answer;
    const hop = await Hop.during(t, { answer: () => new Promise((resolve) => (answer = resolve)) });
    const server = await new FaultyPsapd({ routing: { hop_timeout: "8s" } }).startDuring(t);
    const [closed, leaving] = [await server.raise(call()), await server.raise(call())];

    await act(server, closed.id, "close", { outcome: "dispatched" });
    await server.api("PUT", "/retention", { days: 30 });
    await act(server, leaving.id, "transfer", { uri: `${hop.uri};transport=tcp` });
    await eventually("the transfer", () => answer);
    await step(server, YEAR);

    // When this has come back, the upkeep has had a round since the step.
    const away = await shelved(server, 1);
    await incidentOnce(server, away.id, ({ shelved_until }) => shelved_until === null);
    assert.equal((await server.get(`/incidents/${closed.id}`)).state, "closed");
    assert.equal((await server.get("/outbox")).items[0].attempts + 1, hop.requests.length);
    hop.answer = "200 OK";
    answer("200 OK");
  },
);
