// Bundles the console and the description of the API into web/dist. Nothing in it loads from another origin.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { document } from "./openapi/document.js";

await build({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: {
    console: "src/main.tsx",
    relay: "src/live/relay.ts",
    index: "src/index.html",
    icon: "src/icon.svg",
  },
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2022",
  // Leaflet's style sheet names pictures for controls that the console does not use.
  loader: { ".html": "copy", ".svg": "copy", ".png": "empty" },
  logLevel: "warning",
});

writeFileSync(new URL("dist/openapi.json", import.meta.url), JSON.stringify(document, null, 1));

const notices = ["preact", "leaflet"].map((name) => {
  const licence = readFileSync(new URL(`../node_modules/${name}/LICENSE`, import.meta.url), "utf8");
  return `${name}\n\n${licence}`;
});
writeFileSync(new URL("dist/licences.txt", import.meta.url), notices.join("\n\n"));
