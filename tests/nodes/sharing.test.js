// Two nodes are one centre.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, call, codesOf } from "../support/messages.js";
import { nodesOn, schemaIn } from "../support/nodes.js";
import { Hop, incidentOnce } from "../support/peers.js";
import { Cluster } from "../support/postgresql.js";
import { Psapd, eventually, psapd } from "../support/server.js";
import { Web, callByReference, fetchingSections } from "../support/web.js";

const cluster = await Cluster.during({ after });
const pair = async (t, sections) => nodesOn(t, await schemaIn(cluster), sections);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

test("nodes that start together migrate once, and make one admin", async (t) => {
  const nodes = await pair(t, { count: 4 });

  for (const line of ["migrated to schema 1", "created the user admin"]) {
    assert.equal(nodes.filter(({ log }) => log.includes(line)).length, 1);
  }
});

test("the same alerts at both at once are one incident each, with one winner", async (t) => {
  const nodes = await pair(t);
  const alerts = times(100, () => new Alert());
  const takers = [await nodes[0].addUser("one"), await nodes[1].addUser("two")];

  await Promise.all(nodes.map((node) => node.sendAll(alerts.map((alert) => call(alert)))));
  const { items } = await nodes[1].get("/incidents?state=open&limit=1000");
  assert.deepEqual(
    items.map(({ call_count }) => call_count),
    times(100, () => 2),
  );
  for (const { id } of items.slice(0, 20)) {
    const claims = nodes.map((node, i) =>
      node.ask("POST", `/incidents/${id}/claim`, {}, takers[1 - i].token),
    );
    assert.deepEqual((await Promise.all(claims)).map(({ status }) => status).sort(), [200, 409]);
  }
  const { sound, entries } = await nodes[0].get("/audit/verify");
  assert.deepEqual([sound, entries], [true, 1 + 4 + 20]);
});

test("a console that moves to the other node misses no event, and stays signed in", async (t) => {
  const [one, two] = await pair(t);
  const body = { name: "admin", password: one.password };
  const signIn = await one.fetch("POST", "/api/v1/session", { body, token: null });
  const Cookie = signIn.headers.get("Set-Cookie");
  const seen = [];

  async function listen(node, count) {
    const headers = { Cookie, "Last-Event-ID": seen.at(-1) ?? 0 };
    const stream = await EventStream.during(t, node, { token: null, headers });
    while (seen.length < count) seen.push((await stream.next()).id);
  }
  const sending = Promise.all([one, two].map((node) => node.sendAll(times(150, () => call()))));
  await listen(one, 100);
  await listen(two, 300);
  await sending;
  assert.deepEqual(
    seen,
    times(300, (i) => i + 1),
  );

  await two.fetch("DELETE", "/api/v1/session", { token: null, headers: { Cookie } });
  const refused = await one.fetch("GET", "/api/v1/session", { token: null, headers: { Cookie } });
  assert.equal(refused.status, 401);
});

test("every node listens for notifications", async (t) => {
  await pair(t);
  const listeners = "SELECT count(*) FROM pg_stat_activity WHERE query = 'LISTEN psapd_events'";
  await eventually("the listeners", async () => (await cluster.sql(listeners)) === "2");
});

test("live options and registered senders come to hold on the other node", async (t) => {
  const [one, two] = await pair(t, { server: { plugins: "transport-sip, validate-rules" } });
  const rules = [{ name: "Low", when: { event: "Gas leak" }, then: { priority: 5 } }];
  const alert = () => new Alert({ sender: "sip:mill@example.org" });
  const callOnce = (fits) =>
    eventually(`${fits}`, async () => fits(await two.place(call(alert()))));

  await one.api("PATCH", "/plugins/validate-rules", { options: { rules } });
  await one.api("POST", "/senders", { identity: alert().sender, name: "Mill" });
  await callOnce(({ policy, registered }) => policy.priority === 5 && registered?.name === "Mill");

  await one.api("PATCH", "/plugins/validate-rules", { options: { rules: null } });
  await one.api("DELETE", "/senders/1");
  await callOnce(({ policy, registered }) => !policy.priority && !registered);
});

test("a claim is kept while its console is at either node, and returns once it is at none", async (t) => {
  const [one, two] = await pair(t, { http: { claim_timeout: "5s" } });
  const [present, absent] = [await one.addUser("present"), await one.addUser("absent")];

  await one.sendAll([call(), call()]);
  await EventStream.during(t, two, { token: present.token });
  await one.api("POST", "/incidents/1/claim", {}, present.token);
  await one.api("POST", "/incidents/2/claim", {}, absent.token);
  await two.api("GET", "/session", undefined, absent.token);
  await incidentOnce(one, 2, ({ abandoned_by }) => abandoned_by === "absent");
  assert.equal((await one.get("/incidents/1")).owner, "present");
});

