import assert from "node:assert/strict";
import { test } from "node:test";
import { Alert, call } from "../support/messages.js";
import { Psapd, ownAddress } from "../support/server.js";
import { certificate, issue, issueFor } from "../support/tools.js";

test("a client certificate verifies the caller that it names, and only then lets a stranger in", async (t) => {
  const [{ options, ca }, root, rogue] = await Promise.all([
    certificate(),
    issue("root"),
    issue("root"),
  ]);
  const middle = await issue("middle", { issuer: root });
  const host = ownAddress();
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, identity-tls" },
    intake: { unknown_senders: "refuse" },
    "transport-sip": { tls: `${host}:0`, ...options },
    "identity-tls": { ca_file: root.cert },
  });
  const device = await issueFor("URI:sip:other@example.org", root);
  const table = [
    [await issueFor("URI:sip:mill@example.org", middle), "verified"],
    [await issueFor("DNS:Example.org", root), "verified"],
    [device, "unverified"],
    [await issueFor("DNS:*.org", root), "unverified"],
    [undefined, "unverified"],
    [await issueFor("DNS:example.org", rogue), "failed"],
    [await issueFor("DNS:example.org", device), "failed"],
  ];

  for (const [index, [client, level]] of table.entries()) {
    const connection = await server.connect({ host, port: server.ports.tls, ca, ...client?.pem });
    const request = call(new Alert({ sender: "sip:mill@example.org" }));
    const { status } = await connection.ask(request);
    const [{ identity }] = await server.callsOf(request);
    connection.close();

    const expected = level === "verified" ? [200, level, request.from] : [403, level, null];
    assert.deepEqual([status, identity.level, identity.subject], expected, `row ${index}`);
  }
});
