// route-boundary, route-dns and route-lost, asked through POST /route and psapctl route.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { Alert, call, circle, civic, codesOf, pidf } from "../support/messages.js";
import { district, districtsFile, dnsServer, square } from "../support/peers.js";
import { assertValidLost, withJing } from "../support/schemas.js";
import { Psapd, eventually, psapd } from "../support/server.js";
import { Web, fetchingSections, locationAt, settled, webAuthority } from "../support/web.js";

const at = (name) => `sip:${name}@psap.invalid`;
const named = (name, more) => ({ name, uri: at(name), ...more });
const withPlugins = (sections) => ({
  server: { plugins: ["transport-sip", ...Object.keys(sections)].join() },
  routing: { route_timeout: "8s" },
  ...sections,
});

async function assertRoutes(server, table) {
  for (const [place, ...names] of table) {
    const { routes, steps } = await server.api("POST", "/route", place);
    assert.deepEqual(
      routes.map(({ uri }) => uri),
      names.map(at),
      JSON.stringify([place, steps]),
    );
  }
}

const FIRE = "urn:service:sos.fire";
const LEONIA = { country: "US", A1: "NJ", A2: "Bergen", A3: "Leonia" };
const DISTRICTS = [
  district(named("west"), square(10, 9, 1), square(10, 9, 0.1)),
  district(
    named("east"),
    square(10, 11, 1).map((corner) => [...corner, 400]),
  ),
  district(named("brigade", { service: FIRE }), square(10, 11, 1)),
  district(named("city"), square(10.5, 11.5, 0.1)),
  {
    ...district(named("islands")),
    geometry: { type: "MultiPolygon", coordinates: [[square(0, 179, 1)], [square(5, -179, 1)]] },
  },
  district(named("state", { civic: { country: "US", A1: "NJ" } })),
  district(named("town", { civic: { country: "US", A1: "NJ", A3: ["Fort Lee", "leonia"] } })),
];

test("route-boundary: holes, islands, borders, services and civic rules", async (t) => {
  const server = await Psapd.during(
    t,
    withPlugins({ "route-boundary": { file: districtsFile(DISTRICTS) } }),
  );
  await assertRoutes(server, [
    [{ lat: 10, lon: 8.5 }, "west"],
    [{ lat: 10, lon: 9 }],
    [{ lat: 10.5, lon: 11.5 }, "city", "east"],
    [{ lat: 10, lon: 9.99, radius_m: 5000 }, "west", "east"],
    [{ lat: 10, lon: 10.01, radius_m: 5000 }, "east", "west"],
    [{ lat: 10, lon: 11, service: "urn:service:test.sos.FIRE.forest" }, "brigade", "east"],
    [{ lat: 10, lon: 9.99, radius_m: 5000, service: FIRE }, "west", "east"],
    [{ lat: 5, lon: -179 }, "islands"],
    [{ lat: 5, lon: 179.99, radius_m: 5000 }, "islands"],
    [{ civic: LEONIA }, "town", "state"],
    [{ civic: { ...LEONIA, A3: "Newark" } }, "state"],
    [{ civic: LEONIA, lat: 10, lon: 8.5, radius_m: 500 }, "west"],
    [{ civic: { ...LEONIA, RD: "Broad" }, lat: 10, lon: 8.5, radius_m: 500 }, "town", "state"],
    [{ civic: LEONIA, lat: 50, lon: 50 }, "town", "state"],
  ]);

  const { code, stdout } = await server.ctl(["route", "--at", "10,10.01,5000"]);
  assert.match(
    stdout,
    /^1\. sip:east@psap.invalid {2}east\n2\. [^]*\d+% of the shape lies in east/,
  );
  assert.deepEqual([code, (await server.ctl(["route", "--at", "50,50"])).code], [0, 1]);
  for (const body of [
    {},
    { lat: 1 },
    { civic: { town: "x" } },
    { lat: 1, lon: 1, service: "fire" },
  ]) {
    assert.equal((await server.ask("POST", "/route", body)).status, 422);
  }
});

