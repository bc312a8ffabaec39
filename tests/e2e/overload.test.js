// More calls than can be stored, and callers who take and give nothing.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { FaultyPsapd, alarmsOf } from "../support/faults.js";
import { Request } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";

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

test("the queue holds 4,096 calls, of which one address cannot take all", async (t) => {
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

test("it holds 32 MiB, and what is shed stays neither in memory nor on disk", async (t) => {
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

test("refused calls displace each other, and nothing else", async (t) => {
  const server = await Psapd.during(t, { intake: { refused_log_mib: 1 } });
  const junk = () => new Request({ type: "image/x-junk", body: "\0".repeat(100_000) });
  const real = await server.place(text(9));
  const connection = await server.connect();
  const last = junk();

  for (let i = 0; i < 200; i++) assert.equal((await connection.ask(junk())).status, 415);
  await server.place(last, 415);
  const { items } = await server.get("/calls");
  assert.deepEqual([items.length, items.at(-1).id], [12, real.id]);
  await server.stop();
  assert.ok(statSync(server.databasePath).size < 2 * 2 ** 20);
});
