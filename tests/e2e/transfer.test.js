// Transfers between centres, and texts to senders.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, LAT, Request, call, circle, part, pidf } from "../support/messages.js";
import { Hop, alarmOnce, deadUri, incidentOnce, uriOf } from "../support/peers.js";
import { assertValid, withSchemas } from "../support/schemas.js";
import { Psapd, eventually } from "../support/server.js";
import { Web, callByReference, fetchingSections, locationAt, settled } from "../support/web.js";

const PATIENT = { routing: { hop_timeout: "8s" } };
const isTransferred = ({ outcome, transfer }) =>
  outcome === "transferred" && transfer.state === "delivered";
const act = (server, id, action, body) => server.api("POST", `/incidents/${id}/${action}`, body);
const onlyIncident = async (server) => {
  const { items } = await server.get("/incidents?state=waiting");
  assert.equal(items.length, 1);
  return items[0];
};
const stepOnce = (server, id, kind) =>
  eventually(kind, async () =>
    (await server.get(`/incidents/${id}/timeline`)).items.find((each) => each.kind === kind),
  );

test("a transfer carries the alert, locations, data and notes, and later calls follow", async (t) => {
  const [here, there] = await Promise.all([Psapd.during(t, PATIENT), Psapd.during(t)]);
  const alert = new Alert();
  const device =
    "<EmergencyCallData.DeviceInfo><DeviceMfgr>Acme</DeviceMfgr></EmergencyCallData.DeviceInfo>";
  const parts = [
    part("application/EmergencyCallData.DeviceInfo+xml", device),
    part("text/plain", "Hilfe"),
  ];
  const { id } = await here.raise(call(alert, { parts }));

  await act(here, id, "notes", { text: "Gate code <4711> & dog" });
  await act(here, id, "location", { lat: 47.3703, lon: 8.5412, address: "Rear door" });
  await act(here, id, "transfer", { uri: uriOf(there) });
  await incidentOnce(here, id, isTransferred);

  const [arrived] = (await there.get("/calls")).items;
  const raw = await (await there.fetch("GET", `/api/v1/calls/${arrived.id}/raw`)).text();
  assert.ok([String(alert), pidf(), device].every((each) => raw.includes(each)));
  assert.deepEqual(
    [arrived.text, arrived.locations[0].lat, arrived.locations.at(-1).lat],
    ["Hilfe", 47.3703, LAT],
  );
  assert.deepEqual(
    arrived.data.map(({ type }) => type),
    ["ProviderInfo", "Comment", "DeviceInfo"],
  );
  assert.match(JSON.stringify(arrived.data[1]), /note by admin: Gate code <4711> & dog/);

  const byIncidents = new Alert({
    sender: alert.sender,
    incidents: alert.incidents,
    event: "Blast",
  });
  for (const later of [byIncidents, alert.follow("Update"), alert.follow("Cancel")]) {
    assert.equal((await here.raise(call(later))).id, id);
    await incidentOnce(here, id, isTransferred);
  }
  const { call_count, cancelled } = await onlyIncident(there);
  assert.deepEqual([call_count, cancelled], [4, true]);
  const kinds = (await here.get(`/incidents/${id}/timeline`)).items.map(({ kind }) => kind);
  assert.ok(!kinds.includes("reopened"));
});

test("it stays in view until a 2xx, through refusals and a crash", async (t) => {
  const hop = await Hop.during(t, { answer: "403 Not Now" });
  const here = await Psapd.during(t, PATIENT);
  const alert = new Alert();
  const { id } = await here.raise(call(alert));

  await act(here, id, "transfer", { uri: hop.uri });
  const { state, transfer } = await incidentOnce(here, id, (each) => each.transfer.failure);
  assert.deepEqual([state, transfer.failure], ["waiting", `${hop.uri}: 403 Not Now.`]);
  await alarmOnce(here, "forwarding");
  const [notice] = (await here.get("/outbox")).items;
  assert.equal((await here.ask("DELETE", `/outbox/${notice.id}`)).status, 409);
  assert.equal(
    (await here.ask("POST", `/incidents/${id}/close`, { outcome: "no_action" })).status,
    409,
  );

  await here.kill();
  hop.answer = "200 OK";
  await here.start();
  await incidentOnce(here, id, isTransferred);

  hop.answer = "500 Down";
  await here.place(call(alert.follow("Update")));
  await incidentOnce(here, id, (each) => each.state === "waiting");
  assert.equal((await here.api("DELETE", `/incidents/${id}/transfer`)).transfer, null);
  assert.deepEqual((await here.get("/outbox")).items, []);
  await act(here, id, "close", { outcome: "dispatched" });
});

