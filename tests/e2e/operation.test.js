// Metrics, the log, reloading certificates, and systemd.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { connect } from "node:tls";
import { Alert, Request, call } from "../support/messages.js";
import { Psapd, TOP, eventually, ownAddress, scratchFolder } from "../support/server.js";
import { issue } from "../support/tools.js";

test("the metrics count what happened, and the manual names each", async (t) => {
  const server = await Psapd.during(t, { "validate-cap": { strict: "yes" } });
  await server.api("POST", "/queues", { name: 'a"\\b' });
  await server.sendAll([call(), call(), call()]);
  await server.place(new Request(), 400);
  await server.place(call(new Alert({ urgency: "Now" })), 403);
  await server.api("POST", "/incidents/next", {});

  const { token } = await server.api("POST", "/tokens", { user: "admin", scope: "metrics" });
  assert.equal((await server.ask("GET", "/calls", undefined, token)).status, 403);
  const text = await (await server.fetch("GET", "/metrics", { token })).text();
  const lines = text
    .trim()
    .split("\n")
    .filter((line) => !line.startsWith("#"));
  const samples = Object.fromEntries(
    lines.map((line) => line.match(/^psapd_(\w+(?:{\w+=".*"})?) ([\d.e+-]+)$/).slice(1)),
  );
  const expected = {
    'calls_total{status="200"}': 3,
    'calls_total{status="400"}': 1,
    'calls_total{status="403"}': 1,
    'calls_total{status="500"}': 0,
    'incidents_waiting{queue="default"}': 2,
    'incidents_claimed{queue="default"}': 1,
    'oldest_wait_seconds{queue="a\\"\\\\b"}': 0,
    'plugin_uses_total{plugin="validate-cap"}': 5,
    'plugin_refusals_total{plugin="validate-cap"}': 1,
    'plugin_failures_total{plugin="validate-cap"}': 0,
    'alarm{code="storage"}': 0,
    'commit_seconds_bucket{le="+Inf"}': samples.commit_seconds_count,
  };
  for (const [name, value] of Object.entries(expected))
    assert.equal(samples[name], `${value}`, name);
  for (const name of [
    'oldest_wait_seconds{queue="default"}',
    "commit_seconds_sum",
    'plugin_seconds_total{plugin="validate-cap"}',
  ]) {
    assert.ok(samples[name] > 0, name);
  }

  const manual = readFileSync(join(TOP, "docs/operation.md"), "utf8");
  for (const [, name] of text.matchAll(/# TYPE (\w+)/g))
    assert.ok(manual.includes(`\`${name}\``), name);
});

test("a call is one line of the log, with nothing that its sender wrote", async (t) => {
  const server = await Psapd.during(t);
  const earlier = server.log.length;
  const alert = new Alert({ event: "hunter2&#10;error: forged" });

  await server.place(
    call(alert, { from: "sip:a:hunter2@example.org", headers: ["Authorization: hunter2"] }),
  );
  await eventually("the line", () => server.log.length > earlier);
  assert.match(
    server.log.slice(earlier),
    /^\S+ info: call 1 from [\d.:]+ over tcp: 200, queued, incident 1\n$/,
  );
});

test("SIGHUP puts a new certificate on every port, and a broken one changes nothing", async (t) => {
  const [first, second] = await Promise.all([issue("first"), issue("second")]);
  const files = { tls_cert: first.cert, tls_key: first.key };
  const host = ownAddress();
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, transport-http" },
    http: files,
    "transport-sip": { tls: `${host}:0`, ...files },
    "transport-http": { https: `${host}:0`, ...files },
  });
  const ports = [...server.log.matchAll(/listening on (?:tls |https |https:..)(\S+):(\d+)/g)];

  async function nameOn([, address, port]) {
    const socket = connect({ host: address, port, rejectUnauthorized: false });
    await once(socket, "secureConnect");
    const name = socket.getPeerCertificate().subject.CN;
    socket.destroy();
    return name;
  }
  async function namesAfterReload() {
    const earlier = server.log.length;
    server.process.kill("SIGHUP");
    await eventually("the reload", () => server.log.includes("read again", earlier));
    return Promise.all(ports.map(nameOn));
  }

  copyFileSync(second.cert, first.cert);
  assert.deepEqual(await namesAfterReload(), ["first", "first", "first"]);
  assert.equal(server.log.match(/ error: /g).length, 3);
  writeFileSync(first.key, second.pem.key);
  assert.deepEqual(await namesAfterReload(), ["second", "second", "second"]);
  assert.equal((await server.ctl(["queues", "list"])).code, 0);
});

test("systemd is told of readiness, of life, and of the stop", async (t) => {
  const path = join(scratchFolder(), "notify");
  const listener = spawn("socat", ["-u", `UNIX-RECV:${path}`, "-"]);
  const server = new Psapd();
  let told = "";

  t.after(() => listener.kill());
  listener.stdout.on("data", (text) => (told += text));
  await eventually("socat", () => existsSync(path));
  await server.start({ NOTIFY_SOCKET: path, WATCHDOG_USEC: "60000" });
  await eventually("the watchdog", () => told.split("WATCHDOG=1").length > 3);
  await server.stop();
  await eventually("the stop", () => told.includes("STOPPING=1"));
  assert.match(told, /^READY=1WATCHDOG=1/);
});
