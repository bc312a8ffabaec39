// Scratch folders, processes, loopback addresses, and waiting.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Only ever reached by a test that is failing anyway. */
export const PATIENCE_MS = 60_000;

export async function eventually(what, probe) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const result = await probe();
    if (result) return result;
    assert.ok(Date.now() < deadline, `waited in vain for ${what}`);
    await sleep(10);
  }
}

const folders = [];

/** Those that are still here when the tests end are killed. */
export const processes = new Set();

process.on("exit", () => {
  for (const child of processes) child.kill("SIGKILL");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), "psapd-test-")));
  return folders.at(-1);
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Resolves to { code, stdout, stderr }, whatever the exit code. */
export function run(program, args, { input, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { maxBuffer: 1 << 28, timeout: 2 * PATIENCE_MS, ...options };
    const child = execFile(program, args, settings, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

let addressCount = 0;

/** No other socket gets ports on it, so a server that restarts finds its own still free. */
export function ownAddress() {
  return `127.${1 + ((process.pid >> 8) % 254)}.${process.pid & 255}.${1 + (addressCount++ % 254)}`;
}
