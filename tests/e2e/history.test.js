// Search, statistics and export.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Alert, Request, call, circle, civic, escapeXml, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const NOON = Date.parse("2026-03-01T12:00:00Z");
const CHATTER = "sip:chatter@example.org";
const DAY = "from=2026-03-01T00:00:00Z&to=2026-03-02T00:00:00Z";

const server = new Psapd();
after(() => server.stop());

// Incidents 1 to 4 open an hour apart from noon, and wait 10, 15, 18 s and for ever.
before(async () => {
  await server.start();
  const chatter = new Alert({ sender: CHATTER, event: "Door open" });
  const requests = [
    call(new Alert({ event: "Fumée détectée" }), { location: pidf(civic({ RD: "Mill Lane" })) }),
    call(chatter),
    call(new Alert({ texts: '<description>O\'Neill says 100% "sure"</description>' })),
    call(new Alert()),
    call(chatter),
    call(new Alert({ status: "Test", event: "Weekly test" })),
    new Request({ from: "sip:empty@example.org" }),
  ];
  for (const request of requests) await server.send(request);
  for (const [id, outcome] of [
    [1, "dispatched"],
    [2, "false_alarm"],
    [3, "dispatched"],
  ]) {
    await server.api("POST", `/incidents/${id}/close`, { outcome });
  }
  await server.stop();
  await server.sql(`UPDATE calls SET received = ${NOON} + (id - 1) * 3600000;
    UPDATE incidents SET opened = ${NOON} + (id - 1) * 3600000;
    UPDATE incidents SET first_claimed = opened + CASE id WHEN 1 THEN 10000 WHEN 2 THEN 15000 WHEN 3 THEN 18000 END`);
  await server.start();
});

async function found(list, query) {
  return (await server.all(`/${list}?limit=2&${new URLSearchParams(query)}`)).map(({ id }) => id);
}

test("text is found by the start of its words, in any case and without its accents", async () => {
  for (const q of ["FUMEE", "détect mill", "lane"])
    assert.deepEqual(await found("incidents", { q }), [1]);
  assert.deepEqual(await found("calls", { q: CHATTER }), [5, 2]);
  assert.deepEqual(await found("incidents", { q: "fumée door" }), []);
});

test("what is typed is never an operator", async () => {
  assert.deepEqual(await found("calls", { q: `o'neill 100% "sure"` }), [3]);
  for (const q of ['"', "*", "door OR gas", "NOT", "words:door", "(", "'; DROP TABLE calls; --"]) {
    assert.deepEqual(await found("calls", { q }), [], q);
  }
});

test("calls and incidents are found by sender, time and outcome, refused and test calls too", async () => {
  const hours = { from: "2026-03-01T14:00:00+01:00", to: "2026-03-01T15:00:00Z" };
  assert.deepEqual(await found("incidents", { sender: CHATTER }), [2]);
  assert.deepEqual(
    [await found("incidents", hours), await found("calls", hours)],
    [
      [3, 2],
      [3, 2],
    ],
  );
  assert.deepEqual(await found("incidents", { outcome: "dispatched" }), [3, 1]);
  assert.deepEqual(await found("calls", { outcome: "false_alarm" }), [5, 2]);
  assert.deepEqual(await found("calls", { disposition: "rejected", q: "empty" }), [7]);
  assert.deepEqual(await found("calls", { disposition: "test", q: "weekly" }), [6]);
});

test("statistics count time to claim, volume, outcomes and noise", async () => {
  const { time_to_claim, volume, step_s, outcomes, senders } = await server.get(
    `/statistics?${DAY}`,
  );

  assert.deepEqual(time_to_claim, [
    { within_s: 15, target_percent: 90, incidents: 4, met: 2 },
    { within_s: 20, target_percent: 95, incidents: 4, met: 3 },
  ]);
  assert.deepEqual([step_s, volume.length, volume[47].calls], [900, 96, 0]);
  assert.deepEqual(volume[48], { from: "2026-03-01T12:00:00.000Z", calls: 1, incidents: 1 });
  assert.deepEqual(volume[64], { from: "2026-03-01T16:00:00.000Z", calls: 1, incidents: 0 });
  assert.deepEqual([outcomes.length, outcomes[0]], [3, { outcome: "dispatched", incidents: 2 }]);
  assert.deepEqual(senders[0], { sender: CHATTER, calls: 2, incidents: 1, false_alarms: 1 });
});

test("the export has a row for each incident that is found", async () => {
  const response = await server.fetch("GET", `/api/v1/incidents.csv?${DAY}&outcome=false_alarm`);
  const [names, row, end] = Buffer.from(await response.arrayBuffer())
    .toString()
    .split("\r\n");

  assert.match(names, /^\uFEFFid,opened,state,priority,title,sender,/);
  assert.match(
    row,
    /^2,2026-03-01T13:00:00.000Z,"closed",1,"Door open","sip:chatter@example.org","",47.3702,8.5412,2,15,"admin",/,
  );
  assert.deepEqual([row.split(",").length, end], [names.split(",").length, ""]);
});

test("no text of a sender becomes a formula, and numbers stay numbers", async (t) => {
  const own = await Psapd.during(t);
  const cells = {
    "=1+1": "'=1+1",
    "+1": "'+1",
    "-1": "'-1",
    "@A1": "'@A1",
    "＝1": "'＝1",
    'a;=1,"b"': `a;'=1,""b""`,
    "a-b": "a-b",
  };
  for (const text of Object.keys(cells)) {
    const alert = new Alert({ event: escapeXml(text), sender: escapeXml(text) });
    await own.place(
      call(alert, { from: "sip:a@example.org", location: pidf(circle(-33.5, -70.5)) }),
    );
  }

  const [incidents, calls] = await Promise.all(
    ["incidents", "calls"].map(async (list) =>
      (await own.fetch("GET", `/api/v1/${list}.csv`)).text(),
    ),
  );
  for (const cell of Object.values(cells)) {
    assert.ok(incidents.includes(`,"${cell}","${cell}","",-33.5,-70.5,`), cell);
    assert.ok(calls.includes(`,"${cell}","${cell}",`), cell);
  }
});
