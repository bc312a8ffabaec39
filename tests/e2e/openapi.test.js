// The OpenAPI document has what the source has. tests/support/contract.js holds real answers to it.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { document } from "../../web/openapi/document.js";
import { assertAsDocumented } from "../support/contract.js";
import { Psapd, TOP } from "../support/server.js";

const read = (file) => readFileSync(join(TOP, "server/api", file), "utf8");
const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    path,
    method: method.toUpperCase(),
    ...operation,
  })),
);

test("it has every route with its role, and no other", () => {
  const rows = [...read("routes.c").matchAll(/{"(\w+)", +(V1 )?"(\S+)", +ROLE_(\w+),.* (\w+)}/g)];
  const routes = rows
    .filter((row) => row[5] !== "asset_get")
    .map(
      ([, method, prefix, path, role]) =>
        `${method} ${prefix ? "/api/v1" : ""}${path} ${role.toLowerCase().replace("none", "anyone")}`,
    );

  assert.deepEqual(
    operations.map((each) => `${each.method} ${each.path} ${each["x-role"]}`).sort(),
    routes.sort(),
  );
});

test("it has every query parameter and member that a handler reads", () => {
  const source = readdirSync(join(TOP, "server/api")).map(read).join("\n");
  const namesAfter = (prefix) =>
    [...source.matchAll(new RegExp(`${prefix}_\\w+\\(exchange,\\s+"(\\w+)"`, "g"))].map(
      ([, name]) => name,
    );
  const parameters = operations.flatMap((each) => each.parameters.map(({ name }) => name));
  const members = operations.flatMap((each) =>
    Object.keys(each.requestBody?.content["application/json"]?.schema.properties ?? {}),
  );

  assert.ok(namesAfter("query").length > 10 && namesAfter("input").length > 10);
  assert.deepEqual(
    namesAfter("query").filter((name) => !parameters.includes(name)),
    [],
  );
  assert.deepEqual(
    namesAfter("input").filter((name) => !members.includes(name)),
    [],
  );
});

test("it is served without sign-in, and an answer that strays from it fails a test", async (t) => {
  const server = await Psapd.during(t);
  const session = {
    method: "GET",
    path: "/api/v1/session",
    status: 200,
    json: await server.get("/session"),
  };

  assert.deepEqual((await server.ask("GET", "/openapi.json", undefined, null)).json, document);
  assert.throws(
    () => assertAsDocumented({ ...session, json: { ...session.json, more: 1 } }),
    /additional/,
  );
  assert.throws(
    () => assertAsDocumented({ ...session, path: "/api/v1/session?more=1" }),
    /has no more/,
  );
  assert.throws(() => assertAsDocumented({ ...session, path: "/api/v1/more" }), /not documented/);
});

test("no route lets in a role below its own", async (t) => {
  const server = await Psapd.during(t);
  const below = {
    call_taker: [null, 401],
    supervisor: [(await server.addUser("taker")).token, 403],
    admin: [(await server.addUser("chief", "supervisor")).token, 403],
  };

  for (const { method, path, "x-role": role } of operations.filter(
    (each) => each["x-role"] !== "anyone",
  )) {
    const [token, status] = below[role];
    const response = await server.fetch(method, path.replace(/{\w+}/g, "1"), { token });
    assert.equal(response.status, status, `${method} ${path}`);
  }
});
