import { applyEdits, type Edit } from "../../data/edits.js";
import type { Syntax } from "../../data/json/syntax.js";
import { type Data, equal, isRecord, valueAt } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import type { Grammar } from "../grammar.js";
import { Draft } from "./draft.js";
import { cannotSave } from "./editor.js";
import { reconcile } from "./reconcile.js";
import { respell } from "./respell.js";
import { storable } from "./values.js";

/** Makes edits in a document, and reads the result back before it returns it. */
export function editDocument<Node extends Syntax>(
  grammar: Grammar<Node>,
  parse: (source: string) => unknown,
  source: string,
  edits: readonly Edit[],
): string {
  const before = parse(source);
  const stored = edits.map((edit) => checked(grammar, before, edit));
  const data = applyEdits(before, stored) ?? {};
  const after = grammar.asStored?.(data as Data, before) ?? data;

  const draft = new Draft(source);
  const root = grammar.index(draft.text);
  const editor = grammar.editor(draft, root);
  reconcile(editor, root, before, after);
  editor.finish?.();
  const result = draft.toString();

  const isRight = (text: string): boolean => {
    try {
      return equal(parse(text), after);
    } catch (error) {
      if (error instanceof ConfigError) return false;
      throw error;
    }
  };
  if (isRight(result)) {
    const spellings = grammar.traits?.text ? [] : edits.flatMap((edit) => edit.spellings ?? []);
    const respelt = respell(result, spellings, { text: draft.text, root }, grammar.index);
    return respelt === result || !isRight(respelt) ? result : respelt;
  }
  return cannotSave(
    grammar.obstacle?.(draft.text) ??
      `This change cannot be written into this ${grammar.name} document without changing something else. Make it by hand.`,
  );
}

/** An edit with its value as it will load back. */
function checked<Node extends Syntax>(
  { name, traits, hasDates = false }: Grammar<Node>,
  before: unknown,
  { path, value }: Edit,
): Edit {
  if (traits?.variables && path.length > 1) cannotSave(`${name} holds no tables, only variables.`);
  if (traits?.text && !path.length && value !== undefined && !isRecord(value)) {
    cannotSave(`The top level of ${name} must be a table.`);
  }
  for (let length = 1; traits?.text && length < path.length; length++) {
    const passed = valueAt(before, path.slice(0, length));
    if (typeof passed === "string" && passed.startsWith("{")) {
      cannotSave("This table is written as JSON text, so it can only be saved whole.");
    }
  }
  return { path, value: value === undefined ? value : storable(value, hasDates, path.length + 1) };
}
