// What plugin authors are promised: the guide works as it stands, and an old plugin keeps loading.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Alert, LAT, call, codesOf } from "../support/messages.js";
import { PREFIX, Psapd, TOP, psapctl, run, scratchFile, scratchFolder } from "../support/server.js";

const guide = readFileSync(join(TOP, "docs/plugins.md"), "utf8");
const blocks = (language) =>
  [...guide.matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter((each) => each[1] === language)
    .map((each) => each[2]);

test("the guide's examples build outside the tree, and do what it says", async (t) => {
  const cwd = scratchFolder();
  const env = {
    ...process.env,
    PATH: `${PREFIX}/bin:${process.env.PATH}`,
    PKG_CONFIG_PATH: `${PREFIX}/lib/pkgconfig`,
  };
  const promises = [...guide.matchAll(/The report says `(.*?)`/g)].map(([, words]) => words);

  for (const source of blocks("c")) writeFileSync(join(cwd, source.match(/\S+\.c/)[0]), source);
  assert.equal(promises.length, 2);
  for (const [index, commands] of blocks("sh").entries()) {
    const { code, stdout, stderr } = await run(
      "sh",
      ["-ec", commands.replace("cc ", "cc -Wall -Wextra -Werror ")],
      { cwd, env },
    );
    assert.equal(code, 0, stderr);
    assert.ok(stdout.includes(promises[index]), stdout);
  }

  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, validate-zone, validate-roster", plugin_path: cwd },
    intake: { check_timeout: "10s" },
    "validate-roster": { file: join(cwd, "roster.txt") },
  });
  const stored = await server.place(call(new Alert({ sender: "sip:panel@example.org" })));
  assert.deepEqual(codesOf(stored), ["site.zone", "site.roster"]);
});

for (const release of readdirSync(join(TOP, "tests/abi"))) {
  test(`a plugin built against the header of ${release} loads and works`, async (t) => {
    const [frozen, plugin_path] = [join(TOP, "tests/abi", release), scratchFolder()];
    const output = join(plugin_path, "validate-frozen.so");
    const built = await run("cc", [
      "-shared",
      "-fPIC",
      `-I${frozen}`,
      "-o",
      output,
      join(frozen, "validate-frozen.c"),
    ]);
    assert.equal(built.code, 0, built.stderr);

    const server = await Psapd.during(t, {
      server: { plugins: "transport-sip, validate-frozen", plugin_path },
    });
    await server.api("PATCH", "/plugins/validate-frozen", { options: { word: "still" } });
    const stored = await server.place(call());
    assert.equal(stored.findings[0].message, `still alert Severe ${LAT}`);
    assert.equal((await server.get(`/incidents/${stored.incident_id}`)).priority, 3);
    await server.place(call(new Alert(), { headers: ["X-Refuse: yes"] }), 403);
  });
}

test("inspect runs a bundled plugin by name, and names a mistake in its options", async () => {
  const file = scratchFile("call.sip", call().wire());
  const inspect = (...args) => psapctl(["inspect", ...args, file]);
  const refusing = scratchFile(
    "rules.json",
    '[{"name": "No", "when": {}, "then": {"refuse": "Closed"}}]',
  );

  const refused = await inspect("--plugin", "validate-rules", "--option", `rules=@${refusing}`);
  assert.deepEqual(
    [refused.code, JSON.parse(refused.stdout).answer],
    [1, { status: 403, alert_error: 100 }],
  );
  assert.match(
    (await inspect("--plugin", "validate-cap", "--option", "strickt=yes")).stderr,
    /did you mean "strict"/,
  );
  assert.match((await inspect("--option", "strict=yes")).stderr, /follows its --plugin/);
  assert.match(
    (await inspect("--plugin", "missing.so")).stderr,
    /cannot load the plugin missing.so/,
  );
});
