// psapctl send as a sensor that is given flags.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Alert, codesOf, pidf, unique } from "../support/messages.js";
import { uriOf } from "../support/peers.js";
import { assertValid, withSchemas } from "../support/schemas.js";
import { Psapd, psapctl, scratchFile } from "../support/server.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const FULL = [
  ...["--event", "Gas <leak> &\u0007fire", "--severity", "extreme", "--category", "Fire"],
  ...["--param", "lel=18=%", "--at", "-33.5,151.25,40", "--civic", "hno=12", "--civic", "RD=Mill"],
  ...["--civic", "country=au", "--civic", "PN=7", "--area"],
];
const measure = (name, value, unit = 9001) =>
  `<gs:${name} uom="urn:ogc:def:uom:EPSG::${unit}">${value}</gs:${name}>`;
const shape = (name, measures, at = "10 179.999") =>
  pidf(`<gs:${name} srsName="urn:ogc:def:crs:EPSG::${at.split(" ")[2] ? 4979 : 4326}">
    <gml:pos>${at}</gml:pos>${measures.join("")}</gs:${name}>`);
const ELLIPSE = shape("Ellipse", [
  measure("semiMajorAxis", 900),
  measure("semiMinorAxis", 300),
  measure("orientation", 90, 9102),
]);
const AREAS = `<area><areaDesc>Yard</areaDesc><circle>47,8 0.05</circle>
  <polygon>47,8 47.001,8 47.001,8.001 47,8</polygon></area>`;

async function send(...flags) {
  const from = flags.includes("--from") ? [] : ["--from", `sip:${unique()}@example.org`];
  const result = await psapctl(["send", "--to", uriOf(server), ...from, ...flags]);
  assert.equal(result.code, 0, result.stderr);
  return { ...result, stored: (await server.get("/calls?limit=1")).items[0] };
}

test("flags make a call in which the centre finds no fault", async () => {
  const { alert, locations, findings } = (await send(...FULL)).stored;
  const [{ event, severity, parameters, areas }] = alert.info;

  assert.deepEqual([event, severity], ["Gas <leak> & fire", "Extreme"]);
  assert.deepEqual(parameters, [{ name: "lel", value: "18=%" }]);
  assert.deepEqual(areas[0].circles, ["-33.5,151.25 0.04"]);
  assert.deepEqual([locations[0].source, locations[0].radius_m], ["pidf", 40]);
  assert.deepEqual(locations[1].civic, { country: "AU", RD: "Mill", HNO: "12", PN: "7" });
  assert.deepEqual(
    findings.filter(({ code }) => code !== "cap.area"),
    [],
  );
});

test("an update and a cancel follow the reference that was printed", async () => {
  const from = ["--from", "sip:mill@example.org"];
  const first = await send(...from, "--event", "Smoke", "--at", "47,8");
  const reference = first.stdout.match(/^Reference: (.*)$/m)[1];
  const update = await send(...from, "--update", reference, "--event", "Fire");
  const cancel = await send(...from, "--cancel", reference);
  const incident = await server.get(`/incidents/${first.stored.incident_id}`);

  assert.deepEqual([incident.call_count, incident.title, incident.cancelled], [3, "Fire", true]);
  assert.deepEqual([codesOf(update.stored), codesOf(cancel.stored)], [[], []]);
});

test("a test call and an alert by reference", async () => {
  const { stored } = await send("--test", "--event", "Drill", "--service", "urn:service:sos.fire");
  assert.deepEqual(
    [stored.disposition, stored.request.target],
    ["test", "urn:service:test.sos.fire"],
  );

  const uri = "https://alerts.invalid/1";
  const { fetches } = (await send("--alert-uri", uri)).stored;
  assert.deepEqual([fetches[0].uri, fetches[0].purpose], [uri, "alert"]);
});

