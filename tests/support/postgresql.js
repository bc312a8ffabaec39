// PostgreSQL clusters of the tests' own, each in a temporary folder and on a loopback address.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  appendFileSync,
  chownSync,
  existsSync,
  readFileSync,
  readdirSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { eventually, ownAddress, run, scratchFolder } from "./machine.js";

const PORT = 15432;
const DEBIAN = "/usr/lib/postgresql";
const newest = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
const program = (name) => (newest ? `${DEBIAN}/${newest}/bin/${name}` : name);

/** PostgreSQL refuses to run as root. */
const idOfNobody = (flag) => Number(execFileSync("id", [flag, "nobody"]));
const owner = process.getuid() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : {};

export class Cluster {
  host = ownAddress();
  folder = scratchFolder();
  password = randomBytes(12).toString("hex");

  constructor() {
    if (owner.uid) chownSync(this.folder, owner.uid, owner.gid);
  }

  /** Without `isDurable` it does not sync, which a killed process cannot tell. */
  static async during(test, { isDurable = false } = {}) {
    const cluster = new Cluster();
    const secret = join(cluster.folder, "password");

    writeFileSync(secret, cluster.password);
    await cluster.#run(
      "initdb",
      `-D data -U psapd -A md5 --pwfile ${secret} -E UTF8 --locale C -N`,
    );
    cluster.configure({ max_connections: 200, unix_socket_directories: "" });
    if (!isDurable) cluster.configure({ fsync: false, autovacuum: false });
    return cluster.#startDuring(test);
  }

  /** Resolves once the primary waits for it at each commit. */
  async standby(test) {
    const standby = Object.assign(new Cluster(), { password: this.password });

    await standby.#run("pg_basebackup", `-d ${this.uri} -D data -R -c fast -N`);
    await standby.#startDuring(test);
    await this.sql("ALTER SYSTEM SET synchronous_standby_names = '*'");
    await this.sql("SELECT pg_reload_conf()");
    await eventually("the standby", async () => {
      return (await this.sql("SELECT sync_state FROM pg_stat_replication")) === "sync";
    });
    return standby;
  }

  async #run(name, flags) {
    const { code, stderr } = await run(program(name), flags.split(" "), {
      cwd: this.folder,
      ...owner,
    });
    assert.equal(code, 0, stderr);
  }

  async #startDuring(test) {
    test.after(() => this.stop());
    return this.start();
  }

  configure(settings) {
    const lines = Object.entries(settings).map(([name, value]) => `${name} = '${value}'\n`);
    appendFileSync(join(this.folder, "data/postgresql.conf"), lines.join(""));
  }

  get uri() {
    return Cluster.uriOf(this);
  }

  static uriOf(...clusters) {
    const hosts = clusters.map(({ host }) => `${host}:${PORT}`);
    return `postgresql://psapd:${clusters[0].password}@${hosts}/postgres`;
  }

  async start() {
    const flags = `-D data -h ${this.host} -p ${PORT}`.split(" ");
    const options = { cwd: this.folder, stdio: ["ignore", "ignore", "pipe"], ...owner };
    const child = spawn(program("postgres"), flags, options);
    let log = "";

    this.process = child;
    this.exited = once(child, "close");
    child.stderr.on("data", (text) => (log += log.length < 1e5 ? text : ""));
    await eventually("PostgreSQL to start", () => {
      assert.equal(child.exitCode, null, log);
      return log.includes("ready to accept");
    });
    return this;
  }

  /** At once, as in a crash. */
  async stop() {
    this.process.kill("SIGQUIT");
    await this.exited;
  }

  /** To all its processes, of which each is in a group of its own. */
  signal(name) {
    const { pid } = this.process;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g);

    this.process.kill(name);
    for (const child of children ?? []) {
      try {
        process.kill(Number(child), name);
      } catch (error) {
        assert.equal(error.code, "ESRCH");
      }
    }
  }

  sql(statement) {
    return psql(this.uri, statement);
  }
}

export const runPsql = (uri, statement) => run(program("psql"), ["-XqAt", "-c", statement, uri]);

export async function psql(uri, statement) {
  const { code, stdout, stderr } = await runPsql(uri, statement);
  assert.equal(code, 0, stderr);
  return stdout.trim();
}

export async function restore(uri, input) {
  const { code, stderr } = await run(program("psql"), ["-Xqv", "ON_ERROR_STOP=1", uri], { input });
  assert.equal(code, 0, stderr);
}

export async function dump(uri) {
  const schema = await psql(uri, "SELECT current_schema()");
  return (await run(program("pg_dump"), ["-n", schema, uri])).stdout;
}
