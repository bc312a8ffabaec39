// Short ways to write JSON Schema.
export const text = { type: "string" };
export const integer = { type: "integer" };
export const number = { type: "number" };
export const boolean = { type: "boolean" };
export const id = { type: "integer", minimum: 1 };
export const time = { type: "string", format: "date-time" };

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const list = (items) => ({ type: "array", items });
export const mapOf = (values) => ({ type: "object", additionalProperties: values });
export const choice = (words) => ({ type: "string", enum: words.split(" ") });
export const between = (minimum, maximum) => ({ type: "integer", minimum, maximum });
export const about = (description, schema) => ({ ...schema, description });

export function orNull(schema) {
  const isSimple = typeof schema.type === "string" && !schema.enum;
  return isSimple
    ? { ...schema, type: [schema.type, "null"] }
    : { anyOf: [schema, { type: "null" }] };
}

/** A name that ends in ? may be left out. */
export function object(members) {
  const names = Object.keys(members);
  return {
    type: "object",
    properties: Object.fromEntries(names.map((name) => [name.replace("?", ""), members[name]])),
    required: names.filter((name) => !name.endsWith("?")),
  };
}

/** Members that share a schema. */
export function each(names, schema) {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, schema]));
}

export const texts = (names) => each(names, orNull(text));
export const times = (names) => each(names, orNull(time));
export const numbers = (names) => each(names, orNull(number));

export function page(name) {
  return object({ items: list(ref(name)), next: about("The next page's cursor.", orNull(text)) });
}
