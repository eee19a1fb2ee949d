import type { Spelling } from "../../data/edits.js";
import type { Syntax } from "../../data/json/syntax.js";
import { Draft } from "./draft.js";

/**
 * The edited text with values spelt as the edits ask, such as `0x1F`, where their models in the old
 * text have no quotes. The caller has to check that it still means the same.
 */
export function respell(
  edited: string,
  spellings: readonly Spelling[],
  old: { readonly text: string; readonly root: Syntax },
  index: (text: string) => Syntax,
): string {
  const unquoted = spellings.filter(({ like, text }) => {
    const model = nodeAt(old.root, like);
    return model && /^[\w+-]+$/.test(text) && /[\w+-]/.test(old.text[model.start] ?? "");
  });
  if (!unquoted.length) return edited;
  const draft = new Draft(edited);
  const root = index(draft.text);
  for (const { path, text } of unquoted) {
    const node = nodeAt(root, path);
    if (node && !node.members) draft.replace(node.start, node.end, text);
  }
  return draft.toString();
}

function nodeAt(root: Syntax, path: readonly string[]): Syntax | undefined {
  return path.reduce<Syntax | undefined>((node, key) => node?.members?.get(key), root);
}
