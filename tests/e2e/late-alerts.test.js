// An alert that comes after the answer updates or merges its incident, and never hides it.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Alert, LAT, call, circle, codesOf, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";
import { Web, callByReference, fetchingSections, locationAt, settled } from "../support/web.js";

let server;
before(async () => {
  server = await new Psapd(await fetchingSections({ intake: { answer_wait: "20ms" } })).start();
});
after(() => server.stop());

const incidentOf = (stored) => server.get(`/incidents/${stored.incident_id}`);
const act = (stored, action, body = {}, token) =>
  server.api("POST", `/incidents/${stored.incident_id}/${action}`, body, token);

/** Places the call. `arrive` then lets its alert come, and resolves to the call and its incident. */
async function announce(t, alert, fields) {
  const { uri, release } = (await Web.during(t)).hold(alert);
  const waiting = await server.place(callByReference(uri, { from: alert.sender, ...fields }));

  async function arrive() {
    release();
    const stored = await settled(server, waiting);
    return { stored, incident: await incidentOf(stored) };
  }
  return { waiting, arrive };
}

test("the call is queued without its alert, which then fills the same incident", async (t) => {
  const alert = new Alert({ severity: "Extreme" });
  const { waiting, arrive } = await announce(t, alert, { from: "sip:hub@example.org" });
  const seen = await incidentOf(waiting);
  assert.deepEqual([seen.title, seen.priority], ["Call whose alert is being fetched", 2]);

  const { stored, incident } = await arrive();
  assert.deepEqual(stored.answer, { status: 200, alert_error: 101 });
  assert.deepEqual(
    [incident.id, incident.title, incident.priority, incident.sender, incident.call_count],
    [seen.id, "Gas leak", 1, alert.sender, 1],
  );

  const unread = { outcome: "no_action", revision: seen.revision };
  assert.equal((await server.ask("POST", `/incidents/${seen.id}/close`, unread)).status, 409);
  const cancel = call(alert.follow("Cancel"), { from: "sip:hub@example.org" });
  const cancelled = await server.raise(cancel);
  assert.deepEqual([cancelled.id, cancelled.cancelled], [seen.id, true]);
});

test("a mild alert does not lower the incident, and a test or an exercise does not end it", async (t) => {
  for (const fields of [{ severity: "Minor" }, { status: "Test" }, { status: "Exercise" }]) {
    const { stored, incident } = await (await announce(t, new Alert(fields))).arrive();

    assert.deepEqual([incident.state, incident.priority, incident.exercise], ["waiting", 2, false]);
    assert.equal(incident.title, fields.status ? `${fields.status}: Gas leak` : "Gas leak");
    assert.deepEqual(codesOf(stored), fields.status ? ["incident.late_drill"] : []);
  }
});

test("a late update joins its alert's incident, and takes its claim and notes along", async (t) => {
  const alert = new Alert();
  const original = await server.raise(call(alert));
  const { waiting, arrive } = await announce(t, alert.follow("Update", { event: "Explosion" }));
  await act(waiting, "claim");
  await act(waiting, "notes", { text: "Ringing back" });

  const { incident } = await arrive();
  assert.deepEqual(
    [incident.id, incident.title, incident.call_count, incident.owner, incident.location.lat],
    [original.id, "Explosion", 2, "admin", LAT],
  );
  assert.equal((await incidentOf(waiting)).merged_into, original.id);
  const { items } = await server.get(`/incidents/${original.id}/timeline`);
  assert.ok(items.some(({ text }) => text === "Ringing back"));
});

test("a late repeat is a duplicate, and a late Cancel cancels", async (t) => {
  const alert = new Alert();
  const original = await server.raise(call(alert));
  const repeat = await (await announce(t, alert)).arrive();
  assert.deepEqual([repeat.stored.disposition, repeat.incident.id], ["duplicate", original.id]);

  const { incident } = await (await announce(t, alert.follow("Cancel"))).arrive();
  assert.deepEqual(
    [incident.id, incident.cancelled, incident.state, incident.call_count],
    [original.id, true, "waiting", 3],
  );
});

test("an alert that was overtaken does not undo what followed it", async (t) => {
  for (const [type, title, cancelled] of [
    ["Update", "Explosion", false],
    ["Cancel", "Gas leak", true],
  ]) {
    const alert = new Alert();
    const { arrive } = await announce(t, alert);
    const later = await server.raise(call(alert.follow(type, cancelled ? {} : { event: title })));
    const { incident } = await arrive();

    assert.deepEqual(
      [incident.id, incident.title, incident.cancelled],
      [later.id, title, cancelled],
    );
  }
});

