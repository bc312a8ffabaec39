// The official schemas, which are not part of this repository. Without them, their tests are skipped.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TOP, run, scratchFile } from "./server.js";

const FOLDER = join(TOP, "../shared/corpus/schema");

export const withSchemas = { skip: !existsSync(FOLDER) && "the public corpus is not here" };

const PIDF = "urn:ietf:params:xml:ns:pidf";
const DATA = "urn:ietf:params:xml:ns:EmergencyCallData";
const VCARD = "urn:ietf:params:xml:ns:vcard-4.0";
const NEEDED_BY = { [VCARD]: `${DATA}:ProviderInfo`, [`${PIDF}:geopriv10:basicPolicy`]: PIDF };
const SCHEMAS = {
  "urn:oasis:names:tc:emergency:cap:1.2": "cap12.xsd",
  [PIDF]: "pidf.xsd",
  [`${PIDF}:geopriv10`]: "geopriv10.xsd",
  [`${PIDF}:geopriv10:basicPolicy`]: "geopriv10-basicpolicy.xsd",
  [`${PIDF}:geopriv10:civicAddr`]: "civicaddr.xsd",
  [VCARD]: "vcard-4.0.xsd",
  [`${DATA}:ProviderInfo`]: "emergencycalldata-providerinfo.xsd",
  [`${DATA}:Comment`]: "emergencycalldata-comment.xsd",
};

const XSD = 'xmlns="http://www.w3.org/2001/XMLSchema"';
const XML = "http://www.w3.org/XML/1998/namespace";

/** The schemas would fetch the definition of xml:lang from the web. */
function importOfLang() {
  const lang = `<schema ${XSD} targetNamespace="${XML}"><attribute name="lang" type="language"/></schema>`;
  return `<import namespace="${XML}" schemaLocation="${scratchFile("xml.xsd", lang)}"/>`;
}

/** RFC 7852 prints its pattern for languages over several lines, and the file has the breaks. */
function unwrapped(file) {
  const text = readFileSync(join(FOLDER, file), "utf8");
  const joined = text.replace(/(?<=pattern\s+value=")[^"]*/g, (value) => value.replace(/\s/g, ""));
  return file.includes("providerinfo") ? scratchFile(file, joined) : join(FOLDER, file);
}

export async function assertValid(document) {
  const imports = Object.entries(SCHEMAS)
    .filter(([name]) => document.includes(`"${NEEDED_BY[name] ?? name}"`))
    .map(([name, file]) => `<import namespace="${name}" schemaLocation="${unwrapped(file)}"/>`);
  const all = `<schema ${XSD}>${importOfLang()}${imports.join("")}</schema>`;
  const flags = ["--noout", "--nonet", "--schema", scratchFile("all.xsd", all), "-"];
  const { code, stderr } = await run("xmllint", flags, { input: document });
  assert.equal(code, 0, stderr + document);
}

export const withJing = {
  skip: withSchemas.skip || (!existsSync("/usr/bin/jing") && "jing is not installed"),
};

export async function assertValidLost(documents) {
  const files = documents.map((each) => scratchFile("request.xml", each));
  // The file lacks the RFC's declaration of the prefix for annotations.
  const prefix = 'namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"\n';
  const schema = scratchFile("lost.rnc", prefix + readFileSync(join(FOLDER, "lost1.rnc"), "utf8"));
  const { code, stdout } = await run("jing", ["-c", schema, ...files]);
  assert.equal(code, 0, stdout);
}