test("a bad file of districts is explained, and on SIGHUP changes nothing", async (t) => {
  const mistakes = [
    [district({}, square(1, 1, 1)), /feature 1 needs the property "uri"/],
    [district(named("a")), /needs a geometry/],
    [district(named("a"), square(1200000, 2600000, 10)), /not in degrees/],
    [district(named("a"), square(1, 1, 1).slice(1)), /must end where it begins/],
    [district(named("a", { service: "fire" }), square(1, 1, 1)), /no URN/],
  ];
  for (const [feature, message] of mistakes) {
    const config = new Psapd(withPlugins({ "route-boundary": { file: districtsFile([feature]) } }));
    assert.match(
      (await psapd(["--check-config", "--config", config.writeConfig()])).stderr,
      message,
    );
  }
  const file = districtsFile(DISTRICTS);
  const server = await Psapd.during(t, withPlugins({ "route-boundary": { file } }));
  writeFileSync(file, "{");
  server.process.kill("SIGHUP");
  await eventually("the reload", () => server.log.includes("were read again"));
  await assertRoutes(server, [[{ lat: 10, lon: 8.5 }, "west"]]);
});

test("a centre flags a call from outside its district, also by a late location", async (t) => {
  const web = await Web.during(t);
  const server = await Psapd.during(
    t,
    await fetchingSections({
      plugins: "route-boundary",
      routing: { own_uris: `${at("west")};transport=tls` },
      "route-boundary": { file: districtsFile(DISTRICTS) },
    }),
  );
  const from = (lon) => server.place(call(new Alert(), { location: pidf(circle(10, lon)) }));
  const late = call(new Alert(), {
    location: null,
    headers: [locationAt(web.serve(pidf(circle(10, 11))))],
  });

  assert.deepEqual([(await from(8.5)).elsewhere, (await from(50)).elsewhere], [null, null]);
  for (const stored of [await from(11), await settled(server, await server.place(late))]) {
    assert.deepEqual(stored.elsewhere, named("east"));
    assert.ok(codesOf(stored).includes("route.elsewhere"));
  }
});

test("route-dns goes from the most precise name upward", async (t) => {
  const record = (name, order, service, regexp) =>
    `naptr-record=${name}.us.sos.test,${order},10,u,${service},${regexp}`;
  const dns_servers = await dnsServer(t, [
    record("fort_lee.bergen.nj", 20, "SOS", `!.*!${at("reserve")}!`),
    record("fort_lee.bergen.nj", 10, "SOS", `/*${at("fortlee")}/i`),
    record("fort_lee.bergen.nj", 5, "SOS", `/110/${at("dialled")}/i`),
    record("bergen.nj", 10, "SOS", `!^.*$!${at("bergen")}!`),
    record("bergen.nj", 10, "SOS+fire", `!.*!${at("brigade")}!`),
  ]);
  const server = await Psapd.during(
    t,
    withPlugins({
      "route-dns": { zone: "sos.test", dns_servers },
      "route-boundary": { file: districtsFile([DISTRICTS[0], DISTRICTS[5]]) },
    }),
  );
  await assertRoutes(server, [
    [{ civic: { ...LEONIA, A3: "Fort Lee" } }, "fortlee", "reserve", "state"],
    [{ civic: { ...LEONIA, A4: "x".repeat(100) } }, "bergen", "state"],
    [{ civic: LEONIA, service: FIRE }, "brigade", "bergen", "state"],
    [{ civic: { ...LEONIA, A2: "Essex" } }, "state"],
    [{ lat: 10, lon: 8.5 }, "west"],
  ]);
});

const LOST = 'xmlns="urn:ietf:params:xml:ns:lost1"';
const mapping = (name, expires = "NO-CACHE", more = "") => `<findServiceResponse ${LOST}>
  <mapping expires="${expires}" source="lost.test" sourceId="1"><displayName>${name}</displayName>
  <uri>xmpp:${name}@psap.invalid</uri><uri>${at(name)}</uri></mapping>${more}</findServiceResponse>`;
