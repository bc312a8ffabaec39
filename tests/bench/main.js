// Runs the benchmarks that the arguments name, or all but the longest.
import { cpus, totalmem } from "node:os";

const USUAL = ["peer", "streams", "flood", "fetches", "scale", "nodes"];
const NAMES = [...USUAL, "endurance"];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : USUAL;

if (!wanted.every((name) => NAMES.includes(name))) {
  console.error(`The benchmarks are: ${NAMES.join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
for (const name of wanted) {
  console.log(`\n== ${name}\n`);
  await (await import(`./${name}.js`)).default();
}