test("work is at one node at a time, also when another starts, and moves when that dies", async (t) => {
  const [web, hop] = [await Web.during(t), await Hop.during(t, { answer: null })];
  const sections = await fetchingSections({
    intake: { answer_wait: "1ms" },
    routing: { hop_timeout: "8s" },
  });
  const [one] = await pair(t, { ...sections, count: 1 });
  const alert = web.hold(new Alert({ event: "Late" }));
  const [leaving, late] = [await one.raise(call()), await one.place(callByReference(alert.uri))];

  await one.api("POST", `/incidents/${leaving.id}/transfer`, { uri: `${hop.uri};transport=tcp` });
  await eventually("the work", () => hop.requests.length && web.asked(alert.uri).length);
  const holders = () =>
    one.sql("SELECT is_under_way FROM fetches UNION ALL SELECT is_under_way FROM outbox");
  const before = await holders();
  const two = await new Psapd(one.sections).startDuring(t);
  two.token = one.token;
  await two.place(call());
  assert.equal((await holders()).split("\n")[0], before.split("\n")[0]);

  await one.kill();
  hop.answer = "200 OK";
  alert.release();
  await incidentOnce(two, leaving.id, ({ outcome }) => outcome === "transferred");
  await incidentOnce(two, late.incident_id, ({ title }) => title === "Late");
  assert.ok(!codesOf(await two.get(`/calls/${late.id}`)).includes("alert.pending"));
  await one.start();
});

test("a node that hangs in a transaction is put out of the way", async (t) => {
  const [one, two] = await pair(t);
  const holding = `SELECT count(*) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND objid = 0 AND granted
    AND xact_start < clock_timestamp() - interval '0.3 s'`;
  const connection = await one.connect();

  async function hangsWithLock() {
    const before = connection.received.length;
    one.process.kill("SIGCONT");
    for (let i = 0; i < 200; i++) connection.write(call());
    await connection.until(() => connection.received.length > before);
    one.process.kill("SIGSTOP");
    return (await cluster.sql(`SELECT FROM pg_sleep(0.4); ${holding}`)) === "1";
  }
  try {
    await eventually("it to hang with the lock", hangsWithLock);
    await eventually("a call to be taken", async () => (await two.send(call())).status === 200);
  } finally {
    one.process.kill("SIGCONT");
  }
  assert.match(two.log, /a node that held up the others was disconnected/);
  connection.close();
});

test("a node whose calls are slow to store gives the others their turn", async (t) => {
  const [one] = await pair(t, { count: 1 });

  await one.sql("ALTER TABLE calls ADD slowly text DEFAULT pg_sleep(0.05)::text");
  await one.sendAll(times(30, () => call()));
  const batches = await one.sql("SELECT count(*) FROM calls GROUP BY xmin::text");
  assert.ok(Math.max(...batches.split("\n")) <= 6, batches);
});

test("an import makes the other nodes read the senders once", async (t) => {
  const [one] = await pair(t, { count: 1 });
  const body = ["identity", ...times(50, (i) => `sip:${i}@example.org`)].join("\n");

  await one.fetch("POST", "/api/v1/senders/import", { body });
  assert.equal(await one.sql("SELECT number FROM editions WHERE name = 'senders'"), "1");
  assert.equal((await one.get("/audit/verify")).entries, 1 + 50);
});

test("a database of a newer psapd is refused, and stops a node that is running", async (t) => {
  const [one] = await pair(t, { count: 1 });

  await one.sql("UPDATE counters SET last = 999 WHERE name = 'schema'");
  assert.equal((await one.send(call())).status, 503);
  const { code, stderr } = await psapd(["--config", new Psapd(one.sections).writeConfig()]);
  assert.equal(code, 1);
  assert.match(stderr, /a newer psapd wrote it \(schema 999/);
});

test("a URI that cannot be used is explained without its password", async () => {
  for (const [database, message] of [
    ["mysql://a:sesame@x/y", /must begin with postgresql:/],
    ["postgresql://a:sesame%zz@x/y", /URI is malformed/],
    [cluster.uri.replace(cluster.password, "sesame"), /password authentication failed/],
  ]) {
    const config = new Psapd({ server: { database } }).writeConfig();
    const { code, stderr } = await psapd(["--config", config]);
    assert.deepEqual([code, stderr.includes("sesame")], [1, false]);
    assert.match(stderr, message);
  }
});
