// Reads the case files of tests/cases, whose README gives the format.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";

const FOLDER = fileURLToPath(new URL("../cases", import.meta.url));

const ENCODERS = {
  "utf-8": (text) => Buffer.from(text),
  "latin-1": (text) => Buffer.from(text, "latin1"),
  "utf-16le": (text) => Buffer.from(text, "utf16le"),
  "utf-16be": (text) => Buffer.from(text, "utf16le").swap16(),
};

const PACKERS = {
  none: (bytes) => bytes,
  gzip: gzipSync,
  deflate: deflateSync,
  "bare-deflate": deflateRawSync,
  "cut-gzip": (bytes) => gzipSync(bytes, { level: 0 }).subarray(0, -40),
};

function expand(text) {
  return text.replace(/\{\{(base64 )?([\w+-]+)\}\}/g, (_, isBase64, name) => {
    if (name.startsWith("U+")) return String.fromCodePoint(parseInt(name.slice(2), 16));
    const piece = expand(readFileSync(join(FOLDER, "pieces", name), "utf8").trimEnd());
    return isBase64 ? Buffer.from(piece).toString("base64").replace(/.{76}/g, "$&\n") : piece;
  });
}

function buildInput(text, settings) {
  const encode = (part) => ENCODERS[settings.encoding ?? "utf-8"](part);
  if (!text.startsWith("MESSAGE ")) return { isRequest: false, input: encode(text) };

  const [head, body = ""] = text.split(/\n\n(.*)/s);
  const lineEnd = settings["body-lines"] === "lf" ? "\n" : "\r\n";
  const bytes = PACKERS[settings.packing ?? "none"](encode(body.replaceAll("\n", lineEnd)));
  const lines = `${head}\nContent-Length: ${bytes.length}\n\n`.replaceAll("\n", "\r\n");
  return { isRequest: true, input: Buffer.concat([Buffer.from(lines), bytes]) };
}

function readCase(name) {
  const text = readFileSync(join(FOLDER, name), "utf8");
  const [preface, input, expected] = text.split(/\n--- (?:input|expect)\n/);
  const [sentence, ...lines] = preface.trim().split("\n");
  const settings = Object.fromEntries(lines.map((line) => line.split(": ")));
  const calls = [JSON.parse(expected)].flat();
  return { name, sentence, calls, ...buildInput(expand(input), settings) };
}

export function readCases() {
  const groups = readdirSync(FOLDER).filter(
    (group) => /^[a-z]+$/.test(group) && group !== "pieces",
  );
  const names = groups.flatMap((group) =>
    readdirSync(join(FOLDER, group)).map((file) => `${group}/${file}`),
  );
  return names.map(readCase);
}

/** The part of `actual` that `expected` speaks of. Findings are given by their codes. */
export function partOf(actual, expected, key) {
  if (key === "findings") return actual.map(({ code }) => code);
  if (Array.isArray(actual) && Array.isArray(expected))
    return actual.map((item, i) => partOf(item, expected[i]));
  if (!actual || !expected || typeof expected !== "object") return actual;
  return Object.fromEntries(
    Object.keys(expected).map((name) => [name, partOf(actual[name], expected[name], name)]),
  );
}

/** psapctl inspect prints one object for each call. */
export const callsIn = (output) => JSON.parse(`[${output.replace(/^}\n\{/gm, "},{")}]`);
