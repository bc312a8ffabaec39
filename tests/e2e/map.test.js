// The base map and layers that the server provides.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Psapd, psapd, scratchFile } from "../support/server.js";
import { PIXEL, tileFile } from "../support/tools.js";

test("tiles come from an MBTiles file, counted from the north, and layers from GeoJSON", async (t) => {
  const layer = { type: "FeatureCollection", features: [] };
  const layers = scratchFile("districts.geojson", `\uFEFF${JSON.stringify(layer)}`);
  const server = await Psapd.during(t, {
    map: { tile_file: await tileFile({ attribution: "Survey" }), layers },
  });
  const tile = (path) => server.fetch("GET", `/api/v1/map/tiles/${path}`);

  assert.deepEqual(await server.get("/map"), {
    base: { url: "api/v1/map/tiles/{z}/{x}/{y}", min_zoom: 1, max_zoom: 1, attribution: "Survey" },
    layers: [{ id: 1, name: "districts" }],
  });
  assert.deepEqual(Buffer.from(await (await tile("1/1/0")).arrayBuffer()), PIXEL);
  for (const path of ["1/1/1", "99/0/0", "1/x/0"]) assert.equal((await tile(path)).status, 404);
  assert.deepEqual(await server.get("/map/layers/1"), layer);
});

test("the console's policy admits a configured tile server, and no inline script", async (t) => {
  const server = await Psapd.during(t, {
    map: { tile_url: "https://tiles.example.org:8443/{z}/{x}/{y}.png" },
  });
  const policy = (await server.fetch("GET", "/")).headers.get("Content-Security-Policy");

  assert.match(
    policy,
    /^default-src 'none'; script-src 'self'; .* https:\/\/tiles\.example\.org:8443$/,
  );
  assert.doesNotMatch(policy, /unsafe/);
});

test("a map that cannot be used stops start-up", async () => {
  const mistakes = [
    [{ tile_file: scratchFile("a.mbtiles", "text") }, /is not an MBTiles file/],
    [{ tile_file: await tileFile({ format: "pbf" }) }, /holds vector tiles/],
    [{ tile_url: "https://a; script-src */{z}/{x}/{y}" }, /must be like https/],
    [{ layers: scratchFile("a.geojson", "{\n,") }, /a\.geojson:2: /],
  ];
  for (const [map, message] of mistakes) {
    assert.match(
      (await psapd(["--check-config", "--config", new Psapd({ map }).writeConfig()])).stderr,
      message,
    );
  }
});
