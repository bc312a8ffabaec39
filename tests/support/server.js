// Starts a psapd with a data folder and a loopback address of its own, and talks to its API.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { assertAsDocumented } from "./contract.js";
import { eventually, ownAddress, processes, run, scratchFolder } from "./machine.js";
import { dump, psql, runPsql } from "./postgresql.js";
import { Connection } from "./sip.js";

export * from "./machine.js";

export const TOP = fileURLToPath(new URL("../..", import.meta.url));
export const PREFIX = process.env.PSAPD_PREFIX ?? join(TOP, "build");

/** With it, each server has a schema of its own there, instead of SQLite: see on-postgresql.js. */
export const POSTGRESQL = process.env.PSAPD_POSTGRESQL;
export const onSqlite = !POSTGRESQL;
export const onlySqlite = {
  skip: !onSqlite && "it is about SQLite's files, or a clock that is one node's alone",
};

export const psapctl = (args, options) => run(join(PREFIX, "bin/psapctl"), args, options);
export const psapd = (args) => run(join(PREFIX, "bin/psapd"), args);

export class Psapd {
  folder = scratchFolder();
  host = ownAddress();
  ports = { udp: 0, tcp: 0, http: 0 };
  #schema;

  /** `sections` are merged into the configuration. */
  constructor(sections = {}) {
    this.sections = sections;
    this.#schema =
      POSTGRESQL &&
      !("database" in (sections.server ?? {})) &&
      `s${randomBytes(8).toString("hex")}`;
  }

