// How calls become incidents.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import {
  Alert,
  LAT,
  Request,
  call,
  circle,
  civic,
  codesOf,
  pidf,
  unique,
} from "../support/messages.js";
import { Psapd } from "../support/server.js";

const PROXY = "127.0.0.77";

const server = new Psapd({
  server: { plugins: "transport-sip, validate-cap, identity-asserted" },
  "identity-asserted": { trusted_peers: PROXY },
});
before(() => server.start());
after(() => server.stop());

const MILD = { urgency: "Future", severity: "Minor", certainty: "Possible" };
const STRANGER = { from: "sip:stranger@example.net" };

const at = (lat) => ({ location: pidf(circle(lat)) });
const raise = (alert, options) => server.raise(call(alert, options));
const fresh = (incident) => server.get(`/incidents/${incident.id}`);
const act = (incident, action, body = {}) =>
  server.api("POST", `/incidents/${incident.id}/${action}`, body);
const close = (incident) => act(incident, "close", { outcome: "no_action" });
const kindsOf = async (incident) =>
  (await server.all(`/incidents/${incident.id}/timeline?`)).map(({ kind }) => kind);

/** The same event again, under a new identifier. */
const again = (alert, fields) =>
  new Alert({ ...alert, identifier: unique(), incidents: unique(), ...fields });

async function throughProxy(request) {
  const connection = await server.connect({ localAddress: PROXY });
  assert.equal((await connection.ask(request)).status, 200);
  connection.close();
  return (await server.callsOf(request))[0];
}

test("priority follows severity, urgency and certainty, and says why", async () => {
  const table = [
    ["Extreme", "Expected", "Observed", 1, "Extreme threat, action needed soon, observed."],
    ["Severe", "Immediate", "Possible", 2, "Severe threat, action needed now, only possible."],
    ["Moderate", "Expected", "Likely", 3, "Moderate threat, action needed soon, likely."],
    [
      "Moderate",
      "Past",
      "Unknown",
      4,
      "Moderate threat, action no longer needed, certainty unknown.",
    ],
    ["Minor", "Future", "Unlikely", 5, "Minor threat, action needed later, unlikely."],
    ["Dire", "Unknown", "Likely", 2, "Threat of unknown severity, urgency unknown, likely."],
  ];
  for (const [severity, urgency, certainty, ...expected] of table) {
    const { priority, priority_reason } = await raise(new Alert({ severity, urgency, certainty }));
    assert.deepEqual([priority, priority_reason], expected);
  }
});

test("a call with no readable alert is urgent", async () => {
  const damaged = String(new Alert(MILD)).replace("</alert>", "");
  for (const request of [
    call("<other/>"),
    call(damaged),
    new Request({ type: "text/plain", body: "Help" }),
  ]) {
    assert.equal((await server.raise(request)).priority, 2);
  }
});

test("a request that a proxy tries again is one incident, however little of it can be read", async () => {
  const bare = { identifier: "", incidents: "", event: null };
  const byUri = "Call-Info: <https://alerts.example.org/1>;purpose=EmergencyCallData.cap";

  for (const request of [
    call("<other/>"),
    call("<alert"),
    call(new Alert(bare)),
    call(new Alert({ ...bare, type: "Cancel" })),
    new Request({ headers: [byUri] }),
  ]) {
    const { id } = await server.raise(request);
    await server.send(new Request({ ...request, branch: `z9hG4bK${unique()}` }));
    assert.equal((await fresh({ id })).call_count, 2);
    assert.notEqual((await server.raise(new Request({ ...request, callId: unique() }))).id, id);
  }
});

test("the same alert, however it is written, is a duplicate whose location is taken", async () => {
  const alert = new Alert();
  const first = await raise(alert);
  const rewritten = String(alert).replace(/>\s+</g, "><");
  const repeat = await server.place(call(rewritten, { from: alert.sender, ...at(48) }));
  const incident = await fresh(first);

  assert.deepEqual([repeat.disposition, repeat.incident_id], ["duplicate", first.id]);
  assert.deepEqual([incident.call_count, incident.location.lat], [2, 48]);
});

