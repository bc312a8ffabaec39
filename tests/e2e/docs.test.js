// The reference pages list exactly what the source has.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { TOP } from "../support/server.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");

const source = ["server", "plugins"]
  .flatMap((top) => readdirSync(join(TOP, top), { recursive: true }).map((file) => join(top, file)))
  .filter((path) => /\.[ch]$/.test(path))
  .map(read)
  .join("\n");

function found(text, pattern, describe) {
  const all = [...new Set([...text.matchAll(pattern)].map(({ groups }) => describe(groups)))];
  assert.ok(all.length > 0);
  return all.sort();
}

test("docs/findings.md has every finding, with its level", () => {
  const describe = ({ code, level }) => `${code} ${level.toLowerCase()}`;
  const patterns = [
    /finding_(?<level>note|warning|error)\(\s*[^,()]+,\s*"(?<code>\w+\.\w+)"/g,
    /PSAPD_(?<level>NOTE|WARNING|ERROR),\s*"(?<code>\w+\.\w+)"/g,
    /"(?<code>cap\.\w+)", PSAPD_(?<level>\w+)/g,
  ];
  assert.deepEqual(
    found(read("docs/findings.md"), /^\| `(?<code>[\w.]+)` \| (?<level>\w+) \|/gm, describe),
    patterns.flatMap((pattern) => found(source, pattern, describe)).sort(),
  );
});

test("docs/configuration.md has every option", () => {
  const name = (groups) => groups.name;
  assert.deepEqual(
    found(read("docs/configuration.md"), /(?<=^\| (?:`\w+`, )*)`(?<name>\w+)`/gm, name),
    found(source, /\.name = "(?<name>\w+)",[\s\\]+\.(?:type|fallback|help|live|secret)/g, name),
  );
});
