// Every case file, through psapctl inspect. A request also goes to a server, which must agree.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { callsIn, partOf, readCases } from "../support/cases.js";
import { Psapd, psapctl } from "../support/server.js";

const server = new Psapd();
before(() => server.start());
after(() => server.stop());

async function checkOverSip(input, calls, name) {
  const callId = encodeURIComponent(name);
  const renamed = Buffer.from(input.toString("latin1").replace("case@example.org", name), "latin1");
  const response = await server.send(renamed);
  const stored = (await server.get(`/calls?call_id=${callId}`)).items.reverse();
  const { status, alert_error } = stored[0].answer;

  // How a call relates to earlier ones is not what these cases are about.
  for (const each of stored) {
    each.disposition = each.disposition.replace("duplicate", "queued");
    each.findings = each.findings.filter(({ code }) => !code.startsWith("incident."));
  }
  assert.deepEqual(partOf(stored, calls), calls);
  assert.equal(response.status, status);
  assert.deepEqual(
    response.headers("AlertMsg-Error").map((value) => value.match(/^(\d+) ; message="[^"]+"$/)[1]),
    alert_error ? [String(alert_error)] : [],
  );
}

for (const { name, sentence, input, isRequest, calls } of readCases()) {
  test(`${name}: ${sentence}`, async () => {
    const { code, stdout, stderr } = await psapctl(["inspect", "-"], { input });
    const read = callsIn(stdout);

    assert.deepEqual(partOf(read, calls), calls);
    assert.equal(code, read[0].answer.status === 200 ? 0 : 1, stderr);
    if (isRequest) await checkOverSip(input, calls, name);
  });
}
