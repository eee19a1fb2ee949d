import { own, valueAt } from "../data/plain.js";
import { defaultOf, examplesOf, type Fallback } from "../schema/about.js";
import { type Definition, deprecationOf } from "../schema/definition.js";
import type { Setting } from "../schema/setting.js";
import { write } from "../schema/values.js";
import type { WriteOptions } from "../schema/write-options.js";
import { bare, innerOf, isRequired, spellingsOf, variantsOf } from "./structure.js";

/** All that the generated documents say of one setting. */
export interface Topic {
  readonly field: Definition;
  /** What is in a list or map has none. */
  readonly setting: Setting | undefined;
  /** Such as `servers.<index>.host`. */
  readonly path: string;
  /** The keys that lead to it from the table around it. */
  readonly keys: readonly string[];
  readonly aliases: readonly (readonly string[])[];
  readonly secret: boolean;
  readonly fallback: Fallback;
  readonly examples: readonly unknown[];
  /** The tag that a union must have for this member to apply. */
  readonly when: { readonly key: string; readonly tag: unknown } | undefined;
  /** Its members, or those of its items. */
  readonly members: readonly Topic[];
}

type Position = Pick<Topic, "setting" | "path" | "keys" | "aliases" | "secret" | "when">;

/** Describes a table and all that is in it. */
export function outline(root: Setting, style: WriteOptions): Topic {
  const position = { setting: root, path: "", keys: [], aliases: [], when: undefined };
  return topicOf(root.field, { ...position, secret: false }, style);
}

/** `share` is the part of a union's default that is this member's. */
function topicOf(
  field: Definition,
  position: Position,
  style: WriteOptions,
  share?: unknown,
): Topic {
  const secret = position.secret || !!field.kind.secret;
  const fallback: Fallback =
    share === undefined ? fallbackOf(field, secret, style) : { kind: "data", data: share };
  const examples = examplesOf({ field, secret }, style);
  const topic = { ...position, field, secret, fallback, examples };
  return { ...topic, members: membersOf(topic, style) };
}

/** A default, wherever it is declared: on the field, on one that it wraps, or in its own schema. */
function fallbackOf(field: Definition, secret: boolean, style: WriteOptions): Fallback {
  if (field.options.default !== undefined) return defaultOf({ field, secret }, style);
  if (isRequired(field)) return { kind: "required" };
  if (field.kind.optional) return { kind: "unset" };
  const inner = innerOf(field);
  if (inner) return fallbackOf(inner, secret, style);
  const data = field.kind.schema?.(() => ({}), style).default;
  if (data === undefined) return { kind: "unset" };
  return secret ? { kind: "secret" } : { kind: "data", data };
}

function membersOf(outer: Omit<Topic, "members">, style: WriteOptions): readonly Topic[] {
  const field = bare(outer.field);
  const { item, members = {}, shape } = field.kind;
  if (item) {
    const path = `${outer.path}.${shape === "list" ? "<index>" : "<key>"}`;
    return topicOf(item, { ...outer, setting: undefined, path }, style).members;
  }

  const defaults = outer.fallback.kind === "data" ? outer.fallback.data : undefined;
  const member = (name: string, definition: Definition, when?: Topic["when"]): Topic => {
    const [keys = [], ...aliases] = spellingsOf(name, definition, style);
    const setting = outer.setting?.members?.find((other) => other.name === name);
    const path = outer.path ? `${outer.path}.${name}` : name;
    const applies = !when || own(defaults, when.key) === when.tag;
    const position = { setting, path, keys, aliases, secret: outer.secret, when };
    return topicOf(definition, position, style, applies ? valueAt(defaults, keys) : undefined);
  };
  const variants = variantsOf(field);
  if (!variants) return Object.entries(members).map(([name, each]) => member(name, each));

  const tag = member(variants.tagName, variants.tag);
  const perVariant = variants.tables.flatMap(([choice, table]) => {
    const when = { key: tag.keys.join("."), tag: write(variants.tag, choice, style) };
    return Object.entries(table.kind.members ?? {}).map(([name, each]) => member(name, each, when));
  });
  return [tag, ...perVariant];
}

/** A type in words, with its limits: `integer (1 to 64)`, `list of "a" | "b"`. */
export function typeOf(field: Definition, style: WriteOptions): string {
  const plain = bare(field);
  const { name, expects, item, choices, shape, schema, alternatives } = plain.kind;
  if (alternatives) {
    return [...new Set(alternatives.map((each) => typeOf(each, style)))].join(" | ");
  }
  if (item) {
    const type = typeOf(item, style);
    const whole = item.kind.alternatives ? `(${type})` : type;
    return `${shape} of ${item.kind.secret ? "secret " : ""}${whole}`;
  }
  if (choices) {
    return choices.map((choice) => JSON.stringify(write(plain, choice, style))).join(" | ");
  }
  if (shape === "table") return "table";
  const declared = shape === "any" && schema?.(() => ({}), style).type;
  if (shape === "any") return declared ? [declared].flat().join(" | ") : "any";
  return name + (/ \(.*\)$/s.exec(expects)?.[0] ?? "");
}

/** The sentence that says why a field is deprecated, or nothing. */
export function deprecationNote({ options }: Definition): string {
  return options.deprecated ? `Deprecated${deprecationOf(options)}` : "";
}
