// SIP's methods, transactions and responses.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Alert, Request, call, codesOf } from "../support/messages.js";
import { Psapd } from "../support/server.js";
import { Datagrams } from "../support/sip.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const udp = (t) => Datagrams.during(t, server.host, server.ports.udp);

test("a response echoes the request's Via, From, Call-ID and CSeq, and tags To", async () => {
  const request = call(new Alert(), {
    headers: ["v: SIP/2.0/UDP a.example;branch=1, SIP/2.0/UDP b"],
  });
  const response = await server.send(request);

  assert.equal(response.status, 200);
  assert.equal(response.headers("Via")[1], "SIP/2.0/UDP a.example;branch=1, SIP/2.0/UDP b");
  assert.equal(response.header("From"), `<${request.from}>;tag=a1`);
  assert.match(response.header("To"), /^<urn:service:sos>;tag=\w+$/);
  assert.equal(response.header("Call-ID"), request.callId);
  assert.equal(response.header("CSeq"), "1 MESSAGE");
  assert.equal(response.header("Contact"), undefined);
});

test("with rport, the response goes to the source and says where that is", async (t) => {
  const client = await udp(t);
  const request = call();
  const via = `sensor.example.org;rport=${client.ownPort};branch=${request.branch}`;
  assert.equal((await client.ask(request)).header("Via"), `SIP/2.0/UDP ${via};received=127.0.0.1`);
});

test("without rport, the response goes to the port in Via", async (t) => {
  const [sender, listener] = [await udp(t), await udp(t)];
  const request = call(new Alert(), { sentBy: `127.0.0.1:${listener.ownPort}` });
  sender.write(request);
  assert.doesNotMatch((await listener.response()).header("Via"), /received|rport/);
});

test("a retransmission gets the same response and makes no second call", async (t) => {
  const client = await udp(t);
  for (const request of [call(), call("<other/>", { location: null })]) {
    const first = await client.ask(request);
    assert.equal((await client.ask(request)).text, first.text);
    assert.equal((await server.callsOf(request)).length, 1);
  }
});

test("a request that is repeated on another connection makes no second call", async () => {
  const request = call();
  const responses = await Promise.all([server.send(request), server.send(request)]);
  responses.push(await server.send(request));

  assert.deepEqual(
    responses.map(({ status }) => status),
    [200, 200, 200],
  );
  assert.equal(new Set(responses.map((response) => response.header("To"))).size, 1);
  assert.equal((await server.callsOf(request)).length, 1);
});

test("a new alert under a reused branch and Call-ID is a new call", async (t) => {
  const client = await udp(t);
  const first = call();
  const second = call(new Alert(), {
    branch: first.branch,
    callId: first.callId,
    from: first.from,
  });
  for (const request of [first, second, second, first]) await client.ask(request);
  assert.equal((await server.callsOf(first)).length, 2);
});

test("a datagram of the greatest size is read whole", async (t) => {
  const request = new Request({ type: "text/plain", body: "x".repeat(60_000) });
  request.body += "x".repeat(65_507 - request.wire("UDP").length);
  assert.equal((await (await udp(t)).ask(request)).status, 200);
  assert.equal((await server.callsOf(request))[0].text, request.body);
});

test("a datagram that is shorter than it says is read as far as it goes", async (t) => {
  const request = call();
  const response = await (await udp(t)).ask(request.wire("UDP").subarray(0, -200));
  const [stored] = await server.callsOf(request);

  assert.equal(response.status, 200);
  assert.equal(stored.title, "Gas leak");
  assert.ok(codesOf(stored).includes("sip.wrong_length"));
});

test("datagrams that are not SIP requests get no answer and do no harm", async (t) => {
  const client = await udp(t);
  for (const junk of [
    "\r\n\r\n",
    "\0\0\0\0",
    "\n \n  \n  b?",
    "GET / HTTP/1.1\r\n\r\n",
    "SIP/2.0 200 OK\r\n\r\n",
  ]) {
    client.write(Buffer.from(junk));
  }
  const request = call();
  assert.equal((await client.ask(request)).header("Call-ID"), request.callId);
});

