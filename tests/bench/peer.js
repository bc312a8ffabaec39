// psapd and Kamailio in turns, on the same calls.
import { PEER_FOLDER, hasPeer, kamailioPeer } from "./kamailio.js";
import { centre, compare, load, peakMemoryDuring, printTable, ratioRow, warmUp } from "./rig.js";

const CALLS = 100_000;
const ROUNDS = 5;

const flat = (protocol) => async (server) => {
  const { result, peak } = await peakMemoryDuring(server, load(server, { protocol, calls: CALLS }));
  return { ...result, peak };
};

export default async function benchmark() {
  const starts = hasPeer ? [kamailioPeer, centre] : [centre];
  const measure = (work) =>
    compare(
      ROUNDS,
      starts.map((start) => async (scope) => work(await start(scope))),
    );

  if (!hasPeer) console.log(`There is no Kamailio configuration in ${PEER_FOLDER}.\n`);
  const tcp = await measure(flat("tcp"));
  const udp = await measure(flat("udp"));
  const calm = await measure(async (server) => {
    await warmUp(server);
    return load(server, { calls: 1000, rate: 100 });
  });

  printTable(hasPeer ? ["", "Kamailio", "psapd", "Ratio"] : ["", "psapd"], [
    ratioRow("calls/s stored, TCP, 128 in flight", tcp, "per_second"),
    ratioRow("calls/s stored, UDP, 128 in flight", udp, "per_second"),
    ratioRow("median answer at 100 calls/s, ms", calm, "median_ms"),
    ratioRow("p99 answer at 100 calls/s, ms", calm, "p99_ms"),
    ratioRow("peak memory (PSS) at full load, TCP, MiB", tcp, "peak"),
    ratioRow("peak memory (PSS) at full load, UDP, MiB", udp, "peak"),
  ]);
}
