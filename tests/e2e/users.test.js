// Users, tokens and roles.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Psapd, TOP } from "../support/server.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const ROLES = ["anyone", "call_taker", "supervisor", "admin"];
const read = (path) => readFileSync(join(TOP, path), "utf8");
const signIn = (body) => server.fetch("POST", "/api/v1/session", { body, token: null });

/** The routes of docs/api.md, each with the role that it states. */
function documentedRoutes() {
  const rows = read("docs/api.md").matchAll(/^\| `([A-Z]+) (\/\S*)` \| (\w+) \|/gm);
  return [...rows].map(([, method, path, role]) => ({ method, path, role }));
}

test("docs/api.md has every route of the API", () => {
  const served = read("server/api/routes.c").matchAll(/\{"([A-Z]+)", +V1 "(\S+)"/g);
  assert.deepEqual(
    documentedRoutes()
      .map(({ method, path }) => `${method} ${path}`)
      .sort(),
    [...served].map(([, method, path]) => `${method} ${path}`).sort(),
  );
});

test("each route is open to exactly the roles that the docs state", async () => {
  const tokens = [
    null,
    (await server.addUser("t")).token,
    (await server.addUser("s", "supervisor")).token,
    server.token,
  ];

  for (const { method, path, role } of documentedRoutes()) {
    for (const [rank, token] of tokens.entries()) {
      const body = method === "GET" ? undefined : {};
      const response = await server.fetch(method, `/api/v1${path.replace(/\{\w+\}/g, "999")}`, {
        token,
        body,
      });
      const refusal = [401, 403].includes(response.status) ? response.status : null;
      await response.body?.cancel();
      assert.equal(
        refusal,
        rank >= ROLES.indexOf(role) ? null : token ? 403 : 401,
        `${ROLES[rank]}: ${method} ${path}`,
      );
    }
  }
});

test("a new password ends the user's sessions, and a new role applies at once", async () => {
  const user = await server.addUser("Desk 4");
  const [Cookie] = (await signIn(user)).headers.get("Set-Cookie").split(";");
  await server.api("PATCH", "/users/desk%204", { role: "supervisor", password: " a new one " });

  assert.equal(
    (await server.fetch("GET", "/api/v1/session", { token: null, headers: { Cookie } })).status,
    401,
  );
  assert.deepEqual(
    [(await signIn(user)).status, (await signIn({ ...user, password: " a new one " })).status],
    [401, 200],
  );
  assert.equal((await server.ask("GET", "/statistics", undefined, user.token)).status, 200);
});

test("a token is shown once, and ends when it or its user is deleted", async () => {
  const user = await server.addUser("relief");
  const { id, token } = await server.api("POST", "/tokens", { user: "relief", label: "pager" });
  const works = async (secret) =>
    (await server.ask("GET", "/session", undefined, secret)).status === 200;

  assert.equal((await server.api("PATCH", `/tokens/${id}`, { label: "phone" })).label, "phone");
  assert.doesNotMatch(
    JSON.stringify([await server.all("/tokens?limit=2"), await server.all("/users?limit=2")]),
    /psapd_|argon/,
  );
  await server.api("DELETE", `/tokens/${id}`);
  assert.deepEqual([await works(token), await works(user.token)], [false, true]);
  await server.api("DELETE", `/users/${(await server.get("/users/relief")).id}`);
  assert.equal(await works(user.token), false);
});

test("a mistake is refused, and the last admin cannot be lost", async () => {
  const valid = { name: "new", password: "long enough", role: "call_taker" };
  const mistakes = [
    ["POST", "/users", { ...valid, name: "ADMIN" }, 409],
    ["POST", "/users", { ...valid, name: "42" }, 422],
    ["POST", "/users", { ...valid, password: "short" }, 422],
    ["POST", "/users", { ...valid, role: "" }, 422],
    ["POST", "/tokens", { user: "nobody" }, 422],
    ["PATCH", "/users/admin", { role: "supervisor" }, 409],
    ["DELETE", "/users/admin", undefined, 409],
  ];
  for (const [method, path, body, status] of mistakes) {
    assert.equal((await server.ask(method, path, body)).status, status, JSON.stringify(body));
  }
});
