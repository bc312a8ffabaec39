// A psapd on the faulty disk and clock of tests/faults.
import assert from "node:assert/strict";
import { copyFileSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { EventStream } from "./events.js";
import { Psapd, TOP, run, scratchFile, scratchFolder } from "./server.js";

/** As in struct faults. */
const FIELDS = `clockStep failsIn isFull kills sparesLog stalls ignoresSyncs hasPlatters
  syncs failedWrites failedSyncs`.split(/\s+/);

const library = join(scratchFolder(), "faults.so");
const sources = ["disk.c", "preload.c"].map((name) => join(TOP, "tests/faults", name));
const flags = ["-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, ...sources, "-lsqlite3"];
const built = await run("cc", flags);
assert.equal(built.code, 0, built.stderr);

export class FaultyPsapd extends Psapd {
  #path = scratchFile("faults", Buffer.alloc(8 * FIELDS.length));
  #file = openSync(this.#path, "r+");

  start() {
    const ASAN_OPTIONS = "verify_asan_link_order=0";
    return super.start({ LD_PRELOAD: library, FAULTS: this.#path, ASAN_OPTIONS });
  }

  set(orders) {
    for (const [name, value] of Object.entries(orders)) {
      writeSync(this.#file, BigInt64Array.of(BigInt(value)), 0, 8, 8 * FIELDS.indexOf(name));
    }
    return this;
  }

  read(name) {
    const value = new BigInt64Array(1);
    readSync(this.#file, value, 0, 8, 8 * FIELDS.indexOf(name));
    return Number(value[0]);
  }

  /** Needs `hasPlatters` from the first start on. */
  async cutPower() {
    await this.kill();
    for (const path of [this.databasePath, `${this.databasePath}-wal`]) {
      copyFileSync(`${path}.platter`, path);
    }
    rmSync(`${this.databasePath}-shm`);
  }
}

/** The codes of the alarms that a console which connects now would show. */
export async function alarmsOf(test, server) {
  const stream = await EventStream.during(test, server);
  const { data } = await stream.next(({ event }) => event === "heartbeat");
  await stream.close();
  return data.alarms.map(({ code }) => code);
}
