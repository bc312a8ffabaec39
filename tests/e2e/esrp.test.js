// role = esrp, between real senders and next hops.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, LAT, LON, Request, call, circle, codesOf, pidf } from "../support/messages.js";
import {
  Hop,
  alarmOnce,
  deadUri,
  district,
  districtsFile,
  incidentOnce,
  kamailio,
  sippServer,
  square,
  uriOf,
} from "../support/peers.js";
import { Psapd, eventually, psapctl, scratchFile } from "../support/server.js";
import { Web, alertAt, fetchingSections, locationAt } from "../support/web.js";

/** `routes` serve the usual location. */
function proxy(t, default_uri, { routes, routing, plugins = "", ...sections } = {}) {
  const file = routes && districtsFile([district({ uri: routes }, square(LAT, LON, 1))]);
  return Psapd.during(t, {
    ...sections,
    server: { role: "esrp", plugins: `transport-sip, ${plugins}, ${file ? "route-boundary" : ""}` },
    routing: { default_uri, hop_timeout: "8s", ...routing },
    ...(file && { "route-boundary": { file } }),
  });
}

test("a request goes on as it came, with a proxy's headers", async (t) => {
  const hop = await Hop.during(t, { answer: '425 Bad\r\nAlertMsg-Error: 103 ; message="x"' });
  const esrp = await proxy(t, hop.uri);
  const kept = ["Identity: a.b.c;info=<https://x.invalid/c>", "Require: unheard-of", "X-Own: é"];
  const dropped = ["P-Asserted-Identity: <sip:mayor@example.org>", "Route: <sip:x.invalid;lr>"];
  const request = call(new Alert(), {
    target: "urn:service:sos.gas",
    headers: [...kept, ...dropped],
  });
  request.body = Buffer.concat([Buffer.from(request.body), Buffer.from([0, 255, 10])]);

  const response = await esrp.send(request);
  const [{ line, body, header, headers }] = hop.requests;
  assert.deepEqual([line, body], ["MESSAGE urn:service:sos.gas SIP/2.0", request.body]);
  for (const [name, value] of kept.map((each) => each.split(": ")))
    assert.equal(header(name), value);
  assert.deepEqual(["Route", "Max-Forwards", "Call-ID", "P-Asserted-Identity"].map(headers), [
    [`<${hop.uri};lr>`],
    ["69"],
    [request.callId],
    [],
  ]);
  assert.equal(headers("Via").length, 2);
  assert.match(headers("Via")[1], /sensor\.example\.org;rport=\d+;branch=.*;received=127/);
  assert.equal(
    header("History-Info"),
    `<urn:service:sos.gas>;index=1, <${hop.uri}>;index=1.1;np=1`,
  );

  assert.deepEqual(
    [response.status, response.reason, response.headers("Via").length],
    [425, "Bad", 1],
  );
  assert.deepEqual(response.headers("AlertMsg-Error"), ['103 ; message="x"']);
  const [stored] = await esrp.callsOf(request);
  assert.deepEqual([stored.disposition, stored.incident_id], ["forwarded", null]);
});

test("it forwards tests, repeats and what it cannot read, and asserts what it checked", async (t) => {
  const hop = await Hop.during(t);
  const esrp = await proxy(t, `${hop.uri};transport=tcp`, {
    plugins: "identity-asserted",
    "identity-asserted": { trusted_peers: "127.0.0.0/8" },
  });
  const alert = new Alert();
  const asserted = call(alert, { headers: ["P-Asserted-Identity: <sip:mill@example.org>"] });
  const requests = [
    asserted,
    call(alert),
    call(new Alert({ status: "Test" })),
    new Request({ target: "sip:112@x" }),
  ];

  for (const request of requests) await esrp.place(request);
  assert.deepEqual(
    hop.requests.map(({ header }) => header("P-Asserted-Identity")),
    ["<sip:mill@example.org>", undefined, undefined, undefined],
  );
  assert.equal(hop.requests[3].line, "MESSAGE urn:service:sos SIP/2.0");
});

