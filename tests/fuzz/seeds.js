// Usage: node seeds.js FOLDER. Writes the case files' inputs into FOLDER/TARGET.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readCases } from "../support/cases.js";

function write(target, name, input) {
  const folder = join(process.argv[2], target);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name.replace("/", "-")), input);
}

for (const { name, input, isRequest } of readCases()) {
  if (isRequest) {
    write("sip", name, input);
    write("mime", name, input.subarray(input.indexOf("\r\n\r\n") + 4));
  } else {
    write(/^(pidf|data)/.test(name) ? "pidf" : "cap", name, input);
  }
}
