// What stops psapd from starting, and what it then says.
import assert from "node:assert/strict";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Psapd, TOP, psapd, scratchFile, onlySqlite } from "../support/server.js";
import { buildPlugin, certificate } from "../support/tools.js";

const check = (text) => psapd(["--check-config", "--config", scratchFile("psapd.ini", text)]);

async function assertRefused(outcome, message) {
  const { code, stderr } = await outcome;
  assert.match(stderr, message);
  assert.equal(code, 1);
}

const mistakes = [
  [
    "[http]\n\nlisen = 127.0.0.1:1",
    /psapd\.ini:3: unknown key "lisen" in \[http\]; did you mean "listen"\?/,
  ],
  [
    "[transport-sip]\nupd = 127.0.0.1:1",
    /:2: unknown key "upd" in \[transport-sip\]; did you mean "udp"/,
  ],
  ["; empty\n[htp]", /:2: unknown section \[htp\]; did you mean \[http\]\?/],
  ["[intake]\nrate_limit = many", /:2: "rate_limit" in \[intake\] is "many", but must be a whole/],
  ["[intake]\nrate_limit = -1", /must be at least 0/],
  ["[intake]\nrate_exempt = 10.0.0.0/33", /:2: .* must be networks/],
  ["[intake]\ncheck_timeout = soon", /must be a time such as/],
  ["[http]\nlisten = localhost", /:2: .* must be addresses with ports/],
  ["[http]\nlisten =", /:2: .* must name an address/],
  ["[http]\ntls_cert = absent.pem\ntls_key = absent.pem", /:2: .*absent\.pem: No such file/],
  ["[server]\ndomain = a\ndomain = b", /:3: "domain" is already set on line 2/],
  ["[server]\n[server]", /:2: \[server\] already began on line 1/],
  ["[server]\ndata_dir = /tmp ; scratch", /a comment takes a line of its own/],
  ["[server]\nrole = judge", /must be one of: psap/],
  ["domain = a", /:1: "domain" stands before any section/],
  ["[server]\nno equals sign", /:2: expected "key = value"/],
  [
    "[server]\nplugins = transport-sipp",
    /:2: .*no plugin transport-sipp\.so .*did you mean "transport-sip"/,
  ],
  ["[server]\nplugins = ../evil", /is not a plugin's name/],
  ["[server]\nplugins = validate-cap", /has no transport/],
  ["[server]\nplugins = transport-sip, transport-sip", /listed twice/],
  ["[validate-cap]\nstrict = maybe", /:2: .* must be yes or no/],
  ["[transport-sip]\ntls = 127.0.0.1:1", /:1: transport-sip: "tls" needs both/],
  ["[transport-sip]\nvoice_uri = 112", /voice_uri must be a URI/],
];

for (const [text, message] of mistakes) {
  test(`the configuration ${JSON.stringify(text)} is refused`, () =>
    assertRefused(check(text), message));
}

test("a configuration may be saved as editors on Windows do, and have long lines", async () => {
  const networks = Array.from({ length: 200 }, (_, i) => `10.0.${i}.0/24`).join(", ");
  const text = `\uFEFF[intake]\r\n  rate_limit = 5\r\n  rate_exempt = ${networks}\r\n`;

  for (const encoding of ["utf8", "utf16le"]) {
    assert.equal((await check(Buffer.from(text, encoding))).code, 0);
    await assertRefused(
      check(Buffer.from(`${text.trimEnd()}x`, encoding)),
      /:3: .*must be networks/,
    );
  }
});

test("the sample configuration is valid, also with every line switched on", async () => {
  const { options } = await certificate();
  const sample = readFileSync(join(TOP, "packaging/psapd.ini"), "utf8");
  const switchedOn = sample
    .replace(/^;(\w+ =)/gm, "$1")
    .replace(/^(tls_cert|tls_key) = .*/gm, (_, key) => `${key} = ${options[key]}`);

  for (const text of [sample, switchedOn]) {
    assert.deepEqual(await check(text), {
      code: 0,
      stdout: "The configuration is valid.\n",
      stderr: "",
    });
  }
});

test("a missing configuration is named", () =>
  assertRefused(psapd(["--config", "/absent/psapd.ini"]), /\/absent\/psapd\.ini: No such file/));

test("a key that does not fit its certificate is named", async () => {
  const [one, other] = [await certificate(), await certificate()];
  const mismatched = { tls_cert: one.options.tls_cert, tls_key: other.options.tls_key };
  const start = (sections) => psapd(["--config", new Psapd(sections).writeConfig()]);

  await assertRefused(
    start({ "transport-sip": { tls: "127.0.0.1:0", ...mismatched } }),
    /tls_key.*mismatch/,
  );
  await assertRefused(start({ http: mismatched }), /tls_cert and tls_key/);
});

test("a port in use is named, and the admin's password is not spent on that start", async (t) => {
  const running = await Psapd.during(t);
  for (const [section, key, protocol] of [
    ["transport-sip", "udp", "udp"],
    ["transport-sip", "tcp", "tcp"],
    ["http", "listen", "http"],
  ]) {
    const endpoint = `${running.host}:${running.ports[protocol]}`;
    const outcome = psapd([
      "--config",
      new Psapd({ server: { database: "" }, [section]: { [key]: endpoint } }).writeConfig(),
    ]);

    await assertRefused(outcome, new RegExp(`${endpoint}: Address already in use`));
    assert.doesNotMatch((await outcome).stderr, /password/);
  }
});

test("two servers cannot share a data folder", async (t) => {
  const running = await Psapd.during(t);
  const second = new Psapd({ server: { data_dir: join(running.folder, "data") } });
  await assertRefused(psapd(["--config", second.writeConfig()]), /another psapd is using/);
});

test("a plugin for another ABI or a later psapd, or that is none, is named", async () => {
  const load = (folder) =>
    check(`[server]\nplugin_path = ${folder}\nplugins = transport-sip, validate-foreign`);

  await assertRefused(
    load(await buildPlugin("validate-foreign", "-DABI_MAJOR=2")),
    /validate-foreign\.so was built for plugin ABI 2, but this psapd has ABI 1/,
  );
  await assertRefused(load(await buildPlugin("validate-foreign")), /built for a newer psapd/);
  await assertRefused(
    load(await buildPlugin("validate-foreign", "-Dpsapd_descriptor=other")),
    /is not a psapd plugin/,
  );
  await assertRefused(
    load(join(scratchFile("validate-foreign.so", "text"), "..")),
    /cannot load the plugin/,
  );
});

test("the admin's password is shown once, and its files are private", onlySqlite, async (t) => {
  const server = await Psapd.during(t);
  assert.match(server.password, /^(\w{5}-){3}\w{5}$/);
  for (const file of ["admin.token", "psapd.db"]) {
    assert.equal(statSync(join(server.folder, "data", file)).mode & 0o777, 0o600);
  }
  await server.stop();
  await server.start();
  assert.doesNotMatch(server.log, /password/);
  assert.equal((await server.get("/session")).name, "admin");
});

test(
  "a database from a newer psapd, or that is none, is refused untouched",
  onlySqlite,
  async () => {
    const server = await new Psapd().start();
    await server.stop();
    await server.sql("PRAGMA user_version = 999");
    const before = readFileSync(server.databasePath);

    await assertRefused(
      psapd(["--config", server.configPath]),
      /a newer psapd wrote it \(schema 999/,
    );
    assert.deepEqual(readFileSync(server.databasePath), before);
    writeFileSync(server.databasePath, "not a database at all, but somebody's notes");
    await assertRefused(
      psapd(["--config", server.configPath]),
      /psapd\.db: file is not a database/,
    );
  },
);
