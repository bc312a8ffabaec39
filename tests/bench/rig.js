// What the benchmarks share: the caller, the gauges, and a scope that ends what they started.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Alert, call } from "../support/messages.js";
import { PREFIX, Psapd, run } from "../support/server.js";

const TOKEN = "@".repeat(16);

/** A call from a new sender, which opens an incident. */
function template(protocol) {
  const alert = new Alert({
    identifier: `alert-${TOKEN}`,
    sender: `sip:sensor-${TOKEN}.1@example.org`,
    incidents: `event-${TOKEN}`,
  });
  const fields = { callId: `${TOKEN}.1@example.org`, branch: `z9hG4bK${TOKEN}` };
  return call(alert, fields).wire(protocol.toUpperCase());
}

/** psapd with its default plugins and no rate limit. */
export async function centre(scope, sections) {
  const server = await Psapd.during(scope, sections);
  scope.after(() => rmSync(join(server.folder, "data"), { recursive: true }));
  return server;
}

/**
 * Resolves to { sent, accepted, seconds, per_second, median_ms, p99_ms }; with `streams`, also to
 * event_median_ms and event_p99_ms, until the last of them, at `api`, has a call's event.
 */
export async function place(server, order) {
  const { protocol = "tcp", from = "127.0.0.1", calls, inFlight = 128, rate = 0, streams } = order;
  const { api = server } = order;
  const audience = streams ? [streams, api.host, api.ports.http, api.token] : [];
  const args = [
    protocol,
    from,
    server.host,
    server.ports[protocol],
    calls,
    inFlight,
    rate,
    audience,
  ];
  const options = { input: template(protocol), timeout: 0 };
  const program = join(PREFIX, "obj/tests/bench/load");
  const { code, stdout, stderr } = await run(program, args.flat().map(String), options);

  assert.equal(code, 0, stderr);
  const result = JSON.parse(stdout);
  return { ...result, per_second: result.accepted / result.seconds };
}

/** The same, and fails unless every call got a 200 and every 200 is one stored call. */
export async function load(server, order) {
  const before = await server.countStored();
  const result = await place(server, order);

  assert.deepEqual(
    [result.accepted, (await server.countStored()) - before],
    [order.calls, order.calls],
  );
  return result;
}

/** Past the first minutes of a server's life, in which its caches and its log grow. */
export const warmUp = (server) => load(server, { calls: 10_000 });

function familyOf(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g) ?? [],
  );
  return [pid, ...children.flatMap(familyOf)];
}

/** The proportional set size of all its processes, in MiB. */
export function memoryOf(server) {
  const kibOf = (pid) =>
    readFileSync(`/proc/${pid}/smaps_rollup`, "utf8").match(/^Pss: +(\d+)/m)[1];
  return familyOf(server.process.pid).reduce((sum, pid) => sum + kibOf(pid) / 1024, 0);
}

export async function peakMemoryDuring(server, work) {
  let peak = 0;
  const sample = () => (peak = Math.max(peak, memoryOf(server)));
  const sampling = setInterval(sample, 1000);
  const result = await work.finally(() => clearInterval(sampling));

  return { result, peak: sample() };
}

/** Runs `work` with what stands in for a test in the helpers of tests/support. */
export async function scoped(work) {
  const endings = [];
  try {
    return await work({ after: (ending) => endings.push(ending) });
  } finally {
    for (const ending of endings) await ending();
  }
}

export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/** Runs the contenders in turns. Resolves to the results of each. */
export async function compare(rounds, contenders) {
  const results = contenders.map(() => []);

  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) results[i].push(await scoped(contender));
  }
  return results;
}

/** The median of `key` for each contender and, if there are two, the second's share of the first's. */
export function ratioRow(name, results, key) {
  const medians = results.map((runs) => median(runs.map((each) => each[key])));
  return [name, ...medians, ...(medians.length === 2 ? [medians[1] / medians[0]] : [])];
}

export function figure(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function printTable(headings, rows) {
  const line = (cells) => console.log(`| ${cells.join(" | ")} |`);

  line(headings);
  line(headings.map(() => "---"));
  for (const row of rows) line(row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
}