test("a duplicate leaves its incident closed for 10 minutes, and then is a new one", async (t) => {
  const own = await Psapd.during(t);
  const alert = new Alert();
  const first = await own.raise(call(alert));
  const ageFirstCall = async (minutes) => {
    await own.stop();
    await own.sql(`UPDATE calls SET received = received - ${minutes * 60_000} WHERE id = 1`);
    await own.start();
  };

  await own.api("POST", `/incidents/${first.id}/close`, { outcome: "false_alarm" });
  await ageFirstCall(7);
  const echo = await own.raise(call(alert));
  assert.deepEqual([echo.id, echo.state, echo.call_count], [first.id, "closed", 2]);

  await ageFirstCall(3);
  const late = await own.place(call(alert));
  assert.deepEqual([late.disposition, codesOf(late)], ["queued", ["incident.late_repeat"]]);
  assert.notEqual(late.incident_id, first.id);
});

test("a reused identifier or incidents value joins an open incident, and never a closed one", async () => {
  for (const reused of ["identifier", "incidents"]) {
    const alert = new Alert();
    const next = () => again(alert, { event: unique(), [reused]: alert[reused] });
    const first = await raise(alert);

    assert.equal((await raise(next())).id, first.id);
    await close(first);
    assert.notEqual((await raise(next())).id, first.id);
    assert.equal((await fresh(first)).state, "closed");
  }
});

test("a device that reuses everything is heard again after its alarm was cancelled and closed", async () => {
  const alert = new Alert();
  const first = await raise(alert);
  await raise(alert.follow("Cancel", { incidents: alert.incidents }));
  await close(first);

  const second = await raise(new Alert({ ...alert, value: "99" }));
  assert.deepEqual(
    [second.id === first.id, second.state, second.cancelled],
    [false, "waiting", false],
  );
});

test("a reference matches however its time is spelt, but only within its sender", async () => {
  const alert = new Alert();
  const first = await raise(alert);
  for (const sent of ["2026-03-01T09:00:00Z", "yesterday", ""]) {
    const references = `${alert.sender},${alert.identifier},${sent}`;
    assert.equal((await raise(alert.follow("Update", { references }))).id, first.id);
  }
  assert.notEqual(
    (await raise(alert.follow("Update", { sender: "sip:other@example.org" }))).id,
    first.id,
  );
});

test("an update raises the priority; a milder one is on the timeline but lowers nothing", async () => {
  const alert = new Alert(MILD);
  await raise(alert);
  const raised = await raise(alert.follow("Update", { event: "Explosion" }));
  assert.deepEqual([raised.priority, raised.title], [1, "Explosion"]);

  const kept = await raise(alert.follow("Update", { event: "Under control", ...MILD }));
  const { items } = await server.get(`/incidents/${kept.id}/timeline`);
  assert.deepEqual([kept.priority, kept.title], [1, "Under control"]);
  assert.match(items.at(-1).text, /^Kept at 1, though the update is milder/);
});

test("an alert that arrives after its update does not replace it", async () => {
  const alert = new Alert();
  await raise(alert.follow("Update", { event: "Explosion" }), at(48));
  const incident = await raise(alert);
  assert.deepEqual(
    [incident.call_count, incident.title, incident.location.lat],
    [2, "Explosion", 48],
  );
});

test("a Cancel holds for the alert that it names, in either order, and not for the next", async () => {
  const alert = new Alert();
  await raise(alert.follow("Cancel"));
  const cancelled = await raise(alert);
  assert.deepEqual(
    [cancelled.cancelled, cancelled.state, cancelled.title],
    [true, "waiting", "Gas leak"],
  );

  await close(cancelled);
  const revived = await raise(alert.follow("Update"));
  assert.deepEqual(
    [revived.id, revived.cancelled, revived.state, revived.outcome],
    [cancelled.id, false, "waiting", null],
  );
});

test("a Cancel does not reopen a closed incident, or touch the sender's newer one", async () => {
  const alert = new Alert();
  const old = await close(await raise(alert));
  const newer = await raise(again(alert, { incidents: alert.incidents }));
  const cancelled = await raise(alert.follow("Cancel", { incidents: alert.incidents }));

  assert.deepEqual([cancelled.id, cancelled.state, cancelled.cancelled], [old.id, "closed", true]);
  assert.equal((await fresh(newer)).cancelled, false);
});

test("another origin is flagged and may raise, but cannot cancel, retitle or move", async () => {
  const alert = new Alert(MILD);
  const first = await raise(alert);
  const foreign = await server.place(call(alert.follow("Update"), { ...STRANGER, ...at(10) }));
  await raise(alert.follow("Cancel"), STRANGER);
  await raise(alert, { ...STRANGER, ...at(11) });
  const { priority, cancelled, title, location, has_foreign_call } = await fresh(first);

  assert.deepEqual(codesOf(foreign), ["incident.foreign_call"]);
  assert.deepEqual(
    [priority, cancelled, title, location.lat, has_foreign_call],
    [1, false, "Gas leak", LAT, true],
  );
});

