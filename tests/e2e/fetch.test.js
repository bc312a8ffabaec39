// Documents by reference: what is asked for, and what is made of the answers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, LAT, Request, call, circle, codesOf, pidf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import {
  Web,
  alertAt,
  callByReference,
  dataAt,
  fetchingSections,
  locationAt,
  settled,
} from "../support/web.js";

const HELD = 'xmlns="urn:ietf:params:xml:ns:geopriv:held"';
const held = (place) =>
  `<locationResponse ${HELD}>${pidf(place).replace(/<\?.*\?>/, "")}</locationResponse>`;
const device = (maker) =>
  `<EmergencyCallData.DeviceInfo><DeviceMfgr>${maker}</DeviceMfgr></EmergencyCallData.DeviceInfo>`;
const naming = (...headers) => call(new Alert(), { location: null, headers });

async function setUp(t, sections) {
  return Promise.all([Psapd.during(t, await fetchingSections(sections)), Web.during(t)]);
}

test("an alert that comes in time is read and checked as if it were in the body", async (t) => {
  const [server, web] = await setUp(t, { plugins: "validate-cap" });
  const uri = web.serve(new Alert({ event: "Flood", urgency: "At once" }));
  const request = callByReference(uri);
  const response = await server.send(request);
  const [stored] = await server.callsOf(request);

  assert.deepEqual([response.status, response.header("AlertMsg-Error")], [200, undefined]);
  assert.deepEqual([stored.title, stored.fetches[0].state], ["Flood", "done"]);
  assert.deepEqual(codesOf(stored), ["cap.value"]);
  assert.equal(web.asked(uri).length, 1);

  const drill = await server.place(callByReference(web.serve(new Alert({ status: "Test" }))));
  assert.deepEqual([drill.disposition, drill.incident_id], ["test", null]);
});

test("what cannot succeed fails at once, and the call is queued with error 101", async (t) => {
  const [server, web] = await setUp(t);
  const huge = "x".repeat((4 << 20) + 1);
  const table = [
    [{ status: 404 }, /answered 404/],
    [{ status: 200, body: huge, "Content-Length": huge.length }, /size limit/],
    [(request, response) => void (response.write(huge) || response.end()), /size limit/],
    ["<html><body>Sign in</body></html>", /web page/],
    [pidf(), /no CAP alert/],
    [{ status: 204 }, /empty/],
  ];

  for (const [answer, detail] of table) {
    const uri = web.serve(answer);
    const stored = await server.place(callByReference(uri));
    assert.deepEqual(
      [stored.disposition, stored.answer.alert_error, stored.fetches[0].state, codesOf(stored)],
      ["queued", 101, "failed", ["fetch.failed"]],
    );
    assert.match(stored.fetches[0].detail, detail);
    assert.equal(web.asked(uri).length, 1);
  }

  const largest = `${new Alert()}`.padEnd(4 << 20);
  assert.equal((await server.place(callByReference(web.serve(largest)))).title, "Gas leak");
});

test("a location is asked for by HELD and never delays the answer", async (t) => {
  const [server, web] = await setUp(t);
  const { uri, release } = web.hold(held(circle(48)));
  const first = await server.place(naming(locationAt(uri)));

  assert.deepEqual([first.fetches[0].state, first.locations], ["pending", []]);
  release();
  const stored = await settled(server, first);
  const [{ method, headers, body }] = web.asked(uri);
  assert.deepEqual(
    [method, headers["content-type"].split(";")[0]],
    ["POST", "application/held+xml"],
  );
  assert.match(body, /<locationRequest .*responseTime="emergencyDispatch"/);
  assert.deepEqual([stored.locations[0].source, codesOf(stored)], ["pidf", []]);
  assert.equal((await server.get(`/incidents/${stored.incident_id}`)).location.lat, 48);
});

test("a server that takes no POST is asked by GET, and a HELD error is a failure", async (t) => {
  const [server, web] = await setUp(t);
  const plain = web.serve(({ method }) => (method === "GET" ? pidf() : { status: 405 }));
  const lost = web.serve(`<error ${HELD} code="locationUnknown"><message>No fix</message></error>`);
  const moved = web.serve({ status: 302, Location: web.serve(held(circle())) });
  const stored = await settled(
    server,
    await server.place(naming(...[plain, lost, moved].map(locationAt))),
  );

  assert.deepEqual(
    stored.fetches.map(({ state }) => state),
    ["done", "failed", "done"],
  );
  assert.match(stored.fetches[1].detail, /locationUnknown.*No fix/);
  assert.deepEqual(
    web.asked(plain).map(({ method }) => method),
    ["POST", "GET"],
  );
  assert.equal(web.asked(lost).length, 1);
  assert.equal(web.requests.filter(({ method }) => method === "GET").length, 1);
});

test("data is fetched from Call-Info, and from the provided-by of a fetched location", async (t) => {
  const [server, web] = await setUp(t);
  const reference = `<gp:provided-by><EmergencyCallDataReference
    purpose="EmergencyCallData.DeviceInfo" ref="${web.serve(device("Inner"))}"/></gp:provided-by>`;
  const location = web.serve(pidf().replace("<gp:method>", `${reference}$&`));
  const request = naming(dataAt(web.serve(device("Outer")), "DeviceInfo"), locationAt(location));
  const stored = await settled(server, await server.place(request));

  assert.deepEqual(
    stored.data.map(({ fields }) => fields.DeviceMfgr),
    ["Outer", "Inner"],
  );
  assert.equal((await server.get("/calls?q=Inner")).items[0].id, stored.id);
  assert.equal((await server.get("/calls?q=Outer")).items.length, 1);
});

