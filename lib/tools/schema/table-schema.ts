import { type Data, own, put } from "../../data/plain.js";
import { canonical } from "../../issues/suggest.js";
import type { Definition, Members } from "../../schema/definition.js";
import type { WriteOptions } from "../../schema/write-options.js";
import { isRequired, spellingsOf } from "../structure.js";

type ObjectSchema = {
  type: "object";
  properties: Data;
  required: string[];
  additionalProperties: false;
  allOf: Data[];
};

function closedObject(): ObjectSchema {
  return { type: "object", properties: {}, required: [], additionalProperties: false, allOf: [] };
}

function inFiles({ options }: Definition): boolean {
  return options.file !== false;
}

/** Puts a schema at a path of keys, and gives the path as the schema spells it. */
function place(table: ObjectSchema, path: string[], schema: Data, required: boolean): string[] {
  const [given = "", ...rest] = path;
  const known = Object.keys(table.properties).find((key) => canonical(key) === canonical(given));
  const key = (rest.length && known) || given;
  if (required && !table.required.includes(key)) table.required.push(key);
  const group = (own(table.properties, key) ?? closedObject()) as ObjectSchema;
  put<unknown>(table.properties, key, rest.length ? group : schema);
  return rest.length ? [key, ...place(group, rest, schema, required)] : [key];
}

/** The schema of an object that has a path of keys. */
function having([key = "", ...rest]: string[]): Data {
  return {
    type: "object",
    required: [key],
    properties: { [key]: rest.length ? having(rest) : {} },
  };
}

/** The closed object for the members of a plain table. */
export function tableSchema(
  members: Members,
  of: (field: Definition) => Data,
  style: WriteOptions,
  requires: boolean,
): Data {
  const table = closedObject();
  for (const [name, field] of Object.entries(members)) {
    if (!inFiles(field)) continue;
    const schema = of(field);
    const required = requires && isRequired(field, inFiles);
    const [keys = [], ...aliases] = spellingsOf(name, field, style);
    const first = place(table, keys, schema, required && !aliases.length);
    if (!aliases.length) continue;

    const description = `An older name of ${first.join(".")}.`;
    const older = { ...schema, description, default: undefined, deprecated: true };
    const uses = [first, ...aliases.map((path) => place(table, path, older, false))].map(having);
    // A load refuses a setting that is given under two of its names.
    table.allOf.push({ oneOf: required ? uses : [...uses, { not: { anyOf: uses } }] });
  }
  return table;
}