test("a stranger's Cancel that comes first does not cancel the real alert", async () => {
  const alert = new Alert();
  await raise(alert.follow("Cancel"), { ...STRANGER, ...at(50) });
  const incident = await raise(alert);
  assert.deepEqual(
    [incident.cancelled, incident.title, incident.location.lat],
    [false, "Gas leak", LAT],
  );
});

test("an identity is believed only from a trusted peer, and a lower level cannot cancel", async () => {
  const alert = new Alert();
  const headers = [`P-Asserted-Identity: "Gas" <${alert.sender}>`];
  const asserted = await throughProxy(
    call(alert, { headers, from: "sip:anonymous@anonymous.invalid" }),
  );
  const claimed = await server.place(call(alert.follow("Cancel"), { headers }));
  const isCancelled = async () => (await fresh({ id: asserted.incident_id })).cancelled;

  assert.deepEqual(
    [asserted.identity.level, asserted.identity.subject],
    ["asserted", alert.sender],
  );
  assert.deepEqual(
    [claimed.identity.level, claimed.identity.checks[0].result],
    ["unverified", "unverified"],
  );
  assert.equal(await isCancelled(), false);
  await throughProxy(call(alert.follow("Cancel"), { headers }));
  assert.equal(await isCancelled(), true);
});

test("a NENA incident identifier joins calls only from a trusted peer", async () => {
  const headers = [
    `Call-Info: <urn:emergency:uid:incidentid:${unique()}:example.org>;purpose=emergency-IncidentId`,
  ];
  const tagged = () => call(new Alert(), { headers });
  const calls = [
    await server.place(tagged()),
    await throughProxy(tagged()),
    await throughProxy(tagged()),
    await server.place(tagged()),
  ];

  assert.equal(calls[1].incident_id, calls[2].incident_id);
  assert.equal(new Set(calls.map(({ incident_id }) => incident_id)).size, 3);
});

test("tests touch no incident, and an exercise never joins a real one", async () => {
  const alert = new Alert();
  const real = await raise(alert);
  for (const status of ["Test", "System", "Draft"]) {
    const stored = await server.place(call(alert.follow("Cancel", { status })));
    assert.deepEqual([stored.disposition, stored.incident_id], ["test", null]);
  }
  const exercise = await raise(
    alert.follow("Cancel", { status: "Exercise", incidents: alert.incidents }),
  );
  assert.deepEqual([exercise.exercise, await fresh(real)], [true, real]);
});

test("a call that ties two incidents merges them, with the claim and the notes", async () => {
  const alert = new Alert();
  const middle = alert.follow("Update");
  const [older, newer] = [await raise(alert), await raise(middle.follow("Update"))];
  await act(newer, "claim");
  await act(newer, "notes", { text: "Crew sent" });
  const survivor = await raise(middle);

  assert.deepEqual([survivor.id, survivor.call_count, survivor.owner], [older.id, 3, "admin"]);
  assert.deepEqual(
    [(await fresh(newer)).state, (await fresh(newer)).merged_into],
    ["closed", older.id],
  );
  assert.equal((await server.all(`/calls?incident_id=${older.id}`)).length, 3);
  assert.ok((await kindsOf(survivor)).includes("note"));
});

test("no call merges what two people hold, and no stranger merges anything", async () => {
  const other = await server.addUser(`taker-${unique()}`);
  for (const isHeld of [true, false]) {
    const one = new Alert();
    const two = again(one, { event: "Flood" });
    const [first, second] = [await raise(one), await raise(two)];
    if (isHeld) {
      await act(first, "claim");
      await server.api("POST", `/incidents/${second.id}/claim`, {}, other.token);
    }
    const both = one.follow("Update", { references: `${one.reference} ${two.reference}` });
    const stored = await server.place(call(both, isHeld ? {} : STRANGER));

    assert.ok(codesOf(stored).includes("incident.also_belongs"));
    assert.deepEqual([stored.incident_id, (await fresh(second)).merged_into], [first.id, null]);
  }
});