test("OPTIONS says what is allowed and accepted", async () => {
  const response = await server.send(new Request({ method: "OPTIONS" }));
  assert.equal(response.status, 200);
  assert.equal(response.header("Allow"), "MESSAGE, OPTIONS, ACK, CANCEL");
  assert.match(response.header("Accept"), /application\/EmergencyCallData\.cap\+xml/);
});

test("a known method gets 405 and an unknown one 501", async () => {
  for (const [method, status] of Object.entries({
    INVITE: 405,
    BYE: 405,
    DANCE: 501,
    message: 501,
  })) {
    const response = await server.send(new Request({ method }));
    assert.equal(response.status, status, method);
    assert.match(response.header("Allow"), /MESSAGE/);
  }
});

test("an INVITE is redirected to voice_uri", async (t) => {
  const voice_uri = "sip:voice@psap.example.org;transport=tls";
  const redirecting = await Psapd.during(t, { "transport-sip": { voice_uri } });
  const response = await redirecting.send(new Request({ method: "INVITE" }));
  assert.deepEqual([response.status, response.header("Contact")], [302, `<${voice_uri}>`]);
});

test("ACK gets no response, and CANCEL 200 or 481", async () => {
  const connection = await server.connect();
  const invite = new Request({ method: "INVITE" });
  const refusal = await connection.ask(invite);
  connection.write(new Request({ ...invite, method: "ACK" }));

  const cancel = await connection.ask(new Request({ ...invite, method: "CANCEL" }));
  assert.deepEqual([cancel.status, cancel.header("CSeq")], [200, "1 CANCEL"]);
  assert.equal(cancel.header("To"), refusal.header("To"));
  assert.equal((await connection.ask(new Request({ method: "CANCEL" }))).status, 481);
  connection.close();
});

test("an unknown Require gets 420 that names it, and the MESSAGE is logged", async () => {
  const request = call(new Alert(), { headers: ["Require: geolocation, warp", "Require: cloak"] });
  const response = await server.send(request);
  const [stored] = await server.callsOf(request);

  assert.deepEqual([response.status, response.header("Unsupported")], [420, "warp, cloak"]);
  assert.deepEqual([stored.disposition, stored.answer.status], ["rejected", 420]);
  assert.equal((await server.send(new Request({ ...request, method: "OPTIONS" }))).status, 420);
});

test("a missing header is a finding on a MESSAGE, and 400 for another method", async () => {
  const withoutTo = (request) =>
    request
      .wire()
      .toString()
      .replace(/To: .*\r\n/, "");
  const request = call();

  assert.equal((await server.send(withoutTo(request))).status, 200);
  assert.deepEqual(codesOf((await server.callsOf(request))[0]), ["sip.missing_header"]);
  const response = await server.send(withoutTo(new Request({ method: "OPTIONS" })));
  assert.deepEqual([response.status, response.reason], [400, "Missing To"]);
});

test("another version of SIP gets 505", async () => {
  const wire = call().wire().toString().replace("SIP/2.0\r\n", "SIP/7.0\r\n");
  assert.equal((await server.send(wire)).status, 505);
});

test("calls over the rate limit get 500 with Retry-After, and others are unharmed", async (t) => {
  const limited = await Psapd.during(t, { intake: { rate_limit: 1, rate_exempt: "127.0.0.8/29" } });
  const burst = async (localAddress) => {
    const connection = await limited.connect({ localAddress });
    const responses = [];
    connection.write(Buffer.concat(Array.from({ length: 20 }, () => call().wire())));
    while (responses.length < 20) responses.push(await connection.response());
    connection.close();
    return responses.filter(({ status }) => status !== 200);
  };

  const shed = await burst("127.0.0.1");
  assert.deepEqual([shed[0].status, shed[0].header("Retry-After")], [500, "2"]);
  assert.equal((await limited.all("/calls?")).length, 20 - shed.length);
  assert.deepEqual(await burst("127.0.0.9"), []);
  const overUdp = await Datagrams.during(t, limited.host, limited.ports.udp);
  assert.equal((await overUdp.ask(call())).status, 200);
});
