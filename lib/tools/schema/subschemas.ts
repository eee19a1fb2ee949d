import { type Data, isRecord, mapValues } from "../../data/plain.js";

/** Keywords whose value is data, and those whose value holds schemas by name. */
const DATA = ["const", "enum", "default", "examples"];
const BY_NAME = ["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"];

/** A copy of a schema, with a change made to it and to each schema inside it. */
export function mapSchemas(schema: Data, change: (schema: Data) => Data): Data {
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    return isRecord(value) ? mapSchemas(value, change) : value;
  };
  return change(
    mapValues(schema, (value, keyword) => {
      if (DATA.includes(keyword)) return value;
      return BY_NAME.includes(keyword) && isRecord(value) ? mapValues(value, visit) : visit(value);
    }),
  );
}

/** A schema without the keywords that say nothing, and with its pattern as text. */
export function tidy(schema: Data): Data {
  const { pattern } = schema;
  const spelt = pattern instanceof RegExp ? { ...schema, pattern: sourceOf(pattern) } : schema;
  return Object.fromEntries(
    Object.entries(spelt).filter(([keyword, value]) =>
      Array.isArray(value) && keyword !== "default" && keyword !== "const"
        ? value.length
        : value !== undefined,
    ),
  );
}

/** JSON Schema's patterns have the u flag and no other. One that would change is left out. */
function sourceOf({ source, flags, unicode }: RegExp): string | undefined {
  if (/[^dgu]/.test(flags) || (!unicode && /\\[pPu]\{/.test(source))) return;
  try {
    return new RegExp(source, "u").source;
  } catch {
    return undefined;
  }
}

/** Moves a schema that refers to its own parts into `defs`, and gives a reference to it there. */
export function hoist(schema: Data, defs: Data): Data {
  const name = `schema${Object.keys(defs).length + 1}`;
  let refers = false;
  const { $id: _, ...anonymous } = schema;
  const moved = mapSchemas(anonymous, (inner) => {
    if (typeof inner.$ref !== "string" || !/^#(\/|$)/.test(inner.$ref)) return inner;
    refers = true;
    return { ...inner, $ref: `#/$defs/${name}${inner.$ref.slice(1)}` };
  });
  if (!refers) return anonymous;
  defs[name] = moved;
  return { $ref: `#/$defs/${name}` };
}
