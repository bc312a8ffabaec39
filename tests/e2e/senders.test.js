// Registered senders, and their import from spreadsheets.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Alert, LAT, Request, call, circle, pidf, unique } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const SITE = {
  name: "Old Mill",
  lat: 46.5,
  lon: -7.25,
  radius_m: 40,
  address: "4 Mill Lane",
  notes: "Dog",
};

const register = (fields) =>
  server.api("POST", "/senders", { identity: `sip:${unique()}@example.org`, ...SITE, ...fields });
const lookUp = async (identity) => (await server.get(`/senders?identity=${identity}`)).items[0];

async function importCsv(content) {
  const headers = { Authorization: `Bearer ${server.token}`, Connection: "close" };
  const response = await fetch(`${server.url}/api/v1/senders/import`, {
    method: "POST",
    headers,
    body: content,
  });
  return { status: response.status, ...(await response.json()) };
}

test("a call shows its sender's registration, and has its site only for want of a location", async () => {
  const contacts = [{ name: "Keyholder", phone: "+41 44 555 01 00" }];
  const { id, identity } = await register({
    contacts,
    credential: { username: unique(), password: "secret" },
  });
  const from = (location) =>
    server.place(call(new Alert({ sender: identity.replace("example", "EXAMPLE") }), { location }));
  const placed = await from(pidf());

  assert.deepEqual(placed.registered, {
    id,
    identity,
    ...SITE,
    contacts,
    civic: null,
    proved: false,
  });
  assert.deepEqual(
    placed.locations.map(({ lat }) => lat),
    [LAT],
  );
  for (const location of [null, pidf(circle(0, 0))]) {
    const [{ source, lat, radius_m, address }] = (await from(location)).locations;
    assert.deepEqual([source, lat, radius_m, address], ["registry", 46.5, 40, "4 Mill Lane"]);
  }
});

test("a site is something to act on, but an aggregator's is not its devices'", async () => {
  const { identity } = await register();
  const damaged = await server.place(call("<alert", { from: identity, location: null }));
  const relayed = await server.place(call(new Alert(), { from: identity, location: null }));

  assert.deepEqual(damaged.answer, { status: 200, alert_error: 103 });
  assert.deepEqual([relayed.registered, relayed.locations], [null, []]);
});

test("changes apply at once and outlast a restart, and the password is never read back", async () => {
  const { id, identity } = await register({
    credential: { username: "mill", password: "hunter2" },
  });
  const changed = await server.api("PATCH", `/senders/${id}`, { name: "New Mill", notes: null });
  assert.deepEqual(
    [changed.name, changed.notes, changed.lat, changed.credential],
    ["New Mill", null, 46.5, { username: "mill" }],
  );
  assert.doesNotMatch(await server.dump(), /hunter2/);

  await server.stop();
  await server.start();
  assert.equal((await server.place(new Request({ from: identity }))).registered.name, "New Mill");
  await server.api("DELETE", `/senders/${id}`);
  await server.place(new Request({ from: identity }), 400);
});

test("a mistake is named", async () => {
  const { identity } = await register();
  const mistakes = [
    [{ identity: `${identity};transport=tcp` }, 409, /already registered/],
    [{ name: "x" }, 422, /"identity" is required/],
    [{ identity: "a", lat: 1 }, 422, /both "lat" and "lon"/],
    [{ identity: "a", adress: "x" }, 422, /did you mean "address"/],
    [{ identity: "a", credential: { username: "a" } }, 422, /needs a "username".*"password"/],
  ];
  for (const [body, expected, detail] of mistakes) {
    const { status, json } = await server.ask("POST", "/senders", body);
    assert.equal(status, expected);
    assert.match(json.detail, detail);
  }
});

test("a file is read as spreadsheets save it", async () => {
  const european = (id) =>
    `Geräte 2026;;\r\n\r\nIdentity;Name;Latitude;Longitude;Notes;Phone\r\n;;;\r\n${id};Mühle;46,5;-7,25;"a;\r\n""b""";+41\r\n`;
  const files = [
    (id) => `identity,name,lat,lon,notes,phone\n${id}, Mühle ,46.5,"-7,25","a;\r\n""b""",+41`,
    (id) => `\uFEFF${european(id)}`,
    (id) => Buffer.from(european(id), "latin1"),
    (id) => Buffer.from(`\uFEFF${european(id).replace(/(?<!"a);/g, "\t")}`, "utf16le"),
  ];
  for (const file of files) {
    const identity = `sip:${unique()}@example.org`;
    assert.equal((await importCsv(file(identity))).created, 1);

    const { name, lat, lon, notes, contacts } = await lookUp(identity);
    assert.deepEqual(
      [name, lat, lon, notes, contacts[0].phone],
      ["Mühle", 46.5, -7.25, 'a;\r\n"b"', "+41"],
    );
  }
});

test("a total below the data is no sender", async () => {
  const { errors } = await importCsv("identity,lat,lon\npump,1,2\nTotal,1,2\n---,,");
  assert.deepEqual(
    errors.map(({ row }) => row),
    [3, 4],
  );
});

test("an import changes a known sender, and keeps what the file does not speak of", async () => {
  const { identity } = await register({ credential: { username: "kept", password: "secret" } });
  assert.equal(
    (await importCsv(`identity,name,notes,username,password\n${identity},Renamed,,,`)).changed,
    1,
  );

  const { name, notes, lat, credential } = await lookUp(identity);
  assert.deepEqual([name, notes, lat, credential.username], ["Renamed", null, 46.5, "kept"]);
});

test("one bad row imports nothing, and each is named by its row", async () => {
  const rows = [
    "Title",
    "identity,lat,lon,radius_m",
    "good,1,2,",
    "",
    "a,91,2,",
    "b,north,2,",
    "good,1,2,",
    "c,46,5,7,25",
    'd,1,2,"1,500"',
    'e,"1,2',
  ];
  const { status, errors } = await importCsv(rows.join("\r\n"));
  const expected = {
    5: /-90 to 90/,
    6: /"north"/,
    7: /Row 3 has the same identity/,
    8: /no heading/,
    9: /thousands/,
    10: /never closed/,
  };

  assert.deepEqual([status, errors.map(({ row }) => String(row))], [422, Object.keys(expected)]);
  for (const { row, detail } of errors) assert.match(detail, expected[row]);
  assert.equal(await lookUp("good"), undefined);
  assert.match(
    (await importCsv("identity,lattitude\na,1")).errors[0].detail,
    /did you mean "latitude"/,
  );
  assert.match((await importCsv("PK\x03\x04")).detail, /No row has the heading "identity"/);
});
