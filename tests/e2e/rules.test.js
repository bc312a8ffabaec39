import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Alert, Request, call, codesOf, multipart, part } from "../support/messages.js";
import { Psapd, TOP } from "../support/server.js";

const PATH = "/plugins/validate-rules";
const SECTIONS = { server: { plugins: "transport-sip, validate-rules" } };
let server;
before(async () => {
  server = await new Psapd(SECTIONS).start();
  await server.api("POST", "/queues", { name: "Fire" });
});
after(() => server.stop());

const rule = (when, then) => ({ name: "Mine", when, then });
const setRules = (...rules) => server.api("PATCH", PATH, { options: { rules } });

test("each condition matches what it says, and nothing else", async () => {
  const request = (fields) =>
    call(new Alert({ sender: "sip:a[1]@Mill.example.org", value: "18.5 %", ...fields }));
  const table = [
    [{}, true],
    [{ sender: "sip:a[1]@mill.*" }, true],
    [{ sender: "sip:a1@*" }, false],
    [{ sender: "*@mill.example" }, false],
    [{ identity_level: ["asserted", "unverified"] }, true],
    [{ identity_level: "verified" }, false],
    [{ event: "*LEAK", category: "safety", severity: "Severe" }, true],
    [{ event: "Gas*", severity: "Minor" }, false],
    [{ event: "Second" }, true, { infos: "<info><event>Second</event></info>" }],
    [{ service: "urn:service:sos*" }, true],
    [{ service: "urn:service:sos.fire" }, false],
    [{ parameters: { LEL_percent: "18*" } }, true],
    [{ parameters: { lel_percent: { min: 18.5, max: 19 } } }, true],
    [{ parameters: { lel_percent: { max: 18 } } }, false],
    [{ parameters: { lel_percent: { max: 5 } } }, false, { value: "1,500" }],
    [{ parameters: { lel_percent: { max: 5 } } }, false, { value: "1 200" }],
    [{ parameters: { lel_percent: { max: 5 } } }, true, { value: "4 mg/m3" }],
    [{ sender: "sip:a@b" }, true, { sender: "sip:a@b;transport=tcp" }],
    [
      { event: "Second", severity: "Severe" },
      false,
      { infos: "<info><event>Second</event></info>" },
    ],
    [{ parameters: { zone: "*" } }, false],
  ];

  for (const [when, matches, fields] of table) {
    await setRules(rule(when, { note: "Matched." }));
    assert.equal(
      codesOf(await server.place(request(fields))).includes("rule.note"),
      matches,
      JSON.stringify(when),
    );
  }
});

test("rules act in order: the first priority and queue stand, and stop ends them", async () => {
  await setRules(
    rule({}, { priority: 4, queue: "fire" }),
    rule({}, { priority: 1, queue: "default", warning: "100% %s", stop: true }),
    rule({}, { refuse: "Never reached" }),
  );
  const stored = await server.place(call());
  const { priority, priority_reason, queue } = await server.get(`/incidents/${stored.incident_id}`);

  assert.deepEqual([priority, priority_reason, queue], [4, 'Set by the rule "Mine".', "Fire"]);
  assert.deepEqual(stored.findings, [
    { code: "rule.warning", level: "warning", message: "100% %s" },
  ]);
});

test("a rule that fits one info block neither lowers nor refuses the other's emergency", async () => {
  const infos = "<info><event>Low battery</event><severity>Minor</severity></info>";

  await setRules(rule({ severity: "Minor" }, { priority: 5, refuse: "Too slight" }));
  assert.equal((await server.raise(call(new Alert({ infos })))).priority, 1);
  await server.place(call(new Alert({ infos, severity: "Minor" })), 403);
});

test("a refusal has its reason, and an error code only if there was an alert", async () => {
  await setRules(rule({}, { refuse: "Not our district" }));
  const withAlert = await server.send(call());
  const without = await server.send(new Request({ type: "text/plain", body: "Help" }));

  assert.deepEqual([withAlert.status, withAlert.reason], [403, "Not our district"]);
  assert.match(withAlert.header("AlertMsg-Error"), /^100 /);
  assert.deepEqual([without.status, without.header("AlertMsg-Error")], [403, undefined]);
});

