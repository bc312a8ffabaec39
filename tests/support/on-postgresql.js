// Runs the command in its arguments with PSAPD_POSTGRESQL naming a new cluster.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Cluster } from "./postgresql.js";

const [command, ...args] = process.argv.slice(2);
const cluster = await Cluster.during({ after: () => {} });
const env = { ...process.env, PSAPD_POSTGRESQL: cluster.uri };
const [code] = await once(spawn(command, args, { env, stdio: "inherit" }), "exit");

await cluster.stop();
process.exit(code ?? 1);
