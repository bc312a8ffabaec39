// Calls, incidents and the event stream over HTTP.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, LAT, LON, call } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const resumingAfter = (id) => ({ headers: { "Last-Event-ID": String(id) } });

test("a call is listed with what was read from it, and opens an incident", async () => {
  const alert = new Alert();
  const stored = await server.place(call(alert));
  const incident = await server.get(`/incidents/${stored.incident_id}`);

  assert.deepEqual(await server.get(`/calls/${stored.id}`), stored);
  assert.deepEqual((await server.get(`/calls?incident_id=${incident.id}`)).items, [stored]);
  assert.deepEqual(stored.answer, { status: 200, alert_error: null });
  assert.deepEqual(
    [stored.alert.sender, stored.alert.sent],
    [alert.sender, "2026-03-01T09:00:00Z"],
  );
  assert.deepEqual([stored.identity.level, stored.findings], ["unverified", []]);
  assert.deepEqual(
    [incident.state, incident.title, incident.opened],
    ["waiting", "Gas leak", stored.received],
  );
  assert.deepEqual([incident.location.lat, incident.location.lon], [LAT, LON]);
});

test("the raw call is the exact bytes, as a download", async () => {
  const request = call();
  request.body = Buffer.concat([Buffer.from(request.body), Buffer.of(0, 255, 128)]);
  const response = await server.fetch(
    "GET",
    `/api/v1/calls/${(await server.place(request)).id}/raw`,
  );

  assert.deepEqual(Buffer.from(await response.arrayBuffer()), request.wire());
  assert.match(response.headers.get("Content-Disposition"), /^attachment/);
  assert.equal(response.headers.get("X-Content-Type-Options"), "nosniff");
});

test("lists come in pages: calls newest first, the queue by priority and then age", async (t) => {
  const fresh = await Psapd.during(t);
  for (const severity of ["Minor", "Severe", "Minor", "Moderate", "Severe"]) {
    await fresh.place(call(new Alert({ severity })));
  }
  const ids = async (path) => (await fresh.all(path)).map(({ id }) => id);

  assert.deepEqual(await ids("/calls?limit=2"), [5, 4, 3, 2, 1]);
  assert.deepEqual(await ids("/incidents?state=open&limit=2"), [2, 5, 4, 1, 3]);
  assert.equal((await fresh.get("/calls?limit=5")).next, null);
});

test("a bad request gets a problem document that says what is wrong", async () => {
  const mistakes = [
    ["GET", "/calls/999999", undefined, 404, /no such call/],
    ["GET", "/incidents/abc", undefined, 404, /no such incident/],
    ["GET", "/nothing", undefined, 404, /nothing at this path/],
    ["PUT", "/calls", "{}", 405, /takes GET/],
    ["GET", "/calls?limit=0", undefined, 400, /"limit"/],
    ["GET", "/calls?cursor=%27--", undefined, 400, /"cursor"/],
    ["GET", "/incidents?state=%FF", undefined, 400, /one of: open, waiting/],
    ["POST", "/session", "{", 400, /not JSON/],
    ["POST", "/session", "[]", 400, /JSON object/],
    ["POST", "/session", '{"name": 7}', 422, /"name" must be a string/],
  ];
  for (const [method, path, body, status, detail] of mistakes) {
    const response = await server.fetch(method, `/api/v1${path}`, { body });
    const problem = await response.json();

    assert.equal(response.headers.get("Content-Type"), "application/problem+json");
    assert.deepEqual([response.status, problem.status], [status, status], path);
    assert.match(problem.detail, detail);
  }
});

test("health and the console's files need no sign-in, and nothing else is served from disk", async () => {
  const status = async (path) => (await server.fetch("GET", path, { token: null })).status;
  for (const path of ["/healthz", "/readyz", "/", "/assets/console.js"])
    assert.equal(await status(path), 200);
  assert.equal(await status("/assets/..%2F..%2Fpsapd.ini"), 404);
});

test("every open stream gets each event, with the incident and a rising id", async (t) => {
  const streams = await Promise.all(
    Array.from({ length: 20 }, () => EventStream.during(t, server)),
  );
  const incidents = [await server.raise(call()), await server.raise(call())];

  for (const stream of streams) {
    const [first, second] = [await stream.next(), await stream.next()];
    assert.deepEqual([first.event, first.data, second.data], ["incident.opened", ...incidents]);
    assert.equal(second.id, first.id + 1);
  }
});

test("a stream resumes after a crash and misses nothing", async (t) => {
  const fresh = await Psapd.during(t);
  await fresh.sendAll(Array.from({ length: 150 }, () => call()));
  await fresh.kill();
  await fresh.start();

  const stream = await EventStream.during(t, fresh, resumingAfter(3));
  for (let id = 4; id <= 150; id++) assert.equal((await stream.next()).data.id, id);
});

test("a stream that cannot resume is told to reset, and goes on from there", async (t) => {
  const fresh = await Psapd.during(t, { http: { event_history: 2 } });
  await fresh.sendAll(Array.from({ length: 5 }, () => call()));
  await eventually(
    "the trim",
    async () => (await fresh.sql("SELECT count(*) FROM events")) === "2",
  );

  const streams = [];
  for (const id of [1, 99, "junk"]) {
    streams.push(await EventStream.during(t, fresh, resumingAfter(id)));
    assert.deepEqual(await streams.at(-1).next(), { id: 5, event: "reset", data: {} });
  }
  await fresh.place(call());
  for (const stream of streams) assert.equal((await stream.next()).id, 6);
});

test("a quiet stream gets heartbeats", async (t) => {
  const stream = await EventStream.during(t, server);
  for (const { event, data } of [await stream.any(), await stream.any()]) {
    assert.deepEqual([event, data.alarms], ["heartbeat", []]);
  }
});

test("an embedded resource is a download that no browser will show", async () => {
  const page = "<script>alert(1)</script>";
  const extras = `<resource><resourceDesc>Plan</resourceDesc><mimeType>text/html</mimeType>
    <derefUri>${Buffer.from(page).toString("base64")}</derefUri></resource>`;
  const { id, alert } = await server.place(call(new Alert({ extras })));
  const path = `/api/v1/calls/${id}/resources/`;
  const response = await server.fetch("GET", path + alert.info[0].resources[0].embedded);

  assert.equal(await response.text(), page);
  assert.equal(response.headers.get("Content-Type"), "application/octet-stream");
  assert.equal(
    response.headers.get("Content-Disposition"),
    `attachment; filename="call-${id}-1.bin"`,
  );
  assert.match(response.headers.get("Content-Security-Policy"), /sandbox/);
  assert.equal((await server.fetch("GET", `${path}2`)).status, 404);
});