test("the first retries are set for within 10 s", async (t) => {
  const hop = await Hop.during(t, { answer: "503 Down" });
  const here = await Psapd.during(t, PATIENT);
  const { id } = await here.raise(call());
  const dueAgain = () => here.sql("SELECT due FROM outbox WHERE attempts > 0 AND is_under_way = 0");

  await act(here, id, "transfer", { uri: `${hop.uri};transport=tcp` });
  assert.ok(Number(await eventually("a retry to be set", dueAgain)) <= Date.now() + 10_000);
  hop.answer = "200 OK";
  await incidentOnce(here, id, isTransferred);
});

test("a stranger's call is not passed on in our name, and keeps the incident here", async (t) => {
  const [here, there] = await Promise.all([Psapd.during(t, PATIENT), Psapd.during(t)]);
  const alert = new Alert();
  const forged = (type) => call(alert.follow(type), { from: "sip:stranger@example.net" });
  const { id } = await here.raise(call(alert));

  await here.place(forged("Cancel"));
  await act(here, id, "transfer", { uri: uriOf(there) });
  await incidentOnce(here, id, isTransferred);
  assert.equal((await here.raise(forged("Update"))).state, "waiting");
  await here.place(call(alert.follow("Update")));
  const { state } = await incidentOnce(here, id, ({ transfer }) => transfer.state === "delivered");
  const { call_count, cancelled } = await onlyIncident(there);
  assert.deepEqual([state, call_count, cancelled], ["waiting", 2, false]);
});

test("fetched documents go by value, and one that comes late follows", async (t) => {
  const web = await Web.during(t);
  const [here, there] = await Promise.all([
    Psapd.during(t, await fetchingSections(PATIENT)),
    Psapd.during(t),
  ]);
  const place = web.hold(pidf(circle(46, 7)));
  const stored = await here.place(
    callByReference(web.serve(new Alert()), { headers: [locationAt(place.uri)] }),
  );

  await act(here, stored.incident_id, "transfer", { uri: uriOf(there) });
  await incidentOnce(here, stored.incident_id, isTransferred);
  assert.equal((await onlyIncident(there)).title, "Gas leak");
  place.release();
  await settled(here, stored);
  await eventually("the location", async () => (await onlyIncident(there)).location?.lat === 46);
});

test("call takers transfer within the directory, and supervisors anywhere", async (t) => {
  const here = await Psapd.during(t);
  const [taker, boss] = [await here.addUser("taker"), await here.addUser("boss", "supervisor")];
  const [listed, other] = [deadUri(), deadUri()];
  const { id } = await here.raise(call());
  const transfer = (uri, { token }) =>
    here.ask("POST", `/incidents/${id}/transfer`, { uri }, token);

  assert.equal((await here.ctl(["centres", "add", "North", listed])).code, 0);
  assert.equal((await here.ask("POST", "/centres", { name: "Again", uri: listed })).status, 409);
  await here.api("PATCH", "/centres/1", { name: "Northside" });
  assert.equal((await transfer(listed, taker)).json.transfer.name, "Northside");
  assert.equal((await transfer(other, taker)).status, 403);
  assert.equal((await transfer(other, boss)).json.transfer.uri, other);
  assert.equal((await here.get("/outbox")).items.length, 1);
  for (const uri of ["tel:112", `${other}\r\nX: y`, "sip:a@b>;x", "sip:"]) {
    assert.equal((await transfer(uri, boss)).status, 422);
  }
  assert.equal((await here.ask("POST", `/incidents/${id}/forward`, {})).status, 409);
  await here.api("DELETE", "/centres/1");
  assert.equal((await transfer(listed, taker)).status, 403);
});

