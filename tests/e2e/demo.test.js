import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { PREFIX, TOP, eventually } from "../support/server.js";

test("the demo prints a sign-in that works, and fills the queue over SIP", async (t) => {
  const demo = spawn(join(TOP, "packaging/demo/play"), [PREFIX], {
    env: { ...process.env, PACE: "0" },
  });
  let output = "";
  t.after(() => demo.kill());
  for (const stream of [demo.stdout, demo.stderr]) stream.on("data", (text) => (output += text));
  await eventually("the scene", () => output.includes("scene is over") || demo.exitCode !== null);

  const [, url, name, password] = output.match(
    /Console: +(\S+)\s+Sign in: +(\S+)\s+Password: +(\S+)/,
  );
  const session = await fetch(`${url}api/v1/session`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ name, password }),
  });
  const headers = { Cookie: session.headers.get("Set-Cookie").split(";")[0] };
  const { items } = await (await fetch(`${url}api/v1/incidents?state=open`, { headers })).json();
  assert.deepEqual(
    items.map(({ title, call_count, cancelled }) => [title, call_count, cancelled]),
    [
      ["Fire spreading", 2, false],
      ["Fall detected", 1, false],
      ["Car crash", 1, false],
      ["Water rising in pump house", 1, false],
      ["Burglary", 2, true],
      ["Door open", 5, false],
    ],
  );

  demo.kill();
  assert.deepEqual(await once(demo, "close"), [0, null]);
});
