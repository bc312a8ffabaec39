import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { rowOf, useBrowser } from "../support/browser.js";
import { readCases } from "../support/cases.js";
import { Alert, call, circle, pidf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";
import { PIXEL, tileFile } from "../support/tools.js";

// No name resolves, so nothing can leave the machine.
const openConsole = useBrowser("--host-resolver-rules=MAP *.org ~NOTFOUND");

const OPENSTREETMAP = "https://tile.openstreetmap.org";

test("every shape is drawn with its extent", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const shapes = readCases().filter(({ name }) =>
    /^pidf\/(point|circle|ellipse|arc-band|polygon|sphere|ellipsoid|prism)\.case/.test(name),
  );
  assert.equal(shapes.length, 8);

  for (const { name, input } of shapes) {
    await server.place(call(new Alert({ event: name }), { location: String(input) }));
    await rowOf(page, name).click();
    await page.locator(`.pin.chosen[title="${name}"]`).waitFor();
    await eventually(name, async () => (await page.locator("path.shape").boundingBox())?.width > 4);
  }
});

test("a moving sender leaves a track", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const alert = new Alert();
  await server.place(call(alert));
  await rowOf(page, "Gas leak").click();

  for (const lat of [47.38, 47.39])
    await server.place(call(alert, { location: pidf(circle(lat)) }));
  await eventually("three fixes", async () => (await page.locator("path.fix").count()) === 3);
  assert.equal(await page.locator("path.track").count(), 1);
});

test("the base map comes from an MBTiles file", async (t) => {
  const server = await Psapd.during(t, {
    map: { tile_file: await tileFile({ attribution: "<b>Survey</b>" }) },
  });
  const page = await openConsole(t, server);
  await page.locator('.leaflet-tile-loaded[src$="/map/tiles/1/1/0"]').first().waitFor();
  await page.getByText("Survey", { exact: true }).waitFor();
});

test("the base map comes from a tile server, and from OpenStreetMap only when asked", async (t) => {
  const tiles = createServer((_, response) =>
    response.writeHead(200, { Connection: "close" }).end(PIXEL),
  ).listen(0, "127.0.0.1");
  await once(tiles, "listening");
  t.after(() => tiles.close());

  const origin = `http://127.0.0.1:${tiles.address().port}`;
  const otherOrigins = [origin];
  const server = await Psapd.during(t, { map: { tile_url: `${origin}/{z}/{x}/{y}.gif` } });
  const page = await openConsole(t, server, undefined, { otherOrigins });
  await page.locator(`.leaflet-tile-loaded[src^="${origin}"]`).first().waitFor();

  otherOrigins.push(OPENSTREETMAP);
  await page.route(`${OPENSTREETMAP}/**`, (route) => route.fulfill({ body: PIXEL }));
  await page.getByRole("button", { name: "OpenStreetMap" }).click();
  await page.locator(`.leaflet-tile-loaded[src^="${OPENSTREETMAP}"]`).first().waitFor();
});
