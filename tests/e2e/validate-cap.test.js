// validate-cap's strict mode, and its agreement with the official schemas.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { callsIn, readCases } from "../support/cases.js";
import { Alert, call, codesOf } from "../support/messages.js";
import { Psapd, TOP, psapctl, run } from "../support/server.js";

const CORPUS = join(TOP, "../shared/corpus");
const skip = !existsSync(CORPUS) && "the public corpus and schemas are not here";

const SCHEMA_CODE =
  /^cap\.(namespace|unknown|order|missing|repeated|content|attribute|spelling|value|time|format|signature)$/;

test("a faulty alert is refused only in strict mode, and never for mere advice", async (t) => {
  const faulty = () => call(new Alert({ severity: "Dire" }));
  const area = "<area><areaDesc>Yard</areaDesc><circle>47,8 1</circle></area>";
  const lenient = await Psapd.during(t);
  const strict = await Psapd.during(t, { "validate-cap": { strict: "yes" } });

  assert.deepEqual(codesOf(await lenient.place(faulty())), ["cap.value"]);
  const response = await strict.send(faulty());
  assert.equal(response.status, 403);
  assert.match(response.reason, /<severity> is "Dire"/);
  assert.deepEqual(
    codesOf(await strict.place(call(new Alert({ extras: area }), { location: null }))),
    ["cap.area"],
  );
});

/** Returns whether the schema finds it valid, or null if it is no plain alert for xmllint. */
async function compare(name, input) {
  const [{ alert, findings }] = callsIn((await psapctl(["inspect", "-"], { input })).stdout);
  const codes = findings.map(({ code }) => code);
  if (!alert || codes.includes("alert.wrapped")) return null;

  const schema = join(CORPUS, `schema/cap${(alert.version ?? "1.2").replace(".", "")}.xsd`);
  const { code, stderr } = await run("xmllint", ["--nonet", "--noout", "--schema", schema, "-"], {
    input,
  });
  if ((code !== 0 && code !== 3) || codes.includes("xml.doctype")) return null;
  assert.equal(
    !codes.some((each) => SCHEMA_CODE.test(each)),
    code === 0,
    `${name}: ${codes}\n${stderr}`,
  );
  return code === 0;
}

async function compareAll(inputs) {
  const verdicts = [];
  for (const [name, input] of inputs) verdicts.push(await compare(name, input));
  assert.ok(verdicts.includes(true) && verdicts.includes(false));
}

test("it agrees with xmllint on the public alerts and on our own cases", { skip }, () => {
  const folder = join(CORPUS, "cap");
  return compareAll([
    ...readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]),
    ...readCases()
      .filter(({ name }) => name.startsWith("cap/"))
      .filter(({ isRequest }) => !isRequest)
      .map(({ name, input }) => [name, input]),
  ]);
});

test("it agrees with xmllint on values at the edge of each type, in each version", { skip }, () => {
  const resource = (size) => `<resource><resourceDesc/><mimeType/><size>${size}</size></resource>`;
  const times = [
    "2024-02-29T23:59:59-00:00",
    "2026-02-29T10:00:00+01:00",
    "2026-03-01T24:00:00+14:00",
    "2026-03-01T10:00:60+01:00",
    "2026-03-01T10:00:00+14:30",
    "2026-03-01T10:00:00.5Z",
    "2026-03-01T10:00:00",
    "2026-03-01",
    "",
  ];
  const uris = ["", "a b", "http://[::1]:80/", "http://a:b/", "1a:b", "a#b#c", "%4", "/a[0]", "é"];
  const alerts = [
    ...times.map((sent) => new Alert({ sent })),
    ...uris.map((uri) => new Alert({ texts: `<web>${uri}</web>` })),
    ...["+7", " 7 ", "7.0", ""].map((size) => new Alert({ extras: resource(size) })),
    ...[".5", "5.", "1e3", "."].map(
      (feet) => new Alert({ extras: `<area><areaDesc/><altitude>${feet}</altitude></area>` }),
    ),
    ...["", " ", "de-1996", "en_US", "en-"].map((tag) =>
      String(new Alert()).replace("<info>", `<info><language>${tag}</language>`),
    ),
  ].map(String);
  const versions = alerts.flatMap((text) => [text, text.replace("cap:1.2", "cap:1.1")]);
  return compareAll(versions.map((text) => [text, text]));
});
