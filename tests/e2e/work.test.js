// What call takers and supervisors do to incidents.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, LAT, LON, call, circle, civic, pidf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";

const server = new Psapd();
let day, night, lead;

before(async () => {
  await server.start();
  day = await server.addUser("day");
  night = await server.addUser("night");
  lead = await server.addUser("lead", "supervisor");
});
after(() => server.stop());

const raise = (alert, options) => server.raise(call(alert, options));
const fresh = (incident) => server.get(`/incidents/${incident.id}`);
const attempt = (user, incident, action, body = {}) =>
  server.ask("POST", `/incidents/${incident.id}/${action}`, body, user.token);
const statusOf = async (...args) => (await attempt(...args)).status;

async function act(...args) {
  const { status, json } = await attempt(...args);
  assert.equal(status, 200, json.detail);
  return json;
}

test("of many who claim at once, exactly one wins", async () => {
  const incident = await raise();
  const users = [day, night, lead];
  const statuses = await Promise.all(users.map((user) => statusOf(user, incident, "claim")));

  assert.deepEqual([...statuses].sort(), [200, 409, 409]);
  assert.equal((await fresh(incident)).owner, users[statuses.indexOf(200)].name);
});

test("what one holds, no other may touch until a supervisor takes over", async () => {
  const incident = await act(day, await raise(), "claim");
  const body = {
    text: "x",
    outcome: "no_action",
    priority: 2,
    reason: "x",
    address: "x",
    into: (await raise()).id,
    call_ids: [1],
  };

  for (const action of [
    "claim",
    "release",
    "notes",
    "close",
    "priority",
    "location",
    "merge",
    "split",
  ]) {
    const { status, json } = await attempt(night, incident, action, body);
    assert.deepEqual([status, json.detail], [409, `day has incident ${incident.id}.`], action);
  }
  assert.deepEqual(await fresh(incident), incident);
  assert.equal((await act(lead, incident, "take-over")).owner, "lead");
});

test("every step is on the timeline with who and when, in the audit log, and an event", async (t) => {
  const incident = await raise();
  const events = await EventStream.during(t, server);
  const steps = [
    [day, "claim", {}, "claimed"],
    [day, "notes", { text: "Called the site.\nNo answer." }, "note"],
    [day, "priority", { priority: 3, reason: "Valve shut" }, "priority"],
    [day, "location", { lat: 47.5, lon: 8.5, radius_m: 20, address: "Rear gate" }, "location"],
    [day, "release", {}, "released"],
    [night, "close", { outcome: "dispatched" }, "closed"],
    [lead, "reopen", {}, "reopened"],
  ];
  for (const [user, action, body] of steps) {
    const changed = await act(user, incident, action, body);
    assert.deepEqual((await events.next()).data, changed);
  }

  const [opened, ...timeline] = await server.all(`/incidents/${incident.id}/timeline?limit=3`);
  assert.deepEqual(
    timeline.map(({ actor, kind }) => [actor, kind]),
    steps.map(([{ name }, , , kind]) => [name, kind]),
  );
  assert.deepEqual(
    [opened.actor, opened.at, timeline[2].text],
    [null, incident.opened, "Lowered from 1 to 3: Valve shut"],
  );
  assert.equal(
    await server.sql(
      `SELECT actor, action FROM audit WHERE subject = '${incident.id}' ORDER BY id`,
    ),
    steps.map(([{ name }, , , kind]) => `${name}|incident.${kind}`).join("\n"),
  );
});

test("bad input names its field and changes nothing", async () => {
  const incident = await raise();
  const mistakes = [
    ["notes", { text: "  " }, /"text" is required/],
    ["close", { outcome: "solved" }, /one of: dispatched, false_alarm/],
    ["priority", { priority: 6 }, /from 1 to 5/],
    ["priority", { priority: 2 }, /"reason" is required/],
    ["location", { lat: 91, lon: 0 }, /"lat" must be a number from -90 to 90/],
    ["location", { lat: 1, address: "x" }, /both "lat" and "lon"/],
    ["shelve", { duration_s: 60 }, /"reason" is required/],
    ["merge", { into: 99999 }, /names no incident/],
    ["split", { call_ids: [1, 1] }, /different calls/],
  ];
  for (const [action, body, detail] of mistakes) {
    const { status, json } = await attempt(lead, incident, action, body);
    assert.equal(status, 422, action);
    assert.match(json.detail, detail);
  }
  assert.deepEqual(await fresh(incident), incident);
});

test("a corrected location outlasts the sender's", async () => {
  const alert = new Alert();
  await act(day, await raise(alert), "location", { address: "Rear gate" });
  const { location } = await raise(alert.follow("Update"));
  assert.deepEqual(
    [location.source, location.address, location.provided_by],
    ["call_taker", "Rear gate", "day"],
  );
});

test("an incident is not closed, lowered or shelved over news that was not seen", async () => {
  const alert = new Alert();
  const closing = ({ news_call_id }) => ({ outcome: "false_alarm", news_call_id });
  const seen = await raise(alert);
  const current = await raise(alert.follow("Update"));
  await raise(alert);

  for (const action of ["close", "priority", "shelve"]) {
    const body = { ...closing(seen), priority: 5, duration_s: 60, reason: "x" };
    assert.equal(await statusOf(lead, seen, action, body), 409, action);
  }
  assert.equal(await statusOf(day, seen, "close", closing(current)), 200);
  assert.equal(await statusOf(day, seen, "claim"), 409);
});

