// The stated limits: what is within them is ordinary, and what is past them gets a clear answer.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import {
  Alert,
  Request,
  call,
  circle,
  codesOf,
  multipart,
  part,
  pidf,
} from "../support/messages.js";
import { Psapd } from "../support/server.js";

const MIB = 2 ** 20;

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const bare = (alert) => String(alert).replace(/<\?xml.*\n/, "");
const feed = (count) => `<feed>${times(count, () => bare(new Alert())).join("")}</feed>`;

function requestOfSize(size) {
  const request = new Request({ type: "text/plain", body: "x".repeat(size - 1000) });
  while (request.wire().length < size) request.body += "x";
  return request;
}

function bigPolygon() {
  const corner = (i) => [
    47 + Math.sin(i * Math.PI * 1e-4) / 10,
    8 + Math.cos(i * Math.PI * 1e-4) / 10,
  ];
  return times(20_001, (i) => corner(i % 20_000).map((degrees) => degrees.toFixed(7)));
}

test("a call of 1 MiB is taken, and one byte more gets 513 and is not logged", async () => {
  await server.place(requestOfSize(MIB));
  const request = requestOfSize(MIB + 1);
  assert.equal((await server.send(request)).status, 513);
  assert.deepEqual(await server.callsOf(request), []);
});

test("a call that announces too much is refused before its body comes", async () => {
  const head = new Request()
    .wire()
    .toString()
    .replace("Length: 0", `Length: ${"9".repeat(30)}`);
  assert.equal((await server.send(head)).status, 513);
});

test("64 KiB of headers are taken, and more get 513", async () => {
  const padded = (size) =>
    call(new Alert(), { headers: times(size, () => `X-Pad: ${"x".repeat(1015)}`) });
  await server.place(padded(63));
  assert.equal((await server.send(padded(64))).status, 513);
});

test("a call that unpacks to over 1 MiB gets 513 and is not logged", async () => {
  const body = gzipSync(Buffer.alloc(64 * MIB, "x"));
  const request = new Request({ type: "text/plain", headers: ["Content-Encoding: gzip"], body });
  assert.equal((await server.send(request)).status, 513);
  assert.deepEqual(await server.callsOf(request), []);
});

test("415 says which types and encodings are accepted", async () => {
  const response = await server.send(call(new Alert(), { headers: ["Content-Encoding: br"] }));
  assert.equal(response.status, 415);
  assert.match(response.header("Accept"), /^application\/EmergencyCallData\.cap\+xml, /);
  assert.equal(response.header("Accept-Encoding"), "identity, deflate, gzip");
});

test("64 parts are read, and no more", async () => {
  const withTexts = (count) =>
    call(new Alert(), { parts: times(count, (i) => part("text/plain", i)) });
  assert.deepEqual((await server.place(withTexts(62))).findings, []);

  const stored = await server.place(withTexts(5000));
  assert.deepEqual([codesOf(stored), stored.text.split("\n\n").length], [["limit.parts"], 62]);
});

test("64 alerts make a call each, with the raw bytes of their request, and no more do", async () => {
  const request = call(feed(65));
  assert.equal((await server.send(request)).status, 200);

  const [first, ...later] = (await server.callsOf(request)).reverse();
  const raw = await server.fetch("GET", `/api/v1/calls/${later[5].id}/raw`);
  assert.deepEqual(
    [first.part_of, ...later.map(({ part_of }) => part_of)],
    [null, ...times(63, () => first.id)],
  );
  assert.equal(new Set(later.map(({ incident_id }) => incident_id)).size, 63);
  assert.ok(codesOf(first).includes("limit.alerts"));
  assert.deepEqual(Buffer.from(await raw.arrayBuffer()), request.wire());
});

