import type { Layer } from "../load/layer.js";
import type { Traced } from "../load/trace.js";
import type { Definition } from "../schema/definition.js";
import { type RawValue, stepsTo, typedText } from "../schema/raw-value.js";
import { revealed } from "../schema/secret.js";
import type { SettingNode } from "../schema/setting.js";
import type { Position } from "./position.js";

// A value is written in the manner of the one that it replaces, or else of a neighbour. Each kind
// of field does that in its `spell`. This finds the old text to give it.

/** `data`, which is how a value is usually written, in the manner of the text around it. */
export function spelt(at: Position, value: unknown, data: unknown, written?: string): unknown {
  const { encoding, keys } = at;
  const { target } = encoding;
  const { kind } = innermost(at.field);
  if (!kind.spell || encoding.rewrites || data == null) return data;

  const own = [at.stored, at.sibling].map((traced) => giverIn(target, traced)).find(Boolean);
  const model = own ?? encoding.neighbourOf(at.field);
  const { raw, readOptions } = model ?? {};
  const isBare = typeof raw === "number" || typeof raw === "boolean" || typeof raw === "bigint";
  const old = isBare
    ? (typedText(model as RawValue) ?? String(raw))
    : typeof raw === "string" && raw;
  const text = kind.spell(revealed(value) as never, {
    text: old ? old.trim() : "",
    borrowed: !own,
    allText: !!readOptions?.text,
    directory: target.readOptions.directory,
    written,
  });
  if (text === undefined || (readOptions?.text && text === String(data) && !Array.isArray(data))) {
    return data;
  }
  // Unquoted, 010 is eight to a reader of YAML 1.1.
  if (isBare && /^0\d/.test(text)) return data;
  if (model) encoding.spellings.push({ path: keys, text, like: stepsTo(model, "key") });
  if (!isBare) return text;
  // Unquoted, a boolean may be a number, and a number keeps its value in any base.
  return typeof raw === "number" && /^\d{1,15}$/.test(text) ? Number(text) : data;
}

/** The last item of a list or map that the source gives, as the model for a new one. */
export function lastItemOf({ stored, sibling, encoding }: Position): Traced | undefined {
  const items = [...(sibling?.parts.values() ?? []), ...(stored?.parts.values() ?? [])];
  return items.findLast((item) => giverIn(encoding.target, item));
}

/** Finds, for a new value, one of its kind that a layer has: in the same table if there is one. */
export function neighboursIn(
  nodes: readonly SettingNode[],
  { rawValues }: Layer,
): (entry: SettingNode, field: Definition) => RawValue | undefined {
  const idOf = (field: Definition, table?: SettingNode): string => {
    const { name, shape } = innermost(field).kind;
    return `${shape === "list" ? shape : name} ${table?.index}`;
  };
  let known: Map<string, SettingNode> | undefined;
  return (entry, field) => {
    known ??= new Map(
      nodes
        .filter((node) => !node.isTable && rawValues.has(node))
        .flatMap((node) =>
          [node.parent, undefined].map((table) => [idOf(node.field, table), node]),
        ),
    );
    const neighbour = known.get(idOf(field, entry.parent)) ?? known.get(idOf(field));
    return neighbour && rawValues.at(neighbour);
  };
}

function giverIn({ source }: Layer, traced: Traced | undefined): RawValue | undefined {
  return traced?.givers.findLast(({ readOptions }) => readOptions.owner === source);
}

function innermost(field: Definition): Definition {
  return field.kind.inner && !field.kind.unparse ? innermost(field.kind.inner) : field;
}
