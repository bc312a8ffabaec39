// Runs the benchmarks that the arguments name, or all of them.
import { cpus, totalmem } from "node:os";

const NAMES = ["peer", "fetches"];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : NAMES;

if (!wanted.every((name) => NAMES.includes(name))) {
  console.error(`The benchmarks are: ${NAMES.join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
for (const name of wanted) {
  console.log(`\n== ${name}\n`);
  await (await import(`./${name}.js`)).default();
}
