import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Alert, call, codesOf } from "../support/messages.js";
import { Psapd } from "../support/server.js";
import { runSipp, sending } from "../support/sipp.js";

const IDENTITY = "sip:mill@example.org";

async function serve(t, options = {}, unknown_senders = "refuse") {
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, identity-digest" },
    intake: { unknown_senders },
    "identity-digest": options,
  });
  await server.api("POST", "/senders", {
    identity: IDENTITY,
    credential: { username: "mill", password: "secret" },
  });
  return server;
}

const challengesOf = async (server) => (await server.send(call())).headers("WWW-Authenticate");

function authorization(challenge, { password = "secret", nc = "00000001", qop = "auth" } = {}) {
  const [, realm, nonce, algorithm] = challenge.match(
    /realm="(.*?)", nonce="(.*?)".*algorithm=([\w-]+)/,
  );
  const hash = (...parts) =>
    createHash(algorithm.replace("-", "")).update(parts.join(":")).digest("hex");
  const middle = qop ? [nonce, nc, "c", qop] : [nonce];
  const response = hash(
    hash("mill", realm, password),
    ...middle,
    hash("MESSAGE", "urn:service:sos"),
  );
  const more = qop ? `, qop=${qop}, nc=${nc}, cnonce="c"` : "";
  return `Authorization: Digest username="mill", realm="${realm}", nonce="${nonce}", uri="urn:service:sos", response="${response}", algorithm=${algorithm}${more}`;
}

const answering = (...args) =>
  call(new Alert({ sender: IDENTITY }), { headers: [authorization(...args)] });

test("SIPp answers a challenge and is verified", async (t) => {
  const server = await serve(t, { algorithms: "MD5" });
  const request = (headers) => call(new Alert({ sender: IDENTITY }), { headers });
  const second = sending(request(["[authentication username=mill password=secret]"])).replace(
    "CSeq: 1",
    "CSeq: 2",
  );
  const steps = [
    sending(request([])),
    '<recv response="401" auth="true"/>',
    second,
    '<recv response="200"/>',
  ];
  await runSipp(steps, "-t t1 -m 1", `${server.host}:${server.ports.tcp}`);

  const [accepted, challenged] = (await server.get("/calls")).items;
  assert.deepEqual(
    [accepted.identity.level, accepted.identity.subject, accepted.registered.proved],
    ["verified", IDENTITY, true],
  );
  assert.deepEqual([challenged.answer.status, codesOf(challenged)], [401, ["identity.unknown"]]);
});

test("SHA-256 is offered first, and an answer is good once for each count", async (t) => {
  const server = await serve(t);
  const [sha256, md5] = await challengesOf(server);
  assert.match(`${sha256} ${md5}`, /algorithm=SHA-256 .*algorithm=MD5$/);

  await server.place(answering(sha256));
  assert.match((await server.send(answering(sha256))).header("WWW-Authenticate"), /stale=true/);
  await server.place(answering(sha256, { nc: "00000002" }));
});

test("an answer without qop is good once, for all the alerts of its request", async (t) => {
  const server = await serve(t);
  const [, md5] = await challengesOf(server);
  const feed = `<feed>${new Alert()}${new Alert()}</feed>`.replace(/<\?xml.*\n/g, "");
  const request = call(feed, { headers: [authorization(md5, { qop: "" })] });

  await server.send(request);
  assert.deepEqual(
    (await server.callsOf(request)).map(({ disposition }) => disposition),
    ["queued", "queued"],
  );
  await server.place(answering(md5, { qop: "" }), 401);
});

test("a wrong password, a forged or old nonce and an algorithm that is off get 401", async (t) => {
  const server = await serve(t, { algorithms: "SHA-256" });
  const [challenge] = await challengesOf(server);
  assert.equal(
    (await server.place(answering(challenge, { password: "guess" }), 401)).identity.level,
    "failed",
  );
  await server.place(answering(challenge.replace('nonce="0', 'nonce="1')), 401);
  await server.place(answering(challenge.replace("SHA-256", "MD5")), 401);

  const brief = await serve(t, { nonce_lifetime: "1ms" });
  const [expiring] = await challengesOf(brief);
  await sleep(5);
  await brief.place(answering(expiring), 401);
});

test("where strangers are accepted, no one is challenged and a failure is only a label", async (t) => {
  const server = await serve(t, {}, "accept");
  const wrong = answering('realm="psap.example.org", nonce="x", algorithm=MD5', {
    password: "guess",
  });
  const { disposition, identity, findings } = await server.place(wrong);

  assert.deepEqual(await challengesOf(server), []);
  assert.deepEqual(
    [disposition, identity.level, findings[0].level],
    ["queued", "failed", "warning"],
  );
});
