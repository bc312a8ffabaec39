import assert from "node:assert/strict";
import { createHmac, randomBytes } from "node:crypto";
import { test } from "node:test";
import { EventStream } from "../support/events.js";
import { Alert, call } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import { Web, webAuthority } from "../support/web.js";

const keys = [randomBytes(32), randomBytes(24)];
const secret = keys.map((key) => `whsec_${key.toString("base64")}`).join(", ");

/** `answer` is given each posted event. */
async function setUp(t, answer, settings) {
  const web = await Web.during(t);
  const url = web.serve(({ body }) => answer(JSON.parse(body)));
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, notify-webhook", ...settings },
    "notify-webhook": {
      url,
      secret,
      authorization: "Bearer b",
      ca_file: (await webAuthority()).cert,
      timeout: "60s",
    },
  });
  const outbox = async () => (await server.get("/outbox")).items;
  const delivered = () => eventually("an empty outbox", async () => (await outbox()).length === 0);
  return { server, web, outbox, delivered };
}

test("an event is posted with the incident, and signed with each key", async (t) => {
  const { server, web, delivered } = await setUp(t, () => ({ status: 204 }));
  const incident = await server.raise(call(new Alert({ event: "Brûlé" })));

  await delivered();
  const [{ headers, body }] = web.requests;
  const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  const signatures = keys.map(
    (key) => `v1,${createHmac("sha256", key).update(signed).digest("base64")}`,
  );
  const { type, timestamp, data } = JSON.parse(body);

  assert.equal(headers.authorization, "Bearer b");
  assert.equal(headers["webhook-signature"], signatures.join(" "));
  assert.deepEqual(
    [type, data, headers["content-type"]],
    ["incident.opened", incident, "application/json"],
  );
  assert.ok(Number(headers["webhook-timestamp"]) >= Math.floor(Date.parse(timestamp) / 1000));
});

test("a failing incident keeps its order, holds up no other, and shows as stuck", async (t) => {
  let isBroken = true;
  const accepted = [];
  const { server, web, outbox, delivered } = await setUp(
    t,
    ({ data }) => {
      if (isBroken && data.id === 1) return { status: 500 };
      accepted.push([data.id, data.call_count]);
      return { status: 200 };
    },
    { outbox_alarm: "1ms" },
  );
  const stream = await EventStream.during(t, server);
  const alert = new Alert();

  await server.sendAll([call(alert), call(alert), call(alert), call()]);
  await eventually(
    "a retry",
    async () => (await outbox())[0].attempts >= 2 && accepted.length === 1,
  );
  const waiting = await outbox();
  assert.deepEqual(
    waiting.slice(0, 2).map((each) => [each.failure, each.next_attempt === null]),
    [
      ["The receiver answered 500.", false],
      [null, true],
    ],
  );
  await stream.next(({ data }) => data.alarms?.some(({ code }) => code === "outbox"));

  isBroken = false;
  await server.ask("POST", `/outbox/${waiting[0].id}/retry`);
  await delivered();
  assert.deepEqual(accepted, [
    [2, 1],
    [1, 1],
    [1, 2],
    [1, 3],
  ]);
  assert.equal(new Set(web.requests.map(({ headers }) => headers["webhook-id"])).size, 4);
  await stream.next(({ data }) => data.alarms?.length === 0);
});

for (const end of ["stop", "kill"]) {
  test(`an event that was under way at a ${end} is posted again, with the same id`, async (t) => {
    let answers = false;
    const { server, web, delivered } = await setUp(t, () =>
      answers ? { status: 200 } : undefined,
    );

    await server.place(call());
    await eventually("the post", () => web.requests.length === 1);
    await server[end]();
    answers = true;
    await server.start();
    await delivered();
    assert.equal(web.requests[1].headers["webhook-id"], web.requests[0].headers["webhook-id"]);
  });
}

test("giving up a notice lets the next one go", async (t) => {
  const { server, outbox, delivered } = await setUp(t, ({ type }) => ({
    status: type === "incident.opened" ? 400 : 200,
  }));
  const { id } = await server.raise(call());

  await server.api("POST", `/incidents/${id}/claim`, {});
  await server.api("DELETE", `/outbox/${(await outbox())[0].id}`);
  await delivered();
  assert.equal(
    (await server.get("/audit?action=outbox.delete")).items[0].detail,
    "incident.opened of incident 1",
  );
});