test("a Cancel that was overtaken cancels the alert that it names, and no newer one", async (t) => {
  const alert = new Alert();
  const early = await announce(t, alert.follow("Cancel"));
  await server.place(call(alert));
  assert.equal((await early.arrive()).incident.cancelled, true);

  const other = new Alert();
  await server.place(call(other));
  const stale = await announce(t, other.follow("Cancel"));
  await server.place(call(other.follow("Update")));
  assert.equal((await stale.arrive()).incident.cancelled, false);
});

test("a stranger's late alert can neither cancel nor move another's incident", async (t) => {
  const alert = new Alert();
  const original = await server.raise(call(alert));
  const stranger = {
    from: "sip:stranger@example.net",
    type: "application/pidf+xml",
    body: pidf(circle(10)),
  };

  for (const type of ["Update", "Cancel"]) {
    const { stored, incident } = await (await announce(t, alert.follow(type), stranger)).arrive();
    assert.deepEqual(
      [incident.id, incident.cancelled, incident.location.lat, incident.title, incident.origin],
      [original.id, false, LAT, "Gas leak", alert.sender],
    );
    assert.ok(codesOf(stored).includes("incident.foreign_call"));
  }
});

test("an alert reopens the incident that was closed without it", async (t) => {
  const { waiting, arrive } = await announce(t, new Alert());

  await act(waiting, "close", { outcome: "no_action" });
  assert.equal((await arrive()).incident.state, "waiting");
});

test("a late update reopens a closed incident, but a late repeat does not vanish into it", async (t) => {
  const alert = new Alert();
  const first = await server.place(call(alert));
  await act(first, "close", { outcome: "dispatched" });

  const repeat = await (await announce(t, alert)).arrive();
  assert.notEqual(repeat.incident.id, first.incident_id);
  assert.deepEqual(
    [repeat.incident.state, codesOf(repeat.stored)],
    ["waiting", ["incident.also_belongs"]],
  );

  const { incident } = await (await announce(t, alert.follow("Update"))).arrive();
  assert.deepEqual([incident.id, incident.state], [first.incident_id, "waiting"]);
});

test("incidents that two people hold are not merged", async (t) => {
  const alert = new Alert();
  const first = await server.place(call(alert));
  const { waiting, arrive } = await announce(t, alert.follow("Update"));
  await act(first, "claim");
  await act(waiting, "claim", {}, (await server.addUser("other")).token);

  const { stored, incident } = await arrive();
  assert.deepEqual(
    [incident.id, codesOf(stored)],
    [waiting.incident_id, ["incident.also_belongs"]],
  );
});

test("a stranger who calls before the alert has come does not get its incident", async (t) => {
  const alert = new Alert();
  const { waiting, arrive } = await announce(t, alert);
  const forged = new Alert({
    sender: alert.sender,
    incidents: alert.incidents,
    event: "Low battery",
  });
  for (const each of [forged, forged.follow("Cancel")]) {
    await server.place(call(each, { from: "sip:stranger@example.net" }));
  }

  const { incident } = await arrive();
  assert.deepEqual(
    [incident.id, incident.title, incident.cancelled],
    [waiting.incident_id, "Gas leak", false],
  );
});

test("neither a lesser alarm nor a stranger's call overtakes a late alert", async (t) => {
  const alert = new Alert();
  const same = { sender: alert.sender, incidents: alert.incidents };
  const lesser = new Alert({ ...same, event: "Low battery", severity: "Minor" });
  const { arrive } = await announce(t, alert);

  await server.place(call(lesser));
  await server.place(call(lesser.follow("Cancel")));
  await server.place(call(alert.follow("Update"), { from: "sip:stranger@example.net" }));
  const { incident } = await arrive();
  assert.equal(incident.cancelled, false);
  assert.equal(incident.priority, 1);

  const fire = new Alert({ event: "Fire" });
  const second = await announce(t, fire);
  await server.place(
    call(new Alert({ ...lesser, sender: fire.sender, incidents: fire.incidents })),
  );
  assert.equal((await second.arrive()).incident.title, "Fire");
});

test("a real alert is queued though the body held an empty test or exercise", async (t) => {
  for (const status of ["Test", "Exercise"]) {
    const { type, body } = call(new Alert({ status, event: null }));
    const { incident } = await (await announce(t, new Alert(), { type, body })).arrive();

    assert.deepEqual(
      [incident.title, incident.state, incident.exercise],
      ["Gas leak", "waiting", false],
    );
  }
});

test("an older call's slow location does not replace a newer call's", async (t) => {
  const alert = new Alert();
  const { uri, release } = (await Web.during(t)).hold(pidf(circle(40)));
  const first = await server.place(call(alert, { location: null, headers: [locationAt(uri)] }));

  await server.place(call(alert.follow("Update")));
  release();
  assert.equal((await incidentOf(await settled(server, first))).location.lat, LAT);
  await server.api("POST", `/calls/${first.id}/fetches/1/retry`, {});
  assert.equal((await incidentOf(await settled(server, first))).location.lat, 40);
});