  /** Its URI, or nothing for SQLite. */
  get database() {
    if (!this.#schema) return this.sections.server?.database;
    return `${POSTGRESQL}?options=-csearch_path%3D${this.#schema}`;
  }

  static during(test, sections) {
    return new Psapd(sections).startDuring(test);
  }

  /** It is stopped, and must stop cleanly, when the test ends. */
  async startDuring(test, beforeStopping = () => {}) {
    await this.start();
    test.after(() => (beforeStopping(), this.stop()));
    return this;
  }

  get configPath() {
    return join(this.folder, "psapd.ini");
  }

  get databasePath() {
    return join(this.folder, "data/psapd.db");
  }

  writeConfig() {
    const at = (protocol) => `${this.host}:${this.ports[protocol]}`;
    const config = {
      server: { data_dir: "data", domain: "psap.example.org", database: this.database ?? "" },
      http: { listen: at("http") },
      intake: { rate_limit: 0 },
      "transport-sip": { udp: at("udp"), tcp: at("tcp") },
    };
    for (const [name, values] of Object.entries(this.sections)) {
      config[name] = { ...config[name], ...values };
    }
    const lines = Object.entries(config).flatMap(([name, values]) => [
      `[${name}]`,
      ...Object.entries(values).map(([key, value]) => `${key} = ${value}`),
    ]);
    writeFileSync(this.configPath, lines.join("\n"));
    return this.configPath;
  }

  get log() {
    return readFileSync(join(this.folder, "log"), "utf8");
  }

  async start(environment = {}) {
    if (this.#schema && !this.process) await psql(POSTGRESQL, `CREATE SCHEMA ${this.#schema}`);
    const log = openSync(join(this.folder, "log"), "w");
    const child = spawn(join(PREFIX, "bin/psapd"), ["--config", this.writeConfig()], {
      env: { ...process.env, LD_PRELOAD: process.env.PSAPD_PRELOAD, ...environment },
      stdio: ["ignore", "ignore", log],
    });
    closeSync(log);
    this.process = child;
    this.exited = once(child, "close").finally(() => processes.delete(child));
    processes.add(child);

    await eventually("psapd to start", () => {
      assert.ok(processes.has(child), `psapd exited:\n${this.log}`);
      return this.log.includes(" is ready\n");
    });
    for (const [, protocol, port] of this.log.matchAll(/sip: listening on (\w+) \S+:(\d+)/g)) {
      this.ports[protocol] = Number(port);
    }
    this.url = this.log.match(/listening on (https?:\S+)\//)[1];
    this.ports.http = Number(new URL(this.url).port);
    this.password ??= this.log.match(/only this once: (\S+)/)?.[1];
    if (this.password)
      this.token ??= readFileSync(join(this.folder, "data/admin.token"), "utf8").trim();
    return this;
  }

  /** A sanitizer's report makes the exit code other than 0. */
  async stop() {
    this.process.kill("SIGTERM");
    const [code, signal] = await this.exited;
    if (code !== 0) assert.fail(`psapd ended with ${code ?? signal}:\n${this.log.slice(-6000)}`);
  }

  async kill() {
    this.process.kill("SIGKILL");
    await this.exited;
  }

  /** Runs psapctl as on the server's own machine. */
  ctl(args, options) {
    return psapctl([...args, "--config", this.writeConfig()], options);
  }

  /** `token: null` sends none. */
  fetch(method, path, { body, token = this.token, headers = {} } = {}) {
    return fetch(this.url + path, {
      method,
      body: typeof body === "object" ? JSON.stringify(body) : body,
      headers: {
        Connection: "close",
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(body !== undefined && { "Content-Type": "application/json" }),
        ...headers,
      },
    });
  }

  /** Resolves to { status, json }. */
  async ask(method, path, body, token) {
    const response = await this.fetch(method, `/api/v1${path}`, { body, token });
    const text = await response.text();
    const answer = { status: response.status, json: text ? JSON.parse(text) : null };
    assertAsDocumented({ method, path: `/api/v1${path}`, body, ...answer });
    return answer;
  }

  async api(method, path, body, token) {
    const { status, json } = await this.ask(method, path, body, token);
    assert.ok(status < 300, `${method} ${path} gave ${status}: ${json?.detail}`);
    return json;
  }

  get(path) {
    return this.api("GET", path);
  }

  /** Every item of a list; `path` already has a query. */
  async all(path) {
    const items = [];
    for (let cursor = ""; cursor !== null;) {
      const page = await this.get(`${path}&cursor=${cursor}`);
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  }

  async addUser(name, role = "call_taker") {
    const password = randomBytes(12).toString("hex");
    await this.api("POST", "/users", { name, password, role });
    const { token } = await this.api("POST", "/tokens", { user: name, label: "test" });
    return { name, password, token };
  }

  connect(options) {
    return Connection.open({ host: this.host, port: this.ports.tcp, ...options });
  }

  /** Sends a request or bytes over a new connection, and resolves to the response. */
  async send(request) {
    const connection = await this.connect();
    const response = await connection.ask(request);
    connection.close();
    return response;
  }

  /** Sends many requests over one connection; each must be accepted. */
  async sendAll(requests) {
    const connection = await this.connect();
    for (const request of requests) connection.write(request);
    for (let left = requests.length; left > 0; left--) {
      assert.equal((await connection.response()).status, 200);
    }
    connection.close();
  }

  async callsOf(request) {
    return (await this.get(`/calls?call_id=${encodeURIComponent(request.callId)}`)).items;
  }

  /** Sends a request that makes one call, and resolves to that call. */
  async place(request, status = 200) {
    assert.equal((await this.send(request)).status, status);
    const calls = await this.callsOf(request);
    assert.equal(calls.length, 1);
    return calls[0];
  }

  /** Sends a request, and resolves to its incident. */
  async raise(request) {
    return this.get(`/incidents/${(await this.place(request)).incident_id}`);
  }

  async countStored() {
    return Number(await this.sql("SELECT count(*) FROM calls WHERE status = 200"));
  }

  /** Resolves to { code, stdout, stderr }. */
  trySql(statement) {
    if (this.database) return runPsql(this.database, statement);
    return run("sqlite3", ["-cmd", ".timeout 10000", this.databasePath, statement]);
  }

  async sql(statement) {
    const result = await this.trySql(statement);
    assert.equal(result.code, 0, result.stderr);
    return result.stdout.trim();
  }

  dump() {
    return this.database ? dump(this.database) : this.sql(".dump");
  }
}
