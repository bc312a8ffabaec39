// One and two nodes on a PostgreSQL that runs on the same machine, and syncs each commit.
import assert from "node:assert/strict";
import { nodesOn } from "../support/nodes.js";
import { Cluster } from "../support/postgresql.js";
import { compare, place, printTable, ratioRow } from "./rig.js";

const CALLS = 20_000;
const ROUNDS = 3;

async function measure(scope, count) {
  const cluster = await Cluster.during(scope, { isDurable: true });
  const nodes = await nodesOn(scope, cluster.uri, { count });
  const share = { calls: CALLS / count, inFlight: 128 / count };
  const runs = await Promise.all(nodes.map((node) => place(node, share)));

  assert.deepEqual(
    [runs.reduce((sum, run) => sum + run.accepted, 0), await nodes[0].countStored()],
    [CALLS, CALLS],
  );
  const calm = await place(nodes[0], { calls: 500, rate: 100, streams: 1, api: nodes.at(-1) });
  return { ...calm, per_second: CALLS / Math.max(...runs.map((run) => run.seconds)) };
}

export default async function benchmark() {
  const results = await compare(
    ROUNDS,
    [1, 2].map((count) => (scope) => measure(scope, count)),
  );

  printTable(
    ["On PostgreSQL", "One node", "Two nodes", "Ratio"],
    [
      ratioRow("calls/s stored, TCP, 128 in flight", results, "per_second"),
      ratioRow("median answer at 100 calls/s, ms", results, "median_ms"),
      ratioRow(
        "median from the first node's socket to the last one's event, ms",
        results,
        "event_median_ms",
      ),
    ],
  );
}