test("take next gives each the most urgent that waits: exercises last, the shelved never", async (t) => {
  const own = await Psapd.during(t);
  const chatter = new Alert();
  for (const alert of [
    new Alert({ severity: "Minor" }),
    chatter,
    chatter,
    new Alert({ status: "Exercise" }),
    new Alert(),
  ])
    await own.place(call(alert));
  await own.api("POST", "/incidents/2/shelve", { duration_s: 3600, reason: "Known" });

  const taken = [];
  for (let i = 0; i < 4; i++) taken.push((await own.api("POST", "/incidents/next", {}))?.id);
  assert.deepEqual(taken, [4, 1, 3, undefined]);
});

test("only a repeating alarm is shelved, and it returns when its time is up", async (t) => {
  const alert = new Alert();
  const shelving = { duration_s: 1, reason: "Engineer on site" };
  assert.equal(await statusOf(lead, await raise(alert), "shelve", shelving), 409);

  const incident = await raise(alert);
  const events = await EventStream.during(t, server);
  assert.equal((await act(lead, incident, "shelve", shelving)).shelved_reason, "Engineer on site");
  const { data } = await events.next(
    (event) => event.data.id === incident.id && !event.data.shelved_until,
  );
  assert.equal(data.state, "waiting");
});

test("a claim returns to the queue when its owner's console has gone, and not while it is there", async (t) => {
  const own = await Psapd.during(t, { http: { claim_timeout: "6s" } });
  const claimBy = async ({ token }) =>
    own.api("POST", `/incidents/${(await own.raise(call())).id}/claim`, {}, token);
  const [stays, leaves] = [await own.addUser("stays"), await own.addUser("leaves")];
  await EventStream.during(t, own, { token: stays.token });
  const [kept, dropped] = [await claimBy(stays), await claimBy(leaves)];

  await eventually(
    "the return",
    async () => (await own.get(`/incidents/${dropped.id}`)).state === "waiting",
  );
  assert.equal((await own.get(`/incidents/${dropped.id}`)).abandoned_by, "leaves");
  assert.equal((await own.get(`/incidents/${kept.id}`)).owner, "stays");
  assert.equal((await own.api("POST", `/incidents/${dropped.id}/claim`, {})).abandoned_by, null);
});

test("open incidents nearby, or at the same address, are offered as related", async () => {
  const place = (lat, lon = LON) => ({ location: pidf(circle(lat, lon)) });
  const address = { location: pidf(civic({ RD: "Mill Lane", HNO: "4" })) };
  const related = async ({ id }) =>
    (await server.get(`/incidents/${id}/related`)).items.map((each) => each.id);
  const [centre, near] = [
    await raise(new Alert(), place(60)),
    await raise(new Alert(), place(60, LON + 0.008)),
  ];
  const [upstairs, downstairs] = [
    await raise(new Alert(), address),
    await raise(new Alert(), address),
  ];

  await raise(new Alert(), place(60.004, LON + 0.008));
  await raise(new Alert({ status: "Exercise" }), place(60));
  await act(day, await raise(new Alert(), place(60)), "close", { outcome: "no_action" });
  assert.deepEqual([await related(centre), await related(upstairs)], [[near.id], [downstairs.id]]);
});

test("a merge moves calls and claim to the survivor, where later updates follow", async () => {
  const alert = new Alert({ event: "Fire" });
  const survivor = await raise(new Alert({ severity: "Minor" }));
  const other = await act(day, await raise(alert), "claim");
  const merged = await act(day, other, "merge", { into: survivor.id });

  assert.deepEqual(
    [merged.id, merged.call_count, merged.owner, merged.priority, merged.title],
    [survivor.id, 2, "day", 1, "Fire"],
  );
  assert.equal((await fresh(other)).merged_into, survivor.id);
  assert.equal(await statusOf(day, other, "reopen"), 409);
  assert.equal((await raise(alert.follow("Update"))).id, survivor.id);
  assert.equal(
    await statusOf(day, await raise(new Alert({ status: "Exercise" })), "merge", {
      into: survivor.id,
    }),
    409,
  );
});

test("after a merge, one sender's Cancel does not cancel the other's alarm", async () => {
  const alert = new Alert();
  const survivor = await raise(alert);
  await act(day, await raise(), "merge", { into: survivor.id });
  assert.equal((await raise(alert.follow("Cancel"))).cancelled, false);
});

test("a split gives each side what its own calls say, and no call joins them again", async () => {
  const alert = new Alert({ severity: "Minor" });
  const other = new Alert({ sender: alert.sender, incidents: alert.incidents, event: "Fire" });
  await raise(alert);
  const moved = await server.place(call(other, { location: pidf(circle(48)) }));
  const whole = { id: moved.incident_id };
  assert.equal(await statusOf(day, whole, "split", { call_ids: [moved.id, moved.id - 1] }), 409);

  const splitOff = await act(day, whole, "split", { call_ids: [moved.id] });
  const summary = ({ title, location, call_count }) => [title, location.lat, call_count];
  assert.deepEqual(
    [summary(await fresh(whole)), summary(splitOff)],
    [
      ["Gas leak", LAT, 1],
      ["Fire", 48, 1],
    ],
  );

  assert.equal((await raise(alert.follow("Update", { incidents: alert.incidents }))).id, whole.id);
  assert.equal((await raise(other.follow("Update"))).id, splitOff.id);
});

test("what stays after a split keeps its latest location", async () => {
  const alert = new Alert();
  await raise(alert);
  const other = await server.place(
    call(new Alert({ sender: alert.sender, incidents: alert.incidents, severity: "Minor" })),
  );
  const whole = await raise(alert, { location: pidf(circle(43)) });
  await act(day, whole, "split", { call_ids: [other.id] });
  assert.equal((await fresh(whole)).location.lat, 43);
});

test("the history finds an incident by what a call taker wrote", async () => {
  const incident = await act(day, await raise(), "notes", { text: "Zebra on the road" });
  assert.deepEqual((await server.get("/incidents?q=zebra")).items, [incident]);
});
