// What the benchmarks share: the caller, and a scope that ends what they started.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Alert, call } from "../support/messages.js";
import { PREFIX, run } from "../support/server.js";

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

/** Resolves to { sent, accepted, seconds, median_ms, p99_ms, per_second }. */
export async function load({ host, ports }, { protocol = "tcp", calls, inFlight = 128, rate = 0 }) {
  const args = [protocol, host, ports[protocol], calls, inFlight, rate].map(String);
  const options = { input: template(protocol), timeout: 0 };
  const { code, stdout, stderr } = await run(join(PREFIX, "obj/tests/bench/load"), args, options);

  assert.equal(code, 0, stderr);
  const result = JSON.parse(stdout);
  return { ...result, per_second: result.accepted / result.seconds };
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

export function figure(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function printTable(headings, rows) {
  const line = (cells) => console.log(`| ${cells.join(" | ")} |`);

  line(headings);
  line(headings.map(() => "---"));
  for (const row of rows) line(row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
}
