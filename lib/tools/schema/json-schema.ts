import type { KeyCase } from "../../data/key-case.js";
import { type Data, own } from "../../data/plain.js";
import { BOOLEAN, checkOptions } from "../../issues/options.js";
import { defaultOf, examplesOf } from "../../schema/about.js";
import type { Definition } from "../../schema/definition.js";
import { layoutOf } from "../../schema/setting.js";
import type { Table } from "../../schema/types.js";
import type { WriteOptions } from "../../schema/write-options.js";
import { holdsPassword, toJson } from "../json.js";
import { deprecationNote } from "../outline.js";
import { innerOf, partsOf, styleOf, type Variants, variantsOf } from "../structure.js";
import { withPortablePatterns } from "./patterns.js";
import { hoist, mapSchemas, tidy } from "./subschemas.js";
import { tableSchema } from "./table-schema.js";

export interface JsonSchemaOptions {
  /** The case style of keys, enum values and tags. By default they are as declared. */
  readonly keyCase?: KeyCase | undefined;
  /** Require what has no default, for a file that is the only source. */
  readonly required?: boolean | undefined;
  /** Allow the sections `profiles.<name>`, for a file that is read with `profile`. */
  readonly profiles?: boolean | undefined;
}

interface Context {
  readonly style: WriteOptions;
  readonly required: boolean;
  /** Whether this is inside a secret. */
  readonly secret: boolean;
  readonly defs: Data;
}

/**
 * A JSON Schema (draft 2020-12) for one configuration file. Nothing is required by default, since
 * other sources may give it.
 */
export function toJsonSchema(
  table: Table,
  options: JsonSchemaOptions = {},
): Record<string, unknown> {
  checkOptions(options, { keyCase: [], required: BOOLEAN, profiles: BOOLEAN });
  const { keyCase, required = false, profiles } = options;
  const defs: Data = {};
  const context = { style: styleOf(keyCase), required, secret: false, defs };
  const { field } = layoutOf(table).root;
  const schema = describe(field, context);
  const profile = profiles && describe(field, { ...context, required: false });
  const properties = (schema.properties ?? {}) as Data;
  const whole = {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    properties: {
      $schema: { type: "string" },
      $version: { type: "integer", minimum: 0 },
      ...properties,
      global: withHelmGlobals(own(properties, "global") as Data | undefined),
      ...(profile && { profiles: { type: "object", additionalProperties: profile } }),
    },
    $defs: Object.keys(defs).length ? defs : undefined,
  };
  return JSON.parse(JSON.stringify(toJson(withPortablePatterns(mapSchemas(whole, tidy)))));
}

/** Helm gives a subchart `global`, with the keys that any chart above it has put there. */
function withHelmGlobals(declared: Data | undefined): Data {
  if (!declared) return { type: "object", description: "Helm gives this to a subchart." };
  return declared.additionalProperties === false
    ? { ...declared, additionalProperties: true }
    : declared;
}

function describe(field: Definition, outer: Context, wrapper?: Definition): Data {
  const context = field.kind.secret ? { ...outer, secret: true } : outer;
  const notes = tidy(annotationsOf(field, context));
  // A wrapper has the options of the field inside it, and has said all that it can.
  for (const keyword of Object.keys(wrapper ? tidy(annotationsOf(wrapper, context)) : {})) {
    delete notes[keyword];
  }
  return { ...notes, ...constraintsOf(field, context), ...notes };
}

function annotationsOf(field: Definition, { secret, style }: Context): Data {
  const { doc, deprecated, default: given } = field.options;
  const fallback = given === undefined ? undefined : defaultOf({ field, secret }, style);
  return {
    description: [doc, deprecationNote(field)].filter(Boolean).join("\n\n") || undefined,
    default: fallback?.kind === "data" && !holdsPassword(fallback.data) ? fallback.data : undefined,
    examples: examplesOf({ field, secret }, style),
    deprecated: deprecated ? true : undefined,
  };
}

function constraintsOf(field: Definition, context: Context): Data {
  const { kind } = field;
  const wrapper = innerOf(field) && field;
  const of = (part: Definition): Data => describe(part, context, wrapper);
  if (!kind.schema) return tableSchema(kind.members ?? {}, of, context.style, context.required);

  const schema = kind.schema(of, context.style);
  const variants = variantsOf(field);
  if (variants) return withoutTag(field, variants, schema.oneOf as Data[], context);
  if (partsOf(field).length) return schema;
  // This one may be the app's own, written for a document to itself and blind to secrets.
  const shown = context.secret
    ? mapSchemas(schema, (inner) => ({ ...inner, default: undefined, examples: undefined }))
    : schema;
  return hoist(shown, context.defs);
}

/** A union's tag may come from a lower source, or from its default, which then fills in. */
function withoutTag(field: Definition, variants: Variants, tagged: Data[], context: Context): Data {
  if (!context.required) return { anyOf: tagged.map((each) => ({ ...each, required: [] })) };
  const defaults = field.options.default;
  if (defaults === undefined) return { oneOf: tagged };
  const defaultTag = own(defaults, variants.tagName);
  const tagless = variants.tables
    .filter(([tag]) => tag === (defaultTag ?? tag))
    .map(([, table]) => describe(table, { ...context, required: false }));
  return { anyOf: [...tagged, ...tagless] };
}
