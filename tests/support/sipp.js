// Runs SIPp as an outside client.
import assert from "node:assert/strict";
import { ownAddress, run, scratchFile, scratchFolder } from "./server.js";

/** A <send> element for a request, with SIPp's own keywords in it. */
export function sending(request) {
  Object.assign(request, {
    callId: "[call_id]",
    branch: "[branch]",
    sentBy: "[local_ip]:[local_port]",
  });
  const message = String(request.wire("[transport]")).replace(
    /Content-Length: \d+/,
    "Content-Length: [len]",
  );
  return `<send retrans="500"><![CDATA[\n${message.replaceAll("\r", "")}]]></send>`;
}

export async function runSipp(steps, flags, target) {
  const scenario = scratchFile(
    "scenario.xml",
    `<?xml version="1.0"?>\n<scenario name="test">\n${steps.join("\n")}\n</scenario>`,
  );
  const local = ownAddress();
  const all = `${flags} -nostdin -cid_str call-%u -i ${local} -ci ${local} -mi ${local} -bind_local`;
  const { code, stdout, stderr } = await run("sipp", ["-sf", scenario, ...all.split(" "), target], {
    cwd: scratchFolder(),
  });
  assert.equal(code, 0, stderr + stdout.slice(-2000));
}