test("a flood folds into one incident with a count, and every call is kept", async () => {
  const alert = new Alert();
  const first = await raise(alert);
  await server.sendAll(
    Array.from({ length: 300 }, (_, i) => call(again(alert, { value: String(i) }))),
  );

  assert.equal((await fresh(first)).call_count, 301);
  assert.equal((await server.all(`/calls?incident_id=${first.id}`)).length, 301);
  assert.deepEqual(await kindsOf(first), ["opened"]);
});

test("what is different, graver, elsewhere or from another origin is not folded", async () => {
  const alert = new Alert(MILD);
  const floor = (FLR) => ({ location: pidf(circle() + civic({ FLR })) });
  const incidents = [
    await raise(alert),
    await raise(again(alert, { event: "Flood" })),
    await raise(again(alert, { severity: "Moderate" })),
    await raise(again(alert), at(LAT + 0.0002)),
    await raise(again(alert), floor(1)),
    await raise(again(alert), floor(2)),
    await raise(again(alert), STRANGER),
    await raise(again(alert, { texts: "<senderName>Flat 9</senderName>" })),
    await raise(again(alert, { value: "zone 1" }), { location: null }),
    await raise(again(alert, { value: "zone 2" }), { location: null }),
  ];
  assert.equal(new Set(incidents.map(({ id }) => id)).size, incidents.length);
});

test("a location is not replaced by a worse one", async () => {
  const alert = new Alert();
  const extras = "<area><areaDesc>Town</areaDesc><circle>40,8 5</circle></area>";
  await raise(alert);
  await raise(alert.follow("Update", { extras }), { location: null });
  assert.equal(
    (await raise(alert.follow("Update"), { location: pidf(circle(0, 0)) })).location.lat,
    LAT,
  );
});

test("a shelved alarm stays shelved while it repeats, and anything else brings it back", async () => {
  const alert = new Alert(MILD);
  const shelve = (incident) =>
    act(incident, "shelve", { duration_s: 3600, reason: "Engineer called" });
  await raise(alert);
  const { id } = await shelve(await raise(again(alert)));

  for (const repeat of [alert, again(alert), alert.follow("Cancel"), again(alert)]) {
    assert.ok((await raise(repeat)).shelved_until);
  }
  assert.equal((await raise(again(alert, { event: "Fire" }))).shelved_until, null);

  for (const [news, options] of [
    [alert.follow("Update"), {}],
    [alert, at(48)],
  ]) {
    await shelve({ id });
    const incident = await raise(news, options);
    assert.deepEqual([incident.id, incident.shelved_until], [id, null]);
  }
});

test("a repeat does not undo a person's priority, but news does", async () => {
  const alert = new Alert();
  await act(await raise(alert), "priority", { priority: 4, reason: "Known fault" });
  assert.equal((await raise(again(alert))).priority, 4);
  assert.equal((await raise(alert.follow("Update"))).priority, 1);
});

test("the last of a chain of updates gives the title and place, in every order", async () => {
  for (const order of ["012", "021", "102", "120", "201", "210"]) {
    const chain = [new Alert()];
    chain.push(chain[0].follow("Update"));
    chain.push(chain[1].follow("Update", { event: "People trapped" }));
    let incident;
    for (const index of order) incident = await raise(chain[index], at(41 + Number(index)));
    assert.deepEqual([incident.title, incident.location.lat], ["People trapped", 43], order);
  }
});

test("a lesser alarm of the same event neither moves nor renames the graver one", async () => {
  const fire = new Alert({ event: "Fire" });
  const door = again(fire, { event: "Door open", incidents: fire.incidents, ...MILD });
  await raise(fire);
  await raise(door, at(42));
  const { title, location, call_count } = await raise(door.follow("Update", MILD), at(42));
  assert.deepEqual([title, location.lat, call_count], ["Fire", LAT, 3]);
});

test("an alarm that comes back after a milder update leaves the shelf", async () => {
  const alert = new Alert();
  await raise(alert);
  await act(await raise(alert.follow("Update", MILD)), "shelve", {
    duration_s: 3600,
    reason: "Settled",
  });
  const { shelved_until, title } = await raise(again(alert));
  assert.deepEqual([shelved_until, title], [null, "Gas leak"]);
});

test("an update that says less keeps the address and the position", async () => {
  const alert = new Alert();
  await raise(alert, { location: pidf(circle() + civic({ RD: "Mill Lane" })) });
  await raise(alert.follow("Update"));
  const { location } = await raise(alert.follow("Update"), {
    location: pidf(civic({ country: "CH" })),
  });
  assert.deepEqual([location.address, location.lat], ["Mill Lane", LAT]);
});
