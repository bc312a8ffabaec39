// Calls by value, with and without 200 fetches that hang on a silent server.
import assert from "node:assert/strict";
import { Alert, call } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import { Web, fetchingSections, locationAt } from "../support/web.js";
import { load, median, printTable, scoped } from "./rig.js";

const HANGING = 200;
const ROUNDS = 5;

async function measure(scope, hanging) {
  const policy = { max_requests: 1024, host_requests: HANGING, host_rate: 1000 };
  const server = await Psapd.during(
    scope,
    await fetchingSections({ plugins: "validate-cap", policy }),
  );
  const silent = await Web.during(scope);
  const headers = [locationAt(silent.hold("").uri)];

  await server.sendAll(Array.from({ length: hanging }, () => call(new Alert(), { headers })));
  await eventually("the fetches to hang", () => silent.requests.length === hanging);
  const calm = await load(server, { calls: 300, rate: 100 });
  const full = await load(server, { calls: 10_000 });
  assert.equal(await server.sql("SELECT count(*) FROM fetches WHERE is_under_way"), `${hanging}`);
  return { ...calm, per_second: full.per_second };
}

export default async function benchmark() {
  const [without, hanging] = [[], []];

  for (let round = 0; round < ROUNDS; round++) {
    without.push(await scoped((scope) => measure(scope, 0)));
    hanging.push(await scoped((scope) => measure(scope, HANGING)));
  }

  const row = (name, key) => {
    const [before, after] = [without, hanging].map((runs) => median(runs.map((run) => run[key])));
    return [name, before, after, after / before];
  };
  printTable(
    ["Calls by value", "No fetches", `${HANGING} hanging`, "Ratio"],
    [
      row("median answer at 100 calls/s, ms", "median_ms"),
      row("p99 answer at 100 calls/s, ms", "p99_ms"),
      row("calls/s stored, TCP, 128 in flight", "per_second"),
    ],
  );
}
