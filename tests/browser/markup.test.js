// Senders' text stays text.
import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "../support/browser.js";
import { Alert, call, circle, civic, escapeXml, part, pidf } from "../support/messages.js";
import { Psapd, scratchFile } from "../support/server.js";

// The page's policy is switched off, so that it is the console's own code that is tested.
const openConsole = useBrowser();

const markup = (field) => `<img src=x class=evil onerror=alert(1)>${field}`;
const xml = (field) => escapeXml(markup(field));
const tags = (...names) => names.map((name) => `<${name}>${xml(name)}</${name}>`).join("");

const SHOWN =
  `event headline description instruction senderName contact note category valueName value
  resourceDesc mimeType areaDesc sender RD method text DeviceMfgr fn org tel email severity`.split(
    /\s+/,
  );

function hostileCall(lat) {
  const alert = new Alert({
    sender: xml("sender"),
    identifier: "same",
    event: xml("event"),
    severity: xml("severity"),
    texts: `${tags("category", "senderName", "headline", "description", "instruction", "contact")}<web>javascript:alert(1)</web>`,
    extras: `<parameter>${tags("valueName", "value")}</parameter><area>${tags("areaDesc")}</area>
      <resource>${tags("resourceDesc", "mimeType")}<uri>javascript:alert(2)</uri></resource>`,
    infos: `${tags("note")}<info>${tags("language")}</info>`,
  });
  const block = `<EmergencyCallData.DeviceInfo>${tags("DeviceMfgr")}
    <vcard>${tags("fn", "org", "tel", "email")}</vcard></EmergencyCallData.DeviceInfo>`;

  return call(alert, {
    from: "javascript:alert(3)",
    callId: markup(lat),
    location: pidf(circle(lat) + civic({ RD: xml("RD") }), xml("method")),
    parts: [
      part("text/plain", markup("text")),
      part("application/xml", block),
      part(markup("type"), "x"),
    ],
  });
}

test("markup in every field that a sender controls is shown as text, in every view", async (t) => {
  const feature = {
    type: "Feature",
    properties: { name: markup("layer") },
    geometry: { type: "Point", coordinates: [8.5412, 47] },
  };
  const server = await Psapd.during(t, {
    map: { layers: scratchFile("a.geojson", JSON.stringify(feature)) },
  });
  const page = await openConsole(t, server, undefined, { bypassCSP: true });
  for (const lat of [47, 47.001]) await server.send(hostileCall(lat));
  await server.api("POST", "/incidents/1/notes", { text: markup("typed") });

  const views = [
    ["/incidents/1", [...SHOWN, "typed", "layer", "language"]],
    ["/calls/1", SHOWN.filter((field) => field !== "senderName")],
    ["/report/1", ["event", "RD", "fn", "typed"]],
    ["/history", ["event", "RD", "sender"]],
    ["/history?list=calls", ["event", "RD", "sender"]],
    ["/statistics", ["sender"]],
  ];
  for (const [view, fields] of views) {
    await page.goto(`${server.url}/#${view}`);
    for (const field of fields)
      await page.getByText(markup(field)).first().waitFor({ state: "attached" });
    assert.equal(await page.locator(".evil, [href^=javascript]").count(), 0, view);
  }

  await page.goto(`${server.url}/#/calls/1`);
  await page.getByRole("button", { name: "Raw call" }).click();
  await page.getByRole("dialog").getByText(markup("type")).waitFor();
  assert.equal(await page.locator(".evil").count(), 0);
});
