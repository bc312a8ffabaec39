// The OpenAPI document that psapd serves, made from routes.js and schemas.js.
import { routes } from "./routes.js";
import { schemas } from "./schemas.js";
import { integer, object, ref, text } from "./types.js";

const WITHOUT_PREFIX = ["/healthz", "/readyz", "/metrics"];

/** `what` is a media type, or a schema of JSON. */
const content = (what) =>
  typeof what === "string" ? { [what]: {} } : { "application/json": { schema: what } };

function parameters(path, query) {
  const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: ["name", "user"].includes(name) ? text : integer,
  }));
  return [
    ...inPath,
    ...Object.entries(query).map(([name, schema]) => ({ name, in: "query", schema })),
  ];
}

function responses({ gives, status = 200, mayBeEmpty }) {
  return {
    ...(gives && { [status]: { description: "Done.", content: content(gives) } }),
    ...((!gives || mayBeEmpty) && { 204: { description: "Done, with nothing to say." } }),
    default: { $ref: "#/components/responses/Problem" },
  };
}

function operation(tag, [line, summary, { query = {}, body, ...outcome } = {}]) {
  const [method, path, role] = line.split(" ");
  return {
    operationId: `${method} ${path}`
      .toLowerCase()
      .match(/[a-z]+/g)
      .join("_"),
    tags: [tag],
    summary,
    "x-role": role,
    ...(role === "anyone" ? { security: [] } : { description: `Needs the role ${role}.` }),
    parameters: parameters(path, query),
    ...(body && {
      requestBody: { content: content(typeof body === "string" ? body : object(body)) },
    }),
    responses: responses(outcome),
  };
}

const paths = {};
for (const [tag, entries] of Object.entries(routes)) {
  for (const entry of entries) {
    const [method, path] = entry[0].split(" ");
    const whole = WITHOUT_PREFIX.includes(path) ? path : `/api/v1${path}`;
    paths[whole] = { ...paths[whole], [method.toLowerCase()]: operation(tag, entry) };
  }
}

export const document = {
  openapi: "3.1.0",
  info: {
    title: "psapd",
    version: "1",
    description:
      "Later releases may add routes, members and values of a choice, and take none away.",
  },
  security: [{ token: [] }, { session: [] }],
  paths,
  components: {
    schemas,
    responses: {
      Problem: {
        description: "RFC 9457.",
        content: { "application/problem+json": { schema: ref("Problem") } },
      },
    },
    securitySchemes: {
      token: { type: "http", scheme: "bearer" },
      session: { type: "apiKey", in: "cookie", name: "psapd_session" },
    },
  },
};