test("loops, spent hops and Proxy-Require are refused", async (t) => {
  const hop = await Hop.during(t);
  const first = await proxy(t, `${hop.uri};transport=tcp`);
  const request = call();
  const spent = String(call().wire()).replace("Max-Forwards: 70", "Max-Forwards: 0");

  assert.equal((await first.send(spent)).status, 483);
  const response = await first.send(call(new Alert(), { headers: ["Proxy-Require: x"] }));
  assert.deepEqual([response.status, response.header("Unsupported"), hop.requests], [420, "x", []]);

  await first.stop();
  first.sections.routing.default_uri = uriOf(first);
  await first.start();
  assert.equal((await first.send(request)).status, 200);
  const calls = await first.callsOf(request);
  assert.deepEqual(
    calls.slice(-2).map(({ answer }) => answer.status),
    [200, 482],
  );
});

test("each failure leads to the next route, and then to the default", async (t) => {
  const [failing, last] = [await Hop.during(t), await Hop.during(t)];
  const dead = deadUri();
  const esrp = await proxy(t, last.uri, { routes: [dead, failing.uri] });

  for (const status of [404, 408, 480, 486, 500, 503]) {
    failing.answer = `${status} No`;
    assert.deepEqual(codesOf(await esrp.place(call())), [
      "route.failed",
      "route.failed",
      "route.forwarded",
    ]);
    assert.match(
      last.requests.at(-1).header("History-Info"),
      new RegExp(`cause%3D408>;index=1.1;.*cause%3D${status}>;index=1.2;.*index=1.3;`),
    );
  }
  failing.answer = "403 Not Ours";
  await esrp.place(call(), 403);
  assert.equal(last.requests.length, 6);
});

test("a silent hop leads to the next route, and the sender hears that it is being tried", async (t) => {
  const [silent, next] = [await Hop.during(t, { answer: null }), await Hop.during(t)];
  const esrp = await proxy(t, deadUri(), {
    routes: [silent.uri, next.uri],
    routing: { hop_timeout: "4s" },
  });
  const [connection, request] = [await esrp.connect(), call()];
  connection.write(request);
  await connection.until(() => connection.received.includes("200 OK"));
  const [{ disposition, findings }] = await esrp.callsOf(request);

  assert.match(connection.received, /^SIP\/2\.0 100 Trying\r\nVia: /);
  assert.equal(disposition, "forwarded");
  assert.match(findings[0].message, /did not take the call: no answer .* timed out/);
  assert.deepEqual([silent.requests.length > 0, next.requests.length], [true, 1]);
});

// Ten silent hops of 4 s each would outlast the sender's 32 s, however fast the machine.
test("silent routes are given up early enough for the default and the answer", async (t) => {
  const silent = await Hop.during(t, { answer: null });
  const uri = (user) => `sip:${user}@${silent.host}:${silent.port};transport=tcp`;
  const esrp = await proxy(t, uri("default"), {
    routes: Array.from({ length: 10 }, (_, i) => uri(i)),
    routing: { hop_timeout: "4s" },
  });
  const { disposition, findings } = await esrp.place(call());
  const tried = findings.find(({ code }) => code === "route.undelivered").message.match(/sip:\w+/g);

  assert.deepEqual([disposition, tried[0], tried.at(-1)], ["queued", "sip:0", "sip:default"]);
  assert.ok(tried.length <= 6, String(tried));
  silent.answer = "200 OK";
});

test("when all is silent it queues the call, answers 200, and delivers after a crash", async (t) => {
  const hop = await Hop.during(t, { answer: null });
  const esrp = await proxy(t, hop.uri, { routing: { hop_timeout: "200ms" } });
  const request = call();
  const { id, transfer } = await esrp.raise(request);

  assert.deepEqual([transfer.kind, transfer.state], ["relay", "pending"]);
  await alarmOnce(esrp, "forwarding");
  await esrp.kill();
  hop.answer = "200 OK";
  await esrp.start();
  await incidentOnce(esrp, id, ({ outcome }) => outcome === "transferred");
  assert.equal(String(hop.requests.at(-1).body), request.body);
  await alarmOnce(esrp, "forwarding", 0);
});

