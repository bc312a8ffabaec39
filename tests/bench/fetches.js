// Calls by value, with and without 200 fetches that hang on a silent server.
import assert from "node:assert/strict";
import { Alert, call } from "../support/messages.js";
import { eventually } from "../support/server.js";
import { Web, fetchingSections, locationAt } from "../support/web.js";
import { centre, compare, load, printTable, ratioRow } from "./rig.js";

const HANGING = 200;
const ROUNDS = 3;

async function measure(scope, hanging) {
  const policy = { max_requests: 1024, host_requests: HANGING, host_rate: 1000 };
  const server = await centre(scope, await fetchingSections({ plugins: "validate-cap", policy }));
  const silent = await Web.during(scope);
  const headers = [locationAt(silent.hold("").uri)];

  await server.sendAll(Array.from({ length: hanging }, () => call(new Alert(), { headers })));
  await eventually("the fetches to hang", () => silent.requests.length === hanging);
  const calm = await load(server, { calls: 300, rate: 100 });
  const full = await load(server, { calls: 20_000 });
  assert.equal(await server.sql("SELECT count(*) FROM fetches WHERE is_under_way"), `${hanging}`);
  return { ...calm, per_second: full.per_second };
}

export default async function benchmark() {
  const results = await compare(
    ROUNDS,
    [0, HANGING].map((hanging) => (scope) => measure(scope, hanging)),
  );

  printTable(
    ["Calls by value", "No fetches", `${HANGING} hanging`, "Ratio"],
    [
      ratioRow("median answer at 100 calls/s, ms", results, "median_ms"),
      ratioRow("p99 answer at 100 calls/s, ms", results, "p99_ms"),
      ratioRow("calls/s stored, TCP, 128 in flight", results, "per_second"),
    ],
  );
}
