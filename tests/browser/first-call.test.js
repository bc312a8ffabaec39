import assert from "node:assert/strict";
import { test } from "node:test";
import { incidentOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, call, circle, civic, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const openConsole = useBrowser();

test("a call over SIP appears without a reload, and opens with its place on the map", async (t) => {
  const server = await Psapd.during(t);
  await server.place(call(new Alert({ event: "Earlier alarm" })));
  const page = await openConsole(t, server);
  await rowOf(page, "Earlier alarm").waitFor();
  await page.evaluate(() => (window.neverReloaded = true));

  const location = pidf(circle() + civic({ A3: "Brookfield", RD: "Mill Lane", HNO: "4" }));
  await server.place(call(new Alert({ event: "Boiler fire" }), { location }));
  await rowOf(page, "Boiler fire").click();

  await incidentOf(page).getByRole("heading", { name: "Boiler fire" }).waitFor();
  await incidentOf(page).getByText("4 Mill Lane, Brookfield").first().waitFor();
  await page.locator(".leaflet-overlay-pane path").first().waitFor();
  assert.equal(await page.evaluate(() => window.neverReloaded), true);
});