const errors = (name) => `<errors ${LOST} source="lost.test"><${name} message="No."/></errors>`;

async function lostSetUp(t, more = {}) {
  const web = await Web.during(t);
  const lost = { answer: mapping("a") };
  const url = web.serve((request) => (lost.answer.call ? lost.answer(request) : lost.answer));
  const options = { url, timeout: "8s", ca_file: (await webAuthority()).cert, ...more };
  return { web, lost, sections: withPlugins({ "route-lost": options }) };
}

test("route-lost: mappings, errors, redirects and a validated site", async (t) => {
  const { web, lost, sections } = await lostSetUp(t);
  const redirect = (target) => `<redirect ${LOST} target="${target}" source="lost.test"/>`;
  sections["route-lost"].dns_servers = await dnsServer(t, [
    `naptr-record=other.test,1,1,u,LoST:https,!.*!${web.serve(mapping("other"))}!`,
    `naptr-record=loop.test,1,1,u,LoST:https,!.*!${web.serve(redirect("loop.test"))}!`,
  ]);
  const server = await Psapd.during(t, sections);
  const table = [
    [
      ({ body }) => (body.includes(FIRE) ? errors("serviceNotImplemented") : mapping("a")),
      /mapping/,
      "a",
    ],
    [redirect("other.test"), /mapping/, "other"],
    [redirect("loop.test"), /too often/],
    [redirect("absent.test"), /DNS has no URL/],
    [errors("notFound"), /notFound: No\./],
    ["<html/>", /not LoST/],
    [{ status: 500 }, /answered 500/],
  ];
  for (const [answer, detail, name] of table) {
    lost.answer = answer;
    const { routes, steps } = await server.api("POST", "/route", { lat: 1, lon: 2, service: FIRE });
    assert.deepEqual([routes[0]?.uri, routes[0]?.name], [name && at(name), name]);
    assert.match(steps.at(-1).detail, detail);
  }

  const verdict =
    "<locationValidation><valid>country A1</valid><invalid>A3</invalid></locationValidation>";
  const { id } = await server.api("POST", "/senders", { identity: "mill", civic: LEONIA });
  lost.answer = ({ body }) =>
    mapping("a", "NO-CACHE", body.includes('Location="true"') ? verdict : "");
  assert.match(
    (await server.ctl(["route", "--sender", `${id}`])).stdout,
    /valid: country A1\n +invalid: A3/,
  );
});

test("route-lost keeps a mapping until it expires, and beyond if the server fails", async (t) => {
  const { web, lost, sections } = await lostSetUp(t);
  const server = await Psapd.during(t, sections);
  const table = [
    [1, mapping("a", "2999-01-01T00:00:00.5+01:00"), "a", 1],
    [1, mapping("b"), "a", 1],
    [2, mapping("b", "2001-01-01T00:00:00Z"), "b", 2],
    [2, { status: 503 }, "b", 3],
    [2, mapping("c"), "c", 4],
    [2, { status: 503 }, null, 5],
  ];
  for (const [lat, answer, name, asked] of table) {
    lost.answer = answer;
    await assertRoutes(server, [[{ lat, lon: 2 }, ...(name ? [name] : [])]]);
    assert.equal(web.requests.length, asked);
  }
});

test("route-lost's requests are valid under the LoST schema", withJing, async (t) => {
  const { web, sections } = await lostSetUp(t);
  const server = await Psapd.during(t, sections);
  const corners = "<gml:posList>1 1 1 2 2 2 1 1</gml:posList>";
  const places = [
    { lat: 1, lon: 2 },
    { lat: 1, lon: 2, radius_m: 30 },
    { pidf: pidf(civic({ ...LEONIA, RD: "A &amp; &lt;B", PN: "7" })) },
    {
      pidf: pidf(
        `<gml:Polygon><gml:exterior><gml:LinearRing>${corners}</gml:LinearRing></gml:exterior></gml:Polygon>`,
      ),
    },
  ];
  await assertRoutes(
    server,
    places.map((place) => [place, "a"]),
  );
  await assertValidLost(web.requests.map(({ body }) => body));
});