test("a queue that does not exist hides nothing, and a rule lowers no incident", async () => {
  const alert = new Alert();
  await setRules();
  await server.place(call(alert));
  await setRules(rule({}, { queue: "nowhere", priority: 5 }));
  const update = await server.place(call(alert.follow("Update")));
  const { queue, priority } = await server.get(`/incidents/${update.incident_id}`);

  assert.deepEqual([codesOf(update), queue, priority], [["incident.unknown_queue"], "default", 1]);
});

test("a mistake is named with its rule", async () => {
  const table = [
    ["[{", /must be JSON.*line 1/],
    [{}, /must be a list/],
    [[rule({}, { stop: true }), { name: "x", then: {} }], /rule 2: it must have/],
    [[rule({ sendr: "a" }, { stop: true })], /"sendr" is no condition/],
    [[rule({ severity: "High" }, { stop: true })], /"High" is no severity/],
    [[rule({ event: [] }, { stop: true })], /must be a text, or a list/],
    [[rule({ parameters: { a: { minimum: 1 } } }, { stop: true })], /range of "a"/],
    [[rule({}, { priority: 6 })], /from 1 to 5/],
    [[rule({}, { prio: 1 })], /"prio" is no action/],
  ];

  for (const [rules, detail] of table) {
    const { status, json } = await server.ask("PATCH", PATH, { options: { rules } });
    assert.equal(status, 422);
    assert.match(json.detail, detail);
  }
});

test("a dry run lists the recent calls that the manual's rules would change, and changes nothing", async (t) => {
  const own = await Psapd.during(t, SECTIONS);
  const [, rules] = readFileSync(join(TOP, "docs/rules.md"), "utf8").match(/```json\n([^]*?)```/);
  const mill = new Alert({ sender: "sip:7@mill.example.org", severity: "Minor" });
  const pair = [new Alert(), mill].map((alert) => part("application/cap+xml", alert));

  await own.place(call());
  await own.send(new Request({ type: "multipart/mixed;boundary=next", body: multipart(pair) }));
  const { examined, changes } = await own.api("POST", `${PATH}/dry-run`, { options: { rules } });

  assert.deepEqual(
    [
      examined,
      changes.map(({ call_id, before, after }) => [
        call_id,
        before.priority,
        after.priority,
        after.findings.length,
      ]),
    ],
    [3, [[3, 3, 1, 1]]],
  );
  assert.equal(
    (await own.api("POST", `${PATH}/dry-run`, { options: { rules }, calls: 1 })).examined,
    1,
  );
  assert.equal((await own.get(PATH)).options.rules.value, null);
  assert.equal(
    (await own.ask("POST", `${PATH}/dry-run`, { options: { rules: "[1]" } })).status,
    422,
  );
  assert.equal(
    (await own.ask("POST", "/plugins/transport-sip/dry-run", { options: {} })).status,
    409,
  );
});

test("a queue is worked by itself, and deleting it hides nothing", async (t) => {
  const own = await Psapd.during(t);
  const [first, second] = [await own.raise(call()), await own.raise(call())];

  await own.api("POST", "/queues", { name: "Rescue 1" });
  assert.equal((await own.ask("POST", "/queues", { name: "RESCUE 1" })).status, 409);
  assert.equal(
    (await own.ask("POST", `/incidents/${first.id}/queue`, { queue: "none" })).status,
    422,
  );
  await own.api("PATCH", "/queues/rescue%201", { description: "Boats" });
  await own.api("POST", `/incidents/${second.id}/queue`, { queue: "rescue 1" });
  assert.deepEqual(
    (await own.get("/incidents?queue=Rescue%201")).items.map(({ id }) => id),
    [second.id],
  );
  assert.equal((await own.api("POST", "/incidents/next", { queue: "Rescue 1" })).id, second.id);
  assert.equal(await own.api("POST", "/incidents/next", { queue: "Rescue 1" }), null);

  await own.api("POST", `/incidents/${first.id}/queue`, { queue: "Rescue 1" });
  await own.api("POST", `/incidents/${first.id}/close`, { outcome: "no_action" });
  await own.api("DELETE", "/queues/Rescue%201");
  assert.equal((await own.api("POST", `/incidents/${first.id}/reopen`, {})).queue, "default");
  assert.equal((await own.get(`/incidents/${second.id}`)).queue, "default");
  assert.equal((await own.ask("DELETE", "/queues/default")).status, 409);
});