test("multiparts are read 4 deep, and no deeper", async () => {
  const nest = (depth) =>
    depth === 0
      ? part("text/plain", "deep")
      : part(`multipart/mixed;boundary=n${depth}`, multipart([nest(depth - 1)], `n${depth}`));

  assert.equal((await server.place(call(new Alert(), { parts: [nest(3)] }))).text, "deep");
  const stored = await server.place(call(new Alert(), { parts: [nest(4)] }));
  assert.deepEqual([codesOf(stored), stored.text], [["limit.mime_depth"], null]);
});

test("XML is read 64 deep; past that, or past 256 attributes, the alert is salvaged", async () => {
  const nested = (depth) => "<x>".repeat(depth - 2) + "</x>".repeat(depth - 2);
  const crowded = `<x ${times(80_000, (i) => `a${i}=""`).join(" ")}/>`;
  assert.deepEqual(codesOf(await server.place(call(new Alert({ extras: nested(64) })))), [
    "cap.unknown",
  ]);

  for (const extras of [nested(65), nested(100_000), crowded]) {
    const stored = await server.place(call(new Alert({ extras })));
    assert.deepEqual(codesOf(stored), ["limit.xml", "alert.salvaged"]);
    assert.deepEqual([stored.title, stored.answer.alert_error], ["Gas leak", 103]);
  }
});

test("a polygon of 20,000 points is ordinary", async () => {
  const points = bigPolygon()
    .map((corner) => corner.join(","))
    .join(" ");
  const alert = new Alert({
    extras: `<area><areaDesc>Lake</areaDesc><polygon>${points}</polygon></area>`,
  });
  const stored = await server.place(call(alert, { location: pidf(circle(47, 8)) }));
  const { lat, lon, geometry } = stored.locations[1];

  assert.deepEqual(
    [lat, lon, geometry.coordinates[0].length, stored.findings],
    [47, 8, 20_001, []],
  );
});

test("a large location is not repeated in full on each of many alerts", async () => {
  const location = pidf(
    `<gml:Polygon><gml:posList>${bigPolygon().flat().join(" ")}</gml:posList></gml:Polygon>`,
  );
  const request = call(feed(14), { location });
  await server.send(request);
  const calls = await server.callsOf(request);

  assert.equal(calls.at(-1).locations[0].shape, "polygon");
  assert.deepEqual([calls[0].locations[0].shape, calls[0].locations[0].lat], ["circle", 47]);
  assert.ok(codesOf(calls[0]).includes("limit.shared"));
});

test("locations, blocks, fields and references stop at their limits", async () => {
  const block = (content) => `<EmergencyCallData.Comment>${content}</EmergencyCallData.Comment>`;
  const provided = `<gp:provided-by>${block("<a>1</a>".repeat(501))}${block("<a>1</a>").repeat(64)}</gp:provided-by>`;
  const location = pidf("<gml:Point><gml:pos>47 8</gml:pos></gml:Point>".repeat(2001)).replace(
    "<gp:usage-rules/>",
    provided,
  );
  const headers = times(17, (i) => `Geolocation: <https://lis.example.org/${i}>`);
  const stored = await server.place(call(new Alert(), { location, headers }));

  assert.deepEqual(
    [
      stored.locations.length,
      stored.data.length,
      Object.keys(stored.data[0].fields).length,
      stored.fetches.length,
    ],
    [2000, 64, 500, 16],
  );
  assert.deepEqual(
    codesOf(stored).filter((code) => code.startsWith("limit.")),
    ["limit.references", "limit.locations", "limit.fields", "limit.blocks"],
  );
});

test("a small call cannot unpack into an endless list of info blocks", async () => {
  const request = call(new Alert({ infos: "<info/>".repeat(100_000) }), {
    headers: ["Content-Encoding: gzip"],
  });
  request.body = Buffer.concat(
    [request.body.slice(0, 500), request.body.slice(500)].map((half) => gzipSync(half)),
  );
  const stored = await server.place(request);

  assert.deepEqual(
    [stored.title, stored.alert.info.length, stored.locations.length],
    ["Gas leak", 5001, 1],
  );
  assert.ok(codesOf(stored).includes("limit.items"));
});
