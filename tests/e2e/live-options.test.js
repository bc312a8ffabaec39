import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert } from "../support/messages.js";
import { Psapd } from "../support/server.js";
import { Web, callByReference, fetchingSections, settled } from "../support/web.js";

const PATH = "/plugins/fetch-https";
const start = async (t) =>
  Psapd.during(t, await fetchingSections({ policy: { allow: "file.localhost" } }));
const optionOf = async (server, name) => (await server.get(PATH)).options[name];

test("a live option applies at once, outlasts a restart, and can be taken back", async (t) => {
  const [server, web] = await Promise.all([start(t), Web.during(t)]);
  const place = () => server.place(callByReference(web.serve(new Alert())));
  const refused = await place();

  assert.equal(refused.fetches[0].state, "refused");
  await server.api("PATCH", PATH, { options: { allow: web.host } });
  await server.api("PATCH", PATH, { options: { timeout: "59s" } });
  await server.api("POST", `/calls/${refused.id}/fetches/1/retry`, {});
  assert.equal((await settled(server, refused)).title, "Gas leak");
  assert.equal((await server.get(PATH)).counters.uses, 1);

  await server.stop();
  await server.start();
  assert.equal((await place()).fetches[0].state, "done");
  assert.equal((await optionOf(server, "allow")).source, "api");

  await server.api("PATCH", PATH, { options: { allow: null } });
  assert.equal((await place()).fetches[0].state, "refused");
  const { value, source } = await optionOf(server, "allow");
  assert.deepEqual(
    [value, source, (await optionOf(server, "timeout")).value],
    ["file.localhost", "file", "59s"],
  );
});

test("a bad value is a 422 that changes nothing, not even the good one beside it", async (t) => {
  const server = await start(t);
  const before = await server.get(PATH);
  const table = [
    [{ allow: "https://example.org" }, /must be a name such as/],
    [{ timeout: "soon" }, /"timeout" must be a time/],
    [{ timeout: "" }, /"timeout" must be a time/],
    [{ host_rate: "0" }, /at least 1/],
    [{ host_rate: 5 }, /must be text/],
    [{ alow: "*" }, /did you mean "allow"/],
    [{ ca_file: "other.pem" }, /not live/],
  ];

  for (const [options, detail] of table) {
    const { status, json } = await server.ask("PATCH", PATH, {
      options: { deny: "a.localhost", ...options },
    });
    assert.equal(status, 422);
    assert.match(json.detail, detail);
  }
  assert.deepEqual(await server.get(PATH), before);
  assert.equal(await server.sql("SELECT count(*) FROM settings"), "0");
  assert.equal((await server.ask("PATCH", "/plugins/none", { options: {} })).status, 404);
});

test("a stored value that no longer fits is logged, and the file's is used", async (t) => {
  const server = await start(t);

  await server.stop();
  await server.sql("INSERT INTO settings VALUES ('fetch-https', 'gone', '1')");
  await server.start();
  assert.match(server.log, /fetch-https keeps its options.*no option "gone"/);
  await server.api("PATCH", PATH, { options: { deny: "a.localhost" } });
  await server.stop();
  await server.start();
  assert.equal((await optionOf(server, "deny")).value, "a.localhost");
});

test("a secret is never read back, from the API, the audit log or the log", async (t) => {
  const secrets = ["a", "b", "c"].map((letter) => `whsec_${letter.repeat(32)}`);
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, notify-webhook:cad" },
    "notify-webhook:cad": { url: (await Web.during(t)).origin, secret: secrets[0] },
  });
  const set = (secret) =>
    server.ask("PATCH", "/plugins/notify-webhook:cad", { options: { secret } });
  const answers = [
    await server.get("/plugins"),
    await set(secrets[1]),
    await set(`${secrets[2]}!`),
  ];

  assert.deepEqual([answers[1].json.options.secret.is_set, answers[2].status], [true, 422]);
  const everything = JSON.stringify([answers, await server.get("/audit"), server.log]);
  assert.match(everything, /secret = \(secret\)/);
  for (const secret of secrets) assert.ok(!everything.includes(secret));
});
