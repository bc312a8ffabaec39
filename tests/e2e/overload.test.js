// More calls than can be stored, and callers who take and give nothing.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { FaultyPsapd, alarmsOf } from "../support/faults.js";
import { Alert, Request, call, part } from "../support/messages.js";
import { Psapd, eventually, onSqlite, onlySqlite } from "../support/server.js";

const text = (size) => new Request({ type: "text/plain", body: "x".repeat(size) });
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));
const statusesOf = (connections) =>
  connections.flatMap(({ received }) => received.match(/^SIP\/2\.0 \d+/gm) ?? []);
const count = (connections, status) =>
  statusesOf(connections).filter((line) => line.endsWith(status)).length;

/** Resolves to the connection once the server has taken or shed all that was sent on it. */
async function offer(server, localAddress, requests) {
  const connection = await server.connect({ localAddress });

  for (const request of requests) connection.write(request);
  connection.write(new Request({ method: "INFO" }));
  await connection.until(() => connection.received.includes("SIP/2.0 405"));
  return connection;
}

async function stalledServer(t) {
  const server = await new FaultyPsapd().startDuring(t, () => server.set({ stalls: false }));
  return server.set({ stalls: true });
}

test("the queue holds 4,096 calls, of which one address cannot take all", onlySqlite, async (t) => {
  const server = await stalledServer(t);
  const burst = async (address, size) => offer(server, address, await times(size, () => text(9)));
  const flood = await times(16, () => burst("127.0.0.2", 250));

  assert.equal(count(flood, "500"), 4000 - 3072);
  assert.match(
    flood.map(({ received }) => received).join(),
    /500 Overloaded\r[^]*Retry-After: 2\r/,
  );
  assert.deepEqual(await alarmsOf(t, server), ["shedding"]);
  const others = await times(4, (i) => burst(`127.0.0.${i + 3}`, 1));
  assert.ok(count(others, "500") < 2); // one in 4,096 is counted with the flood

  others.push(...(await times(100, (i) => burst(`127.0.1.${i + 1}`, 16))));
  assert.equal(count(others, "500"), 1604 - 1024);

  server.set({ stalls: false });
  await eventually("the answers", () => count([...flood, ...others], "200") === 4096);
  assert.equal(await server.countStored(), 4096);
});

test("it holds 32 MiB, and what is shed is not stored", onlySqlite, async (t) => {
  const server = await stalledServer(t);
  const large = async (address, size) =>
    offer(server, address, await times(size, () => text(1_000_000)));
  const flood = await large("127.0.0.2", 60);
  const others = await times(12, (i) => large(`127.0.1.${i + 1}`, 1));

  assert.deepEqual([count([flood], "500"), count(others, "500")], [60 - 26, 12 - 8]);
  server.set({ stalls: false });
  await eventually("the answers", () => count([flood, ...others], "200") === 34);
  assert.equal(await server.sql("SELECT count(*) FROM calls"), "34");
});

test("a compressed call counts for what it unpacks to", onlySqlite, async (t) => {
  const server = await stalledServer(t);
  const body = gzipSync("x".repeat(1_000_000));
  const packed = () =>
    new Request({ type: "text/plain", headers: ["Content-Encoding: gzip"], body });

  assert.ok(count([await offer(server, "127.0.0.2", await times(70, packed))], "500") > 0);
});

test("unfinished requests hold 64 MiB on a port, and small ones still get in", async (t) => {
  const server = await Psapd.during(t);
  const post = "POST /api/v1/session HTTP/1.1\r\nHost: x\r\nContent-Length: 1000001\r\n\r\n";

  for (const [port, bytes] of [
    [server.ports.tcp, text(1_000_000).wire().subarray(0, -1)],
    [server.ports.http, post + "x".repeat(1_000_000)],
  ]) {
    const hoarders = await times(80, () => server.connect({ port }));
    hoarders.forEach((each) => each.write(bytes));
    await eventually("the closing", () => hoarders.filter((each) => each.isClosed).length >= 12);
    await server.api("POST", `/incidents/${(await server.place(text(9))).incident_id}/claim`, {});
    hoarders.forEach((each) => each.close());
  }
  assert.deepEqual(await alarmsOf(t, server), ["shedding"]);
});

test("refused calls displace each other, and nothing else", async (t) => {
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, validate-rules" },
    intake: { refused_log_mib: 1 },
    "validate-rules": {
      rules: JSON.stringify([{ name: "Spam", when: { event: "Spam" }, then: { refuse: "No" } }]),
    },
  });
  const junk = () => new Request({ type: "image/x-junk", body: "\0".repeat(100_000) });
  const real = await server.place(text(9));
  const mixed = call(new Alert({ event: "Spam" }), {
    parts: [part("application/cap+xml", new Alert())],
  });
  const connection = await server.connect();
  const last = junk();

  assert.equal((await server.send(mixed)).status, 200);
  for (let i = 0; i < 200; i++) assert.equal((await connection.ask(junk())).status, 415);
  await server.place(last, 415);
  const { items } = await server.get("/calls");
  assert.deepEqual([items.length, items.at(-1).id], [14, real.id]);
  assert.deepEqual(
    (await server.callsOf(mixed)).map((each) => each.disposition),
    ["queued", "rejected"],
  );
  await server.stop();
  if (onSqlite) assert.ok(statSync(server.databasePath).size < 2 * 2 ** 20);
});