test("an alert's areas become a PIDF-LO, and shapes become areas", async () => {
  const file = scratchFile("alert.xml", String(new Alert({ extras: AREAS })));
  const { locations } = (await send("--alert", file)).stored;
  const fromPidf = locations.filter(({ source }) => source === "pidf").map((each) => each.shape);
  assert.deepEqual(fromPidf.sort(), ["circle", "polygon"]);

  const areaOf = async (location) =>
    (await send("--event", "x", "--area", "--location", scratchFile("l.xml", location))).stored;
  const [given, area] = (await areaOf(ELLIPSE)).locations;
  assert.deepEqual([area.source, area.shape], ["cap", "polygon"]);
  assert.ok(Math.abs(area.uncertainty_m - given.uncertainty_m) < 20);

  const radii = [measure("innerRadius", 500), measure("outerRadius", 900)];
  const angles = [measure("startAngle", 80, 9102), measure("openingAngle", 20, 9102)];
  const band = await areaOf(shape("ArcBand", [...radii, ...angles], "0 20"));
  const corners = band.alert.info[0].areas[0].polygons[0].split(" ");
  const eastings = corners.map((corner) => Math.round((corner.split(",")[1] - 20) * 11132) * 10);
  assert.deepEqual([Math.min(...eastings), Math.max(...eastings)], [490, 900]);
  assert.equal(corners[0], corners.at(-1));

  const sphere = await areaOf(shape("Sphere", [measure("radius", 25)], "10 20 300"));
  assert.deepEqual(sphere.alert.info[0].areas[0].circles, ["10,20 0.025"]);
});

test("what it builds is valid under the official schemas", withSchemas, async () => {
  const orders = [
    ["alert", ...FULL],
    ["location", ...FULL],
    ["alert", "--cancel", "a,b,2026-01-01T00:00:00-00:00"],
    ["alert", "--event", "x", "--area", "--location", scratchFile("l.xml", ELLIPSE)],
    ["location", "--alert", scratchFile("a.xml", String(new Alert({ extras: AREAS })))],
  ];
  for (const order of orders) await assertValid((await send("--print", ...order)).stdout);
});

test("it answers a Digest challenge, and explains refusals", async (t) => {
  for (const algorithms of ["SHA-256", "MD5"]) {
    const strict = await Psapd.during(t, {
      server: { plugins: "transport-sip, identity-digest" },
      intake: { unknown_senders: "refuse" },
      "identity-digest": { algorithms },
    });
    const identity = "sip:mill@example.org";
    const flags = ["send", "--to", uriOf(strict), "--from", identity, "--event", "Fire"];
    const knowing = (password) =>
      psapctl([...flags, "--user", "mill", "--password-file", "-"], { input: `${password}\n` });
    await strict.api("POST", "/senders", {
      identity,
      credential: { username: "mill", password: "sésame" },
    });

    assert.match((await psapctl(flags)).stdout, /^401 .*\nGive --user/);
    assert.match((await knowing("wrong")).stdout, /password is wrong/);
    assert.equal((await knowing("sésame")).code, 0);
  }
  const { stdout } = await send("--alert", scratchFile("a.xml", "<alert><ide"), "--at", "47,8");
  assert.match(stdout, /Error: 103.*\nThe call was taken all the same\. The alert is damaged/);
});

test("flags that make no conforming call are explained", async () => {
  const mistakes = [
    ["--event x", /needs --from/],
    ["--severity Severe --sender a", /needs --event/],
    ["--event x --severity bad", /one of Extreme, Severe/],
    ["--at 151,-33", /latitude comes first/],
    ["--at 47", /LAT,LON/],
    ["--civic town=Bern", /no field of RFC 5139/],
    ["--civic country=Swiss", /two letters/],
    ["--cancel 17", /SENDER,IDENTIFIER,SENT/],
    ["--event x --sender a,b", /no space, comma/],
    ["--event x --sender a --area", /--area needs/],
    ["--text x --user mill", /--password-file/],
  ];
  for (const [flags, message] of mistakes) {
    const { code, stderr } = await psapctl(["send", "--to", uriOf(server), ...flags.split(" ")]);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
});
