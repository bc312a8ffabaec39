// Clients that we did not write.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { Alert, call } from "../support/messages.js";
import { Psapd, eventually, ownAddress } from "../support/server.js";
import { runSipp, sending } from "../support/sipp.js";
import { certificate } from "../support/tools.js";

const CALLS = 1000;

for (const [protocol, mode] of Object.entries({ udp: "u1", tcp: "t1" })) {
  test(`SIPp places ${CALLS} calls over ${protocol}, and the API lists exactly those`, async (t) => {
    const server = await Psapd.during(t);
    const alert = new Alert({
      identifier: "sipp-[call_number]",
      sender: "sip:[call_number]@sipp.example",
    });
    const steps = [sending(call(alert)), '<recv response="200"/>'];
    await runSipp(
      steps,
      `-t ${mode} -m ${CALLS} -r 2000 -l 40`,
      `${server.host}:${server.ports[protocol]}`,
    );

    const calls = await server.all("/calls?limit=300");
    const listed = calls.map(
      ({ request, alert }) => `${request.protocol} ${request.call_id} ${alert.identifier}`,
    );
    const placed = Array.from(
      { length: CALLS },
      (_, i) => `${protocol} call-${i + 1} sipp-${i + 1}`,
    );
    assert.deepEqual(listed.sort(), placed.sort());
    assert.equal((await server.all("/incidents?state=open")).length, CALLS);
  });
}

test("openssl s_client places a call over TLS", async (t) => {
  const { options } = await certificate();
  const host = ownAddress();
  const server = await Psapd.during(t, { "transport-sip": { tls: `${host}:0`, ...options } });
  const client = spawn("openssl", [
    ...["s_client", "-quiet", "-no_ign_eof", "-nocommands", "-verify_return_error"],
    ...["-CAfile", options.tls_cert, "-connect", `${host}:${server.ports.tls}`],
  ]);
  const request = call();
  let output = "";

  t.after(() => client.kill());
  client.stdout.on("data", (text) => (output += text));
  client.stdin.write(request.wire("TLS"));
  await eventually("the response", () => output.includes("\r\n\r\n"));
  client.stdin.end();
  await once(client, "close");

  assert.match(output, /^SIP\/2.0 200 OK\r\n/);
  assert.equal((await server.callsOf(request))[0].request.protocol, "tls");
});
