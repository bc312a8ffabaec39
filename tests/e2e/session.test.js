// Signing in, and what is kept from those who have not.
import assert from "node:assert/strict";
import { get } from "node:https";
import { after, before, test } from "node:test";
import { EventStream } from "../support/events.js";
import { Psapd } from "../support/server.js";
import { certificate } from "../support/tools.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

function signIn(psapd, body = { name: "admin", password: psapd.password }, headers = {}) {
  return psapd.fetch("POST", "/api/v1/session", { body, headers, token: null });
}

/** The options of a request that carries a new session's cookie and nothing else. */
async function withCookie(psapd, more = {}) {
  const [Cookie] = (await signIn(psapd)).headers.get("Set-Cookie").split(";");
  return { token: null, headers: { Cookie, ...more } };
}

test("a sign-in sets a cookie that scripts and other sites cannot use", async () => {
  const response = await signIn(server, { name: "Admin", password: server.password });
  assert.equal((await response.json()).role, "admin");
  assert.match(response.headers.get("Set-Cookie"), /; HttpOnly; SameSite=Strict$/);
});

test("signing out ends the session and its event stream", async (t) => {
  const options = await withCookie(server);
  const events = await EventStream.during(t, server, options);

  assert.equal((await server.fetch("GET", "/api/v1/calls", options)).status, 200);
  assert.equal((await server.fetch("DELETE", "/api/v1/session", options)).status, 204);
  assert.equal((await server.fetch("GET", "/api/v1/calls", options)).status, 401);
  assert.equal(await events.next(), null);
});

test("a session expires", async (t) => {
  const brief = await Psapd.during(t, { http: { session_lifetime: "1s" } });
  const options = await withCookie(brief);
  await (await brief.fetch("GET", "/api/v1/events", options)).text();
  assert.equal((await brief.fetch("GET", "/api/v1/calls", options)).status, 401);
});

test("a wrong name and a wrong password get the same answer", async () => {
  const wrongName = await signIn(server, { name: "nobody", password: "secret-guess" });
  const wrongPassword = await signIn(server, { name: "admin", password: "secret-guess" });

  assert.deepEqual([wrongName.status, wrongPassword.status], [401, 401]);
  assert.equal(await wrongName.text(), await wrongPassword.text());
  assert.doesNotMatch(server.log, /secret-guess|nobody/);
});

test("after five wrong guesses even the right password must wait", async (t) => {
  const guarded = await Psapd.during(t);
  for (const name of ["admin", "ADMIN", "Admin", "admin", "admin"]) {
    assert.equal((await signIn(guarded, { name, password: "guess" })).status, 401);
  }
  const response = await signIn(guarded);
  assert.equal(response.status, 429);
  assert.ok(Number(response.headers.get("Retry-After")) > 0);
  assert.equal((await signIn(guarded, { name: "other", password: "guess" })).status, 401);
});

test("another site's page cannot act with the cookie, or sign in", async () => {
  const foreign = [
    { Origin: "https://evil.example" },
    { Origin: "null" },
    { "Sec-Fetch-Site": "same-site" },
  ];
  for (const headers of foreign) {
    const options = await withCookie(server, headers);
    assert.equal((await server.fetch("DELETE", "/api/v1/session", options)).status, 403);
    assert.equal((await signIn(server, undefined, headers)).status, 403);
  }
  assert.equal((await signIn(server, undefined, { "Content-Type": "text/plain" })).status, 415);
  assert.equal((await signIn(server, undefined, { Origin: server.url })).status, 200);
});

test("a session is no token, and a token no session", async () => {
  const { headers } = await withCookie(server);
  const asCookie = { token: null, headers: { Cookie: `psapd_session=${server.token}` } };

  assert.equal(
    (await server.ask("GET", "/calls", undefined, headers.Cookie.split("=")[1])).status,
    401,
  );
  assert.equal((await server.fetch("GET", "/api/v1/calls", asCookie)).status, 401);
});

test("the database holds no password, token or session in the clear", async () => {
  const { headers } = await withCookie(server);
  const dump = await server.dump();

  assert.match(dump, /\$argon2id\$/);
  for (const secret of [server.password, server.token, headers.Cookie.split("=")[1]]) {
    assert.ok(!dump.includes(secret) && !dump.includes(Buffer.from(secret).toString("hex")));
  }
});

test("with a certificate, the API is served over TLS", async (t) => {
  const { options, ca } = await certificate();
  const secure = await Psapd.during(t, { http: options });
  const headers = { Authorization: `Bearer ${secure.token}` };
  const response = await new Promise((resolve, reject) => {
    get(`${secure.url}/api/v1/calls`, { ca, servername: "localhost", headers }, resolve).on(
      "error",
      reject,
    );
  });
  assert.equal(response.resume().statusCode, 200);
});

test("a password is hashed with 64 MiB and two passes", async (t) => {
  const own = await new Psapd().start({ LD_PRELOAD: "" });

  t.after(() => own.stop());
  assert.match(await own.sql("SELECT password_hash FROM users"), /^\$argon2id\$v=19\$m=65536,t=2,/);
});
