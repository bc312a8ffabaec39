// The peer: Kamailio reading the same calls and storing them with group commit.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PORT, isListening, runDuring } from "../support/peers.js";
import { TOP, ownAddress, run, scratchFolder } from "../support/server.js";

/** With kamailio.cfg and schema.sql. They are a yardstick from outside, and not ours to ship. */
export const PEER_FOLDER = process.env.PEER_FOLDER ?? join(TOP, "../shared/peer");
export const hasPeer = existsSync(PEER_FOLDER);

/** Resolves to what the benchmarks need of a server. */
export async function kamailioPeer(scope) {
  const [folder, host] = [scratchFolder(), ownAddress()];
  const read = (name) => readFileSync(join(PEER_FOLDER, name), "utf8");
  const config = join(folder, "kamailio.cfg");
  const flags = `-f ${config} -DD -E -m 2048 -M 16 -x fm -X fm -n 1 -N 1 -Y ${folder} -w ${folder}`;

  async function sql(input) {
    const { code, stdout, stderr } = await run("sqlite3", [join(folder, "alerts.db")], { input });
    assert.equal(code, 0, stderr);
    return stdout.trim();
  }
  await sql(read("schema.sql"));
  writeFileSync(
    config,
    read("kamailio.cfg")
      .replaceAll("@DIR@", folder)
      .replaceAll("127.0.0.1:@PORT@", `${host}:${PORT}`),
  );
  const { pid } = await runDuring(scope, "kamailio", flags.split(" "), () => isListening(host));
  return {
    host,
    ports: { tcp: PORT, udp: PORT },
    process: { pid },
    countStored: async () => Number(await sql("SELECT count(*) FROM alerts")),
  };
}
