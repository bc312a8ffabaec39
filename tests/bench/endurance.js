// Ten minutes at full load. It needs about 60 GB of disk.
import assert from "node:assert/strict";
import { centre, peakMemoryDuring, place, printTable, scoped } from "./rig.js";

const MINUTES = 10;

async function loadUntil(server, end) {
  const began = performance.now();
  let accepted = 0;

  while (performance.now() < end) accepted += (await place(server, { calls: 50_000 })).accepted;
  return { accepted, per_second: (accepted / (performance.now() - began)) * 1000 };
}

export default function benchmark() {
  return scoped(async (scope) => {
    const server = await centre(scope);
    const began = performance.now();
    const rows = [];
    let accepted = 0;

    for (let minute = 1; minute <= MINUTES; minute++) {
      const work = loadUntil(server, began + minute * 60_000);
      const { result, peak } = await peakMemoryDuring(server, work);
      accepted += result.accepted;
      rows.push([minute, result.per_second, peak]);
    }
    assert.equal(await server.countStored(), accepted);
    printTable(["Minute", "calls/s stored", "peak memory (PSS), MiB"], rows);
  });
}
