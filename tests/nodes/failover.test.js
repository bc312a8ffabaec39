// A node dies, or the database does.
import assert from "node:assert/strict";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, Request, call } from "../support/messages.js";
import { dispatcher, nodesOn, readinessOnce } from "../support/nodes.js";
import { incidentOnce } from "../support/peers.js";
import { Cluster } from "../support/postgresql.js";
import { eventually } from "../support/server.js";
import { Connection } from "../support/sip.js";
import { Web, callByReference, fetchingSections } from "../support/web.js";

const SENSORS = 16;

/** Sensors that each raise alerts one by one, and repeat one until it has a 200. */
function raiseAlerts(proxy) {
  const load = { acknowledged: [], refusals: 0, isOver: false };

  async function sense() {
    const connection = await Connection.open(proxy);
    while (!load.isOver) {
      const alert = new Alert();
      const request = await eventually("a 200", async () => {
        const attempt = call(alert);
        const response = await connection.ask(attempt);
        const isTaken = response.status === 200;
        assert.equal(response.header("Call-ID"), attempt.callId);
        load.refusals += isTaken ? 0 : 1;
        return isTaken && attempt;
      });
      load.acknowledged.push(request.callId);
    }
    connection.close();
  }
  const sensing = Promise.all(Array.from({ length: SENSORS }, sense));

  load.goOnFor = (count, goal = load.acknowledged.length + count) =>
    eventually(`${count} more calls`, () => load.acknowledged.length >= goal);
  load.end = () => ((load.isOver = true), sensing);
  return load;
}

async function assertEachIsOneIncident(node, { acknowledged }) {
  const stored = new Set((await node.sql("SELECT request_id FROM calls")).split("\n"));

  assert.deepEqual(
    acknowledged.filter((id) => !stored.has(id)),
    [],
  );
  assert.equal(await node.sql("SELECT count(*) FROM incidents"), `${acknowledged.length}`);
  assert.equal(await node.sql("SELECT max(id) - count(*) FROM events"), "0");
}

test("behind a dispatcher, a node that is killed loses no call and doubles no incident", async (t) => {
  const [one, two] = await nodesOn(t, (await Cluster.during(t)).uri);
  const load = raiseAlerts(await dispatcher(t, [one, two]));

  await load.goOnFor(200);
  assert.ok([one, two].every(({ log }) => log.includes(": 200, queued")));
  await one.kill();
  await load.goOnFor(50);
  await one.start();
  await load.goOnFor(50);
  await load.end();
  await assertEachIsOneIncident(two, load);
  assert.equal(load.refusals, 0);
});

test("nor does a primary that is killed, once its synchronous standby is promoted", async (t) => {
  const primary = await Cluster.during(t);
  const standby = await primary.standby(t);
  const nodes = await nodesOn(t, Cluster.uriOf(primary, standby));
  const events = await EventStream.during(t, nodes[0]);
  const load = raiseAlerts(await dispatcher(t, nodes));

  await load.goOnFor(200);
  primary.signal("SIGKILL");
  await eventually("a refusal", () => load.refusals > 0);
  assert.equal(await standby.sql("SELECT pg_promote()"), "t");
  await load.goOnFor(200);
  await load.end();
  await assertEachIsOneIncident(nodes[1], load);

  const last = Number(await standby.sql("SELECT max(id) FROM events"));
  for (let id = 1; id <= last; id++) assert.equal((await events.next()).id, id);

  // The former primary is first in the URI, and has only the earlier calls.
  await primary.exited;
  await primary.start();
  await standby.sql(
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'psapd'`,
  );
  await eventually("a call", async () => (await nodes[0].send(call())).status === 200);
  const newest = Number(await standby.sql("SELECT max(id) FROM incidents"));
  assert.equal((await nodes[0].get("/incidents?limit=1")).items[0].id, newest);
  assert.ok(await events.next(({ data }) => data.id === newest));
});

test("the dispatcher passes on a large call", async (t) => {
  const nodes = await nodesOn(t, (await Cluster.during(t)).uri, { count: 1 });
  const connection = await Connection.open(await dispatcher(t, nodes));

  t.after(() => connection.close());
  assert.equal((await connection.ask(call(new Alert({ value: "9".repeat(1e6) })))).status, 200);
});

test("while the database is away a node says 503 and shows it, and then comes back", async (t) => {
  const cluster = await Cluster.during(t);
  const [node] = await nodesOn(t, cluster.uri, { count: 1 });
  const events = await EventStream.during(t, node);
  const request = call();

  await cluster.stop();
  const response = await node.send(request);
  assert.deepEqual([response.status, response.header("Retry-After")], [503, "2"]);
  assert.equal((await node.fetch("GET", "/readyz")).status, 503);
  assert.equal((await node.send(new Request({ method: "OPTIONS" }))).status, 503);
  assert.equal((await node.fetch("GET", "/api/v1/incidents")).status, 503);
  await events.next(({ data }) => data.alarms?.[0]?.code === "storage");

  await cluster.start();
  await readinessOnce(node, 200);
  const { id } = await node.raise(request);
  assert.equal((await events.next()).data.id, id);
  await events.next(({ data }) => data.alarms?.length === 0);
});

test("no 200 is given while the standby is away, even if the wait is cancelled", async (t) => {
  const primary = await Cluster.during(t);
  const standby = await primary.standby(t);
  const [node] = await nodesOn(t, primary.uri, { count: 1 });
  const cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'";

  await standby.stop();
  const answer = node.send(call());
  await eventually("the wait", () => primary.sql(cancel));
  assert.equal((await answer).status, 503);
  await standby.start();
  await readinessOnce(node, 200);
});

test("a database that hangs gets a 503 and an alarm too", async (t) => {
  const cluster = await Cluster.during(t);
  const [node] = await nodesOn(t, cluster.uri, { count: 1 });
  const events = await EventStream.during(t, node);

  cluster.signal("SIGSTOP");
  const [answer, list, alarm] = await Promise.all([
    node.send(call()),
    node.fetch("GET", "/api/v1/incidents"),
    events.next(({ data }) => data.alarms?.[0]?.code === "storage"),
  ]).finally(() => cluster.signal("SIGCONT"));
  assert.deepEqual([answer.status, list.status, alarm.event], [503, 503, "heartbeat"]);
  await readinessOnce(node, 200);
});

test("work that ends while the database is away is done again as soon as it is back", async (t) => {
  const [cluster, web] = [await Cluster.during(t), await Web.during(t)];
  const sections = await fetchingSections({ intake: { answer_wait: "1ms" } });
  const [node] = await nodesOn(t, cluster.uri, { ...sections, count: 1 });
  const alert = web.hold(new Alert({ event: "Late" }));
  const { incident_id } = await node.place(callByReference(alert.uri));

  await eventually("the fetch", () => web.asked(alert.uri).length);
  await cluster.stop();
  alert.release();
  await readinessOnce(node, 503);
  await cluster.start();
  await readinessOnce(node, 200);
  await incidentOnce(node, incident_id, ({ title }) => title === "Late");
});
