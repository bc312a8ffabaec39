// The plugin host, with a validator that is built against the installed header alone.
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { Alert, call, codesOf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import { buildPlugin } from "../support/tools.js";

let plugin_path;
before(async () => (plugin_path = await buildPlugin("validate-scripted")));

const scripted = (script) => call(new Alert(), { headers: [`X-Script: ${script}`] });

function serve(t, check_timeout = "10s") {
  const plugins = "transport-sip, validate-scripted";
  return Psapd.during(t, { server: { plugin_path, plugins }, intake: { check_timeout } });
}

test("each instance has its own options, and checks run in the listed order", async (t) => {
  const server = await Psapd.during(t, {
    server: { plugin_path, plugins: "validate-scripted:fr, transport-sip, validate-scripted" },
    "validate-scripted:fr": { greeting: "bonjour ; à tous" },
  });
  const { findings } = await server.place(call());
  assert.deepEqual(
    findings.map(({ message }) => message),
    ["bonjour ; à tous 18", "hello 18"],
  );
});

test("a check may complete later", async (t) => {
  assert.deepEqual(codesOf(await (await serve(t)).place(scripted("later"))), ["test.later"]);
});

test("a pending check holds up no other call", async (t) => {
  const server = await serve(t);
  const held = server.place(scripted("hang"));
  await eventually("the check", () => server.log.includes("a check is pending"));
  const passing = await server.place(scripted("finish"));

  assert.deepEqual(codesOf(await held), ["test.later"]);
  assert.ok(passing.id < (await held).id);
});

test("a check that overruns is a finding, and its late verdict does nothing", async (t) => {
  const server = await serve(t, "20ms");
  const stored = await server.place(scripted("hang"));
  assert.deepEqual([stored.disposition, codesOf(stored)], ["queued", ["plugin.timeout"]]);

  await server.place(scripted("finish"));
  await eventually("the late verdict", () => server.log.includes("the call had gone on"));
});

test("a check that fails is a finding", async (t) => {
  const stored = await (await serve(t)).place(scripted("fail"));
  assert.deepEqual([stored.disposition, codesOf(stored)], ["queued", ["plugin.failed"]]);
});

test("a refusal is a logged 403 whose reason cannot add a header", async (t) => {
  const server = await serve(t);
  const request = scripted("refuse");
  const response = await server.send(request);
  const [stored] = await server.callsOf(request);

  assert.deepEqual([response.status, response.reason], [403, "Not here??X-Injected: yes"]);
  assert.match(response.header("AlertMsg-Error"), /^100 ;/);
  assert.deepEqual([stored.disposition, stored.incident_id], ["rejected", null]);
});

test("SIGTERM stores and answers a call whose check is still pending", async (t) => {
  const server = await serve(t, "1s");
  const request = scripted("hang");
  const response = server.send(request);
  await eventually("the check", () => server.log.includes("a check is pending"));
  await server.stop();

  assert.equal((await response).status, 200);
  await server.start();
  assert.equal((await server.callsOf(request)).length, 1);
});