test("a call that waited and is then refused stays with a person", async (t) => {
  const hop = await Hop.during(t, { answer: "500 No" });
  const esrp = await proxy(t, hop.uri);
  const alert = new Alert();
  const { id } = await esrp.raise(call(alert));

  await esrp.place(call(new Alert({ status: "Test" })), 504);
  hop.answer = "403 No";
  const { state } = await incidentOnce(esrp, id, ({ transfer }) => transfer.state === "refused");
  assert.deepEqual([state, (await esrp.get("/outbox")).items], ["waiting", []]);

  hop.answer = "500 No";
  await esrp.place(call(alert.follow("Update")));
  hop.answer = "200 OK";
  const later = await incidentOnce(esrp, id, ({ transfer }) => transfer.state === "delivered");
  assert.equal(later.state, "waiting");
});

test("no location means the default route and location; the most precise decides", async (t) => {
  const [psap, local, web] = await Promise.all([Psapd.during(t), Hop.during(t), Web.during(t)]);
  const { server, ...fetching } = await fetchingSections();
  const esrp = await proxy(t, uriOf(psap), {
    ...fetching,
    plugins: server.plugins.replace("transport-sip,", ""),
    routes: local.uri,
    routing: { default_location: scratchFile("centre.xml", pidf(circle(LAT, LON, 9000))) },
  });
  const nowhere = call(new Alert(), { location: null });
  await esrp.place(nowhere);
  const [{ title, locations, findings }] = await psap.callsOf(nowhere);
  assert.deepEqual(
    [title, locations[0].method, locations[0].radius_m, codesOf({ findings })],
    ["Gas leak", "Default", 9000, ["location.default"]],
  );

  const alertUri = web.serve(new Alert());
  await esrp.place(call(new Alert(), { location: pidf(circle(10, 10, 900) + circle()) }));
  await esrp.place(new Request({ headers: [alertAt(alertUri), locationAt(web.serve(pidf()))] }));
  assert.deepEqual([local.requests.length >= 2, web.asked(alertUri)], [true, []]);
  assert.equal((await psap.get("/calls")).items.length, 1);
});

test("a downgrade raises an alarm", async (t) => {
  const hop = await Hop.during(t);
  const esrp = await proxy(t, `${hop.uri};transport=tls`);

  assert.equal((await esrp.place(call())).disposition, "forwarded");
  await alarmOnce(esrp, "downgrade");
});

test("a call that is being forwarded is answered before the proxy stops", async (t) => {
  let answer;
  const hop = await Hop.during(t, { answer: () => new Promise((resolve) => (answer = resolve)) });
  const esrp = await proxy(t, `${hop.uri};transport=tcp`);
  const response = esrp.send(call());

  await eventually("the request", () => answer);
  esrp.process.kill("SIGTERM");
  await eventually("the signal", () => esrp.log.includes("stopping"));
  answer("202 Late");
  assert.equal((await response).status, 202);
});

test("Kamailio relays to the proxy, which relays through Kamailio to a centre", async (t) => {
  const psap = await Psapd.during(t);
  const esrp = await proxy(t, await kamailio(t, uriOf(psap)));
  const flags = "--service urn:service:sos --from sip:mill@example.org --event Fire --at 47,8";
  const { stdout } = await psapctl([
    "send",
    "--to",
    await kamailio(t, uriOf(esrp)),
    ...flags.split(" "),
  ]);

  assert.match(stdout, /^200 OK/);
  const [{ id, title, findings }] = (await psap.get("/calls")).items;
  const raw = await (await psap.fetch("GET", `/api/v1/calls/${id}/raw`)).text();
  assert.deepEqual([title, findings, raw.match(/^Via:/gm).length], ["Fire", [], 4]);
  assert.match(raw, /^Max-Forwards: 67/m);
});

test("it relays to SIPp", async (t) => {
  const sipp = await sippServer(t, ["^MESSAGE urn:service:sos ", "Route: .*;lr", "Gas leak"]);
  const esrp = await proxy(t, sipp.uri);

  assert.equal((await esrp.send(call())).reason, "From SIPp");
  assert.deepEqual(await sipp.exited, [0, null]);
});
