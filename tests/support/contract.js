// Holds every request and response of the tests against the OpenAPI document. Here, unlike there,
// a member that it does not describe is a fault.
import assert from "node:assert/strict";
import Ajv from "ajv/dist/2020.js";
import { document } from "../../web/openapi/document.js";

const closed = (schema) =>
  JSON.parse(JSON.stringify(schema), (key, value) =>
    value?.properties && value.required ? { ...value, additionalProperties: false } : value,
  );

const formats = { "date-time": /^-?\d{4,}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{3})?Z$/ };
const ajv = new Ajv({ strict: false, meta: false, validateSchema: false, formats });
const validators = new Map();

ajv.addSchema({ components: closed(document.components) }, "api");

function assertFits(schema, value, what) {
  if (!validators.has(schema)) {
    const rooted = JSON.stringify(closed(schema)).replaceAll('"#/', '"api#/');
    validators.set(schema, ajv.compile(JSON.parse(rooted)));
  }
  const validate = validators.get(schema);
  assert.ok(validate(value), `${what} is not as documented: ${JSON.stringify(validate.errors)}`);
}

function operationFor(method, path) {
  const fits = (template) => new RegExp(`^${template.replace(/{\w+}/g, "[^/]+")}$`).test(path);
  const operations = Object.keys(document.paths)
    .filter(fits)
    .map((each) => document.paths[each]);
  return operations.find((each) => each[method.toLowerCase()])?.[method.toLowerCase()];
}

export function assertAsDocumented({ method, path, body, status, json }) {
  const { pathname, searchParams } = new URL(path, "http://localhost");
  const operation = operationFor(method, pathname);
  const name = `${method} ${pathname}`;

  if (status >= 400)
    return assertFits(document.components.schemas.Problem, json, `${name}'s problem`);
  assert.ok(operation?.responses[status], `${name} is not documented to answer ${status}`);
  for (const key of searchParams.keys()) {
    assert.ok(
      operation.parameters.some((each) => each.name === key),
      `${name} has no ${key}`,
    );
  }

  const taken = operation.requestBody?.content["application/json"]?.schema;
  const given = operation.responses[status].content?.["application/json"]?.schema;
  if (taken && typeof body === "object")
    assertFits(taken, JSON.parse(JSON.stringify(body)), `${name}'s body`);
  if (given) assertFits(given, json, `${name}'s answer`);
}