test("what a transfer adds is valid under the official schemas", withSchemas, async (t) => {
  const [here, hop] = await Promise.all([Psapd.during(t), Hop.during(t)]);
  const { id } = await here.raise(call());

  await act(here, id, "location", { lat: 1, lon: 2, radius_m: 5, address: "A & B" });
  await act(here, id, "transfer", { uri: hop.uri });
  await incidentOnce(here, id, isTransferred);
  const documents = String(hop.requests[0].body).match(/<\?xml[^]*?(?=\r\n--)/g);
  assert.equal(documents.length, 5);
  for (const document of documents) await assertValid(document);
});

test("a text goes to the sender once, and its replies join the incident", async (t) => {
  const [here, phone] = await Promise.all([Psapd.during(t, PATIENT), Hop.during(t)]);
  const uri = `${phone.uri};transport=tcp`;
  const alert = new Alert({ sender: deadUri() });
  const { id } = await here.raise(call(alert, { headers: [`Contact: <${uri}>`] }));
  const reply = (body, from = alert.sender) =>
    here.raise(new Request({ from, type: "text/plain", body }));

  assert.notEqual((await reply("Unasked")).id, id);
  assert.deepEqual(phone.requests, []);
  await act(here, id, "messages", { text: "Is anyone hurt? ü" });
  await stepOnce(here, id, "message_delivered");
  assert.deepEqual(
    [phone.requests[0].line, String(phone.requests[0].body)],
    [`MESSAGE ${uri} SIP/2.0`, "Is anyone hurt? ü"],
  );

  const [first, second] = [await reply("Yes"), await reply("Yes")];
  assert.deepEqual([first.id, second.id, second.title], [id, id, "Gas leak"]);
  assert.ok(second.news_call_id > first.news_call_id);
  assert.notEqual((await reply("Yes", "sip:other@example.org")).id, id);

  phone.answer = `302 Moved\r\nContact: <${uri}>`;
  await act(here, id, "messages", { text: "Hello?" });
  assert.match((await stepOnce(here, id, "message_failed")).text, /not delivered: 302 Moved/);
  assert.deepEqual([phone.requests.length, (await here.get("/outbox")).items], [2, []]);
  assert.equal(
    (await here.ask("POST", `/incidents/${id}/messages`, { text: "x", uri: deadUri() })).status,
    422,
  );
});

test("an incident that is handed to and fro is always open at one centre", async (t) => {
  const centres = await Promise.all([Psapd.during(t, PATIENT), Psapd.during(t, PATIENT)]);
  await centres[0].raise(call());

  for (let turn = 0; turn < 3; turn++, centres.reverse()) {
    await act(centres[0], 1, "transfer", { uri: uriOf(centres[1]) });
    await incidentOnce(centres[0], 1, isTransferred);
    assert.equal((await onlyIncident(centres[1])).id, 1);
  }
});

test("every alarm of a large incident goes, and a correction under way keeps it open", async (t) => {
  let answer;
  const hop = await Hop.during(t, {
    answer: () => (answer ? "200 OK" : new Promise((resolve) => (answer = resolve))),
  });
  const here = await Psapd.during(t, PATIENT);
  const { sender, incidents } = new Alert();
  await here.sendAll(
    Array.from({ length: 25 }, (_, i) =>
      call(new Alert({ sender, incidents, event: `Zone ${i}` })),
    ),
  );

  await act(here, 1, "transfer", { uri: `${hop.uri};transport=tcp` });
  await eventually("the first call", () => answer);
  await act(here, 1, "location", { lat: 1, lon: 2 });
  await act(here, 1, "notes", { text: "Next door" });
  answer("200 OK");
  const { state } = await incidentOnce(here, 1, ({ transfer }) => transfer.state === "delivered");
  assert.deepEqual([state, hop.requests.length], ["waiting", 25]);
});
