// The same work with 100,000 and with 1,000,000 stored calls. It needs 9 GB of disk.
import assert from "node:assert/strict";
import { centre, load, median, printTable, ratioRow, scoped } from "./rig.js";

const SIZES = [100_000, 1_000_000];
const ROUNDS = 5;
const CALLS_PER_ROUND = 10_000;

async function millisecondsFor(server, path) {
  const times = [];

  for (let i = 0; i < 21; i++) {
    const began = performance.now();
    const response = await server.fetch("GET", `/api/v1${path}`);
    const text = await response.text();
    times.push(performance.now() - began);
    assert.ok(JSON.parse(text).items.length > 0, path);
  }
  return median(times);
}

/** The rounds of intake end at that size. */
async function measure(server, size) {
  const runs = [];

  await load(server, { calls: size - ROUNDS * CALLS_PER_ROUND - (await server.countStored()) });
  for (let i = 0; i < ROUNDS; i++) runs.push(await load(server, { calls: CALLS_PER_ROUND }));

  const { alert, request } = await server.get("/calls/1000");
  const paths = {
    "the queue's first page": "/incidents?state=open",
    "calls with a word that all have": "/calls?q=gas",
    "incidents with that word": "/incidents?q=gas",
    "an old call by a word of its own": `/calls?q=${alert.identifier.split("-")[1]}`,
    "an old call by its Call-ID": `/calls?call_id=${request.call_id}`,
    "a sender's incidents": `/incidents?sender=${alert.sender}`,
  };
  const figures = { "intake, µs a call": 1e6 / median(runs.map((run) => run.per_second)) };
  for (const [name, path] of Object.entries(paths)) {
    figures[`${name}, ms`] = await millisecondsFor(server, path);
  }
  return [figures];
}

export default function benchmark() {
  return scoped(async (scope) => {
    const server = await centre(scope);
    const results = [];

    for (const size of SIZES) results.push(await measure(server, size));
    printTable(
      ["Stored calls", ...SIZES.map((size) => size.toLocaleString("en")), "Ratio"],
      Object.keys(results[0][0]).map((name) => ratioRow(name, results, name)),
    );
  });
}
