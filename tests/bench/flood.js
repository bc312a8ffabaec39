// A new sender's call on its way to the screen, while one address floods at ten times its limit.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { centre, compare, place, printTable, ratioRow, warmUp } from "./rig.js";

const LIMIT = 200;
const SECONDS = 10;
const ROUNDS = 3;

async function measure(scope, floodRate) {
  const server = await centre(scope, { intake: { rate_limit: LIMIT, rate_exempt: "127.0.0.1" } });
  await warmUp(server);

  const calls = floodRate * (SECONDS + 2);
  const flood = calls && place(server, { calls, rate: floodRate, from: "127.0.0.2" });
  await sleep(1000);
  const own = await place(server, { calls: 47 * SECONDS, rate: 47, from: "127.0.0.3", streams: 1 });

  assert.equal(own.accepted, own.sent);
  if (flood) assert.ok((await flood).accepted < calls / 5);
  return own;
}

export default async function benchmark() {
  const results = await compare(
    ROUNDS,
    [0, 10 * LIMIT].map((rate) => (scope) => measure(scope, rate)),
  );

  printTable(
    ["Socket to event, ms", "Calm", `${10 * LIMIT} calls/s from one address`, "Ratio"],
    [ratioRow("median", results, "event_median_ms"), ratioRow("p99", results, "event_p99_ms")],
  );
}
