// Several psapds that are one centre, and Kamailio's dispatcher in front of them.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PORT, runKamailio, uriOf } from "./peers.js";
import { Psapd, TOP, eventually, scratchFile } from "./server.js";

/** Starts them all at once. Each has the token and the password that the first of them made. */
export async function nodesOn(test, database, { count = 2, server, ...sections } = {}) {
  const nodes = Array.from(
    { length: count },
    () => new Psapd({ ...sections, server: { ...server, database } }),
  );
  await Promise.all(nodes.map((node) => node.startDuring(test)));
  const { token, password } = nodes.find((node) => node.password);
  return nodes.map((node) => Object.assign(node, { token, password }));
}

/** The URI of a new, empty schema. */
export async function schemaIn(cluster) {
  const name = `s${randomBytes(8).toString("hex")}`;
  await cluster.sql(`CREATE SCHEMA ${name}`);
  return `${cluster.uri}?options=-csearch_path%3D${name}`;
}

export const readinessOnce = (node, status) =>
  eventually(`/readyz to be ${status}`, async () => {
    return (await node.fetch("GET", "/readyz")).status === status;
  });

/** The one of docs/high-availability.md, but for its addresses. Resolves to { host, port }. */
export async function dispatcher(test, nodes) {
  const list = scratchFile("nodes.list", nodes.map((node) => `1 ${uriOf(node)}\n`).join(""));
  const manual = readFileSync(join(TOP, "docs/high-availability.md"), "utf8");
  const routes = manual.match(/tcp_rd_buf_size[^`]*/)[0].replace(/loadmodule "(?!disp).*/g, "");

  return { host: await runKamailio(test, routes.replace(/\/etc\S+list/, list)), port: PORT };
}
