// A property: the same calls, in any order, fall into the same incidents.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, call, circle, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const SEED = Number(process.env.SEED ?? 8876);
const SCENES = 40;
const ORDERS = 5;
const CALLS = 10;

/** Park and Miller's generator. Gives a whole number below `limit`. */
function seeded(seed) {
  let state = seed;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

/** Few enough names, events and places that calls are tied in every way, and sometimes not. */
function inventScene(random) {
  const scene = [];
  const pick = (...choices) => choices[random(choices.length)];

  while (scene.length < CALLS) {
    const type = pick("Alert", "Alert", "Alert", "Update", "Cancel");
    const invented = {
      device: pick("a", "a", "a", "b"),
      identifier: `id-${random(14)}`,
      type,
      follows:
        type === "Alert" ? [] : Array.from({ length: pick(1, 1, 2) }, () => `id-${random(14)}`),
      incidents: pick("", `event-${random(12)}`),
      event: type === "Cancel" ? null : pick("Smoke", "Gas", "Flood"),
      severity: pick("Severe", "Minor"),
      status: pick("Actual", "Actual", "Actual", "Actual", "Exercise"),
    };
    const isDuplicate = scene.length > 0 && random(6) === 0;
    scene.push({ ...(isDuplicate ? pick(...scene) : invented), lat: pick(47, 48) });
  }
  return scene;
}

function shuffled(random, count) {
  const order = [];
  for (let i = 0; i < count; i++) order.splice(random(i + 1), 0, i);
  return order;
}

/** Each round has senders of its own, so that one server can play them all. */
function requestFor({ device, follows, lat, ...fields }, round, index) {
  const sender = `sip:${device}-${round}@example.org`;
  const references = follows.map((name) => `${sender},${name},2026-03-01T10:00:00+01:00`).join(" ");
  return call(new Alert({ ...fields, sender, references }), {
    location: pidf(circle(lat)),
    callId: `${index}@${round}`,
  });
}

async function groupingOf(server, scene, order, round) {
  await server.sendAll(order.map((index) => requestFor(scene[index], round, index)));

  const groups = new Map();
  for (const { incident_id, request } of (await server.get(`/calls?limit=${CALLS}`)).items) {
    groups.set(incident_id, [...(groups.get(incident_id) ?? []), parseInt(request.call_id)]);
  }
  for (const [id, members] of groups) {
    const { call_count, state } = await server.get(`/incidents/${id}`);
    assert.deepEqual([call_count, state], [members.length, "waiting"]);
  }
  return [...groups.values()].map((members) => members.sort().join()).sort();
}

test(`any order of the same calls gives the same grouping (SEED=${SEED})`, async (t) => {
  const server = await Psapd.during(t);
  const random = seeded(SEED);

  for (let number = 0; number < SCENES; number++) {
    const scene = inventScene(random);
    const expected = await groupingOf(server, scene, [...scene.keys()], `${number}`);

    for (let turn = 0; turn < ORDERS; turn++) {
      const order = shuffled(random, CALLS);
      const grouping = await groupingOf(server, scene, order, `${number}-${turn}`);
      assert.deepEqual(grouping, expected, JSON.stringify({ order, grouping, expected, scene }));
    }
  }
  assert.notEqual(await server.sql("SELECT count(*) FROM incidents WHERE merged_into > 0"), "0");
});
