// From a call's first byte to its event on the last of 200 open streams.
import { centre, compare, load, median, printTable, warmUp } from "./rig.js";

const STREAMS = 200;
const ROUNDS = 3;

async function measure(scope) {
  const server = await centre(scope);
  await warmUp(server);
  return load(server, { calls: 1000, rate: 100, streams: STREAMS });
}

export default async function benchmark() {
  const [runs] = await compare(ROUNDS, [measure]);
  const [answer, event] = ["p99_ms", "event_p99_ms"].map((key) =>
    median(runs.map((run) => run[key])),
  );

  printTable(
    ["At 100 calls/s, p99", "ms"],
    [
      ["socket to answer", answer],
      [`socket to event on the last of ${STREAMS} streams`, event],
      ["twice the answer, plus 5", 2 * answer + 5],
    ],
  );
}
