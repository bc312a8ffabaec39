import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { call } from "../support/messages.js";
import { Psapd, TOP, eventually, onlySqlite, psapctl, scratchFile } from "../support/server.js";

async function setUp(t, sections) {
  const server = await Psapd.during(t, sections);
  async function must(line, input) {
    const { code, stdout, stderr } = await server.ctl(line.split(" "), { input });
    assert.equal(code, 0, stderr);
    return stdout;
  }
  const json = async (line, input) => JSON.parse(await must(`${line} --json`, input));
  const signIn = async (name, password) =>
    (await server.ask("POST", "/session", { name, password }, null)).status;
  return { server, must, json, signIn };
}

test("users and tokens", async (t) => {
  const { server, must, json, signIn } = await setUp(t);

  await must("users add Zoë call_taker", " a long one \r\n");
  assert.equal(await signIn("Zoë", " a long one "), 200);
  await must("users password Zoë", "another one\n");
  await must("users role Zoë supervisor");
  assert.equal(await signIn("Zoë", "another one"), 200);
  assert.match(
    await must("users list"),
    /^id {2}name {3}role {8}created\n1 {3}admin {2}admin .*\n2 {3}Zoë {4}supervisor /,
  );

  const { id, token } = await json("tokens add Zoë --label=cad");
  const env = { ...process.env, PSAPD_URL: `${server.url}/`, PSAPD_TOKEN: token };
  assert.equal((await psapctl(["outbox", "list"], { env })).code, 0);
  assert.match((await psapctl(["users", "list"], { env })).stderr, /needs the role admin/);
  assert.equal((await json(`tokens label ${id} old`)).label, "old");
  await must(`tokens delete ${id}`);
  assert.match((await psapctl(["outbox", "list"], { env })).stderr, /does not accept the token/);
  await must("users delete Zoë");
});

test("senders, over several pages and from a file", async (t) => {
  const { server, must, json } = await setUp(t);
  const rows = Array.from({ length: 120 }, (_, i) => `s${i},\x1b[31m`);
  const added = await json(
    'senders add pump --lat -7.5 --lon 2 --name 12 --contacts [{"phone":"1"}] --username p',
    "secret",
  );

  assert.deepEqual(
    [added.lat, added.name, added.contacts[0].phone, added.credential.username],
    [-7.5, "12", "1", "p"],
  );
  assert.equal((await json(`senders change ${added.id} --name=`)).name, null);
  await must(`senders import ${scratchFile("a.csv", ["identity,name", ...rows].join("\n"))}`);
  assert.equal((await json("senders list")).items.length, 121);
  assert.match(await must("senders list --identity s7"), /s7 +\\x1b\[31m/i);

  const bad = await server.ctl([
    "senders",
    "import",
    scratchFile("b.csv", "identity,lat\na,north"),
  ]);
  assert.match(bad.stderr, /row 2: "lat" is "north".*\n.*nothing was imported/);
});

test("plugins, queues and retention", async (t) => {
  const { server, must, json } = await setUp(t, {
    server: { plugins: "transport-sip, validate-rules" },
  });
  const rules = scratchFile(
    "rules.json",
    '\uFEFF[{"name": "a",\n"when": {}, "then": {"queue": "fire"}}]',
  );

  await server.place(call());
  assert.match(
    (await server.ctl(["plugins", "set", "validate-rules", `rules=@${scratchFile("a", "")}`]))
      .stderr,
    /is empty/,
  );
  await must("queues add fire --description Brigade");
  assert.match(
    await must(`plugins dry-run validate-rules rules=@${rules}`),
    /would: priority 1, queue fire\n1 of 1 calls/,
  );
  assert.match(
    await must(`plugins set validate-rules rules=@${rules}`),
    /Set through the API.\nrules = \[/,
  );
  assert.equal((await server.raise(call())).queue, "fire");
  assert.equal((await json("plugins unset validate-rules rules")).options.rules.value, null);
  assert.match(await must("plugins list"), /validate-rules +2 +0 /);
  assert.deepEqual(
    [await json("retention set 30"), await json("retention set off")],
    [{ days: 30 }, { days: null }],
  );
});

test("backups", onlySqlite, async (t) => {
  const { must, json } = await setUp(t);

  await must(`backups delete ${(await json("backups create")).name}`);
  assert.deepEqual(
    (await json("audit list --limit 1")).items.map(({ action }) => action),
    ["backup.delete"],
  );
});

test("a wrong command line says what is wanted, and the admin's token goes to no other server", async (t) => {
  const { server } = await setUp(t);
  const table = [
    ["users ad", 2, /did you mean "add"/],
    ["users add x", 2, /ROLE is missing; usage: psapctl users add NAME ROLE/],
    ["users list --role x", 2, /no flag --role/],
    ["users list more", 2, /unexpected "more"/],
    ["plugins set transport-sip", 2, /OPTION=VALUE... is missing/],
    ["retention set 90d", 2, /must be a number/],
    ["users delete nobody", 1, /no such user/],
    [`users list --url ${server.url}`, 1, /no token/],
  ];

  for (const [line, status, message] of table) {
    const { code, stderr } = await server.ctl(line.split(" "));
    assert.equal(code, status, line);
    assert.match(stderr, message);
  }
});

test("a lost password is reset from the machine, whether or not psapd runs", async (t) => {
  const { server, must, signIn } = await setUp(t);
  const reset = async (name) => (await must(`reset-password ${name}`)).match(/ is (\S+)/)[1];
  const taken = (name) =>
    eventually(
      "the reset",
      async () => (await server.get(`/audit?actor=psapctl&subject=${name}`)).items.length,
    );

  rmSync(join(server.folder, "data/admin.token"));
  const password = await reset("admin");
  await taken("admin");
  assert.deepEqual(
    [await signIn("admin", password), await signIn("admin", server.password)],
    [200, 401],
  );

  await server.stop();
  assert.match((await server.ctl(["reset-password", "admn"])).stderr, /no user admn; --create/);
  const other = await reset("--create rescuer");
  await server.start();
  await taken("rescuer");
  assert.deepEqual(
    [await signIn("rescuer", other), (await server.get("/users/rescuer")).role],
    [200, "admin"],
  );
});

test("every command has help, and is in the man page", async () => {
  const page = readFileSync(join(TOP, "packaging/man/psapctl.1"), "utf8").replaceAll("\\-", "-");
  const namesIn = (help) => [...help.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name]) => name);

  for (const command of namesIn((await psapctl(["--help"])).stdout)) {
    const { code, stdout } = await psapctl([command, "--help"]);
    const verbs = stdout.includes(" COMMAND ")
      ? namesIn(stdout).map((verb) => `${command} ${verb}`)
      : [command];

    assert.equal(code, 0);
    for (const verb of verbs) assert.ok(page.includes(`\\fB${verb}\\fP`), verb);
  }
});
