// psapctl send, and the command line of psapctl inspect.
import assert from "node:assert/strict";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { Alert, LAT, pidf } from "../support/messages.js";
import { Psapd, psapctl, scratchFile } from "../support/server.js";
import { Datagrams } from "../support/sip.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

const uri = (protocol) => `sip:sos@${server.host}:${server.ports[protocol]};transport=${protocol}`;
const file = (content) => scratchFile("file.xml", String(content));
const newestCall = async () => (await server.get("/calls?limit=1")).items[0];

for (const protocol of ["udp", "tcp"]) {
  test(`send places a faultless call over ${protocol}`, async () => {
    const alert = new Alert();
    const data = file(
      "<EmergencyCallData.Comment><Comment>Dog</Comment></EmergencyCallData.Comment>",
    );
    const { code, stdout } = await psapctl([
      ...["send", "--to", uri(protocol), "--service", "urn:service:sos.gas", "--text", "Hällo"],
      ...["--alert", file(alert), "--location", file(pidf()), "--data", data],
    ]);
    const { request, locations, findings, text, data: blocks } = await newestCall();

    assert.deepEqual([code, stdout], [0, "200 OK\n"]);
    assert.deepEqual(
      [request.protocol, request.from, request.target],
      [protocol, alert.sender, "urn:service:sos.gas"],
    );
    assert.deepEqual(
      [locations[0].lat, text, blocks[0].type, findings],
      [LAT, "Hällo", "Comment", []],
    );
  });
}

test("send shows a refusal and fails", async () => {
  const { code, stdout } = await psapctl([
    "send",
    "--to",
    uri("tcp"),
    "--alert",
    file("<alert><ide"),
  ]);
  assert.equal(code, 1);
  assert.match(
    stdout,
    /^425 Bad Alert Message\nAlertMsg-Error: 103 ; message="Alert payload was corrupted"/,
  );
});

test("send repeats a datagram until it has a final response", async (t) => {
  const { socket, ownPort } = await Datagrams.during(t, "127.0.0.1");
  const sending = psapctl(["send", "--to", `sip:127.0.0.1:${ownPort}`, "--text", "Help"]);
  const [lost] = await once(socket, "message");
  const [repeated, from] = await once(socket, "message");
  const via = String(repeated).match(/Via: .*\r\n/)[0];

  for (const status of ["100 Trying", "202 Accepted"]) {
    socket.send(`SIP/2.0 ${status}\r\n${via}Content-Length: 0\r\n\r\n`, from.port, from.address);
  }
  assert.deepEqual(repeated, lost);
  assert.deepEqual(await sending, { code: 0, stdout: "202 Accepted\n", stderr: "" });
});

test("send gives up on a silent server", async (t) => {
  const { ownPort } = await Datagrams.during(t, "127.0.0.1");
  const { code, stderr } = await psapctl([
    "send",
    "--to",
    `sip:127.0.0.1:${ownPort}`,
    "--text",
    "Help",
    "--timeout",
    "0.1",
  ]);
  assert.equal(code, 1);
  assert.match(stderr, /no answer from 127\.0\.0\.1 port \d+ over UDP: Connection timed out/);
});

test("a mistake on the command line is explained", async () => {
  const mistakes = [
    [["sned"], /did you mean "send"/],
    [["send", "--text", "x"], /needs --to/],
    [["send", "--to", "urn:service:sos", "--text", "x"], /a URN goes after --service/],
    [["send", "--to", uri("sctp"), "--text", "x"], /udp, tcp or tls/],
    [["send", "--to", uri("tcp"), "--from", "sip:a@b\r\nX: y", "--text", "x"], /is not a URI/],
    [["send", "--to", uri("tcp"), "--alert", "/absent.xml"], /\/absent\.xml: No such file/],
    [["inspect"], /takes one file/],
    [["inspect", "/"], /Is a directory/],
    [["inspect", file("x".repeat(2 ** 20 + 1))], /larger than 1024 KiB/],
  ];
  for (const [args, message] of mistakes) {
    const { code, stderr } = await psapctl(args);
    assert.match(stderr, message);
    assert.ok(code === 1 || code === 2);
  }
});

test("inspect --report tells a maker what to change, and cannot steer the terminal", async () => {
  const input = String(new Alert({ event: "Gas&#x9B;2J", severity: "severe" }));
  const { code, stdout } = await psapctl(["inspect", "--report", "-"], { input });

  assert.equal(code, 0);
  assert.match(stdout, /^Gas\\xC2\\x9B2J\n {2}Answer +200, queued\n/);
  assert.match(stdout, /Parameter +lel_percent = 18/);
  assert.match(stdout, /note +cap\.spelling: <severity> .* Write exactly "Severe"\./);
});
