// Several psapds that are one centre, and Kamailio's dispatcher in front of them.
import { randomBytes } from "node:crypto";
import { PORT, runKamailio, uriOf } from "./peers.js";
import { Psapd, eventually, scratchFile } from "./server.js";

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

/** As docs/high-availability.md has it. Resolves to { host, port }. */
export async function dispatcher(test, nodes) {
  const list = scratchFile("nodes.list", nodes.map((node) => `1 ${uriOf(node)}\n`).join(""));
  const host = await runKamailio(
    test,
    `loadmodule "dispatcher.so"
    modparam("dispatcher", "list_file", "${list}")
    modparam("dispatcher", "flags", 2)
    modparam("tm", "fr_timer", 8000)
    request_route {
      ds_select_dst("1", "0");
      route(RELAY);
    }
    route[RELAY] {
      t_on_failure("NEXT");
      while (!t_relay()) {
        if (!ds_next_dst()) { exit; }
      }
    }
    failure_route[NEXT] {
      if ((t_branch_timeout() || t_check_status("408|477|503")) && ds_next_dst()) { route(RELAY); }
    }`,
  );
  return { host, port: PORT };
}
