// Bundles the console into web/dist. Nothing in it loads from another origin.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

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
