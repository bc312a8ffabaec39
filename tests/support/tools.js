// What the tests have outside tools make for them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PREFIX, TOP, run, scratchFolder } from "./server.js";

async function mustRun(program, args) {
  const { code, stderr } = await run(program, args);
  assert.equal(code, 0, stderr);
}

/** A self-signed certificate for localhost, as the options that name it and as `ca`. */
export async function certificate() {
  const { cert, key, pem } = await issue("localhost", {
    extensions: ["subjectAltName=DNS:localhost"],
  });
  return { options: { tls_cert: cert, tls_key: key }, ca: pem.cert };
}

/** Builds tests/plugins/NAME.c against the installed header alone, and returns its folder. */
export async function buildPlugin(name, ...flags) {
  const folder = scratchFolder();
  await mustRun("cc", [
    ...["-std=c11", "-Wall", "-Werror", "-shared", "-fPIC", `-I${PREFIX}/include`, ...flags],
    ...["-o", join(folder, `${name}.so`), join(TOP, `tests/plugins/${name}.c`)],
  ]);
  return folder;
}

/** A picture of one pixel. */
export const PIXEL = Buffer.from(
  "R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==",
  "base64",
);

/** An MBTiles file with one picture at zoom 1, in the north-east quarter of the world. */
export async function tileFile(metadata = {}) {
  const path = join(scratchFolder(), "base.mbtiles");
  const rows = Object.entries({ name: "test", ...metadata }).map(
    ([name, value]) => `('${name}', '${value}')`,
  );
  await mustRun("sqlite3", [
    path,
    `CREATE TABLE metadata (name, value); INSERT INTO metadata VALUES ${rows.join()};
     CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data);
     INSERT INTO tiles VALUES (1, 1, 1, x'${PIXEL.toString("hex")}')`,
  ]);
  return path;
}

/**
 * A certificate made by openssl, with `extensions` in its -addext form. Without an `issuer` it is
 * self-signed. Gives the paths of `cert` and `key`, and in `pem` their contents with the chain.
 */
export async function issue(name, { issuer, extensions = [] } = {}) {
  const folder = scratchFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  await mustRun("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" "),
    ...["-subj", `/CN=${name}`, "-keyout", key, "-out", cert],
    ...extensions.flatMap((extension) => ["-addext", extension]),
    ...(issuer ? ["-CA", issuer.cert, "-CAkey", issuer.key] : []),
  ]);
  return {
    cert,
    key,
    pem: { cert: readFileSync(cert, "utf8") + (issuer?.pem.cert ?? ""), key: readFileSync(key) },
  };
}

export function issueFor(altName, issuer) {
  return issue("device", {
    issuer,
    extensions: [`subjectAltName=${altName}`, "basicConstraints=CA:FALSE"],
  });
}