test("a server that is away is tried again, up to fetch_attempts", async (t) => {
  const [server, web] = await setUp(t, { intake: { fetch_attempts: 2 } });
  const flaky = web.serve(() => (web.asked(flaky).length < 2 ? { status: 503 } : new Alert()));
  const dead = web.serve({ status: 503 });
  const [mended, lost] = await Promise.all(
    [flaky, dead].map(async (uri) => settled(server, await server.place(callByReference(uri)))),
  );

  assert.deepEqual([mended.title, mended.answer.alert_error], ["Gas leak", 101]);
  assert.deepEqual([lost.title, lost.fetches[0].state], ["Call whose alert is missing", "failed"]);
  assert.equal(web.asked(dead).length, 2);
  assert.equal((await server.get(`/incidents/${lost.incident_id}`)).title, lost.title);
});

for (const end of ["stop", "kill"]) {
  test(`a pending fetch survives a ${end}`, async (t) => {
    const [server, web] = await setUp(t, { intake: { answer_wait: "0" } });
    const { uri, release } = web.hold(new Alert());
    const stored = await server.place(callByReference(uri));

    await eventually("the request", () => web.asked(uri).length);
    await server[end]();
    release();
    await server.start();
    assert.equal((await settled(server, stored)).title, "Gas leak");
  });
}

test("a call taker retries a fetch, and asks again for a moving sender's location", async (t) => {
  const [server, web] = await setUp(t);
  const { token } = await server.addUser("taker");
  const answers = [
    { status: 410 },
    { status: 410 },
    pidf(circle(48)),
    pidf(circle(49)),
    "<error/>",
  ];
  const headers = [
    locationAt(web.serve(() => answers.shift())),
    dataAt(web.serve(device("A")), "DeviceInfo"),
  ];
  const stored = await settled(server, await server.place(call(new Alert(), { headers })));
  const retry = (number) =>
    server.ask("POST", `/calls/${stored.id}/fetches/${number}/retry`, {}, token);
  const incident = () => server.get(`/incidents/${stored.incident_id}`);

  assert.deepEqual([stored.fetches[0].state, (await incident()).location.lat], ["failed", LAT]);
  for (const expected of [
    ["done", 48],
    ["done", 49],
    ["failed", 49],
  ]) {
    const { status, json } = await retry(1);
    assert.deepEqual([status, json.fetches[0].state], [202, "pending"]);
    const { fetches } = await settled(server, stored);
    assert.deepEqual([fetches[0].state, (await incident()).location.lat], expected);
  }
  assert.deepEqual([(await retry(2)).status, (await retry(3)).status], [409, 404]);
  assert.equal(await server.sql("SELECT count(*) FROM audit WHERE action = 'incident.fetch'"), "3");
});

test("at most 16 references are fetched for a call, and none for one that is refused", async (t) => {
  const [server, web] = await setUp(t);
  const headers = Array.from({ length: 20 }, (_, i) => dataAt(web.serve(device(i)), "DeviceInfo"));
  const refused = await server.place(callByReference("cid:none@example.org", { headers }), 400);
  const stored = await settled(server, await server.place(naming(...headers)));

  assert.equal(refused.fetches[0].detail, "The call was refused.");
  assert.deepEqual([stored.data.length, web.requests.length], [16, 16]);
  assert.deepEqual(codesOf(stored), ["limit.references"]);
});

test("alerts that come late beside another each make a call, and keep it", async (t) => {
  const [server, web] = await setUp(t);
  const [second, third] = ["Second", "Third"].map((event) => web.hold(new Alert({ event })));
  const request = call(new Alert(), { headers: [alertAt(third.uri), alertAt(second.uri)] });
  const first = await server.place(request);

  second.release();
  await eventually("a second call", async () => (await server.callsOf(request)).length === 2);
  third.release();
  await settled(server, first);
  assert.deepEqual(
    (await server.callsOf(request)).map(({ title, part_of }) => [title, part_of]),
    [
      ["Third", first.id],
      ["Second", first.id],
      ["Gas leak", null],
    ],
  );
  assert.equal((await server.get("/incidents?state=open")).items.length, 3);
});

test("data does not crowd out the alert and the location", async (t) => {
  const [server, web] = await setUp(t);
  const data = Array.from({ length: 16 }, (_, i) => dataAt(web.serve(device(i)), "DeviceInfo"));
  const headers = [...data, alertAt(web.serve(new Alert())), locationAt(web.serve(pidf()))];
  const stored = await settled(server, await server.place(new Request({ headers })));

  assert.deepEqual(
    [stored.title, stored.locations.length, stored.data.length],
    ["Gas leak", 1, 14],
  );
});

test("a late alert beside a believed one is refused where it would be by value", async (t) => {
  const [server, web] = await setUp(t, {
    plugins: "validate-cap",
    "validate-cap": { strict: "yes" },
  });
  const request = call(new Alert(), {
    headers: [alertAt(web.serve(new Alert({ urgency: "Now" })))],
  });

  await server.send(request);
  await settled(server, (await server.callsOf(request)).at(-1));
  assert.deepEqual(
    (await server.callsOf(request)).map((each) => each.disposition),
    ["rejected", "queued"],
  );
});
