import type { Dialect, JsonSyntax } from "../../data/json/scanner.js";
import { isHollow, reshapeBrackets } from "../editing/brackets.js";
import type { Draft } from "../editing/draft.js";
import type { Editor } from "../editing/editor.js";
import { indentAt } from "../text.js";
import { type JsonStyle, writeJson, writeMember } from "./write.js";

/** Edits JSON and JSON5. It writes no form that the document does not use already. */
export function jsonEditor(draft: Draft, root: JsonSyntax, dialect: Dialect): Editor<JsonSyntax> {
  const { text } = draft;
  const firstKey = text[root.start] === "{" ? root.members?.values().next().value : undefined;
  const style: JsonStyle = {
    unit: draft.unit,
    bareKeys: firstKey && !`"'`.includes(text[firstKey.at] as string),
    singleQuotes: firstQuote(text, root) === "'",
    infinite: Boolean(dialect.key),
  };
  return {
    opens: (node) => node.start < node.end && !isHollow(text, node),
    replace(node, value, parent) {
      const indent = parent ? indentAt(text, node.at) : "";
      const own = typeof node.value === "string" && { singleQuotes: text[node.start] === "'" };
      const written = writeJson(value, { ...style, ...own }, indent);
      draft.replace(node.start, node.end, node.start < node.end ? written : `${written}\n`);
      return true;
    },
    reshape(node, reshaping) {
      reshapeBrackets(draft, node, [...(node.members?.values() ?? [])], reshaping, {
        gap: dialect.gap,
        write: ({ key, value }, indent) =>
          Array.isArray(node.value)
            ? writeJson(value, style, indent)
            : writeMember(key, value, style, indent),
      });
    },
  };
}

/** The quote around the first string value. */
function firstQuote(text: string, node: JsonSyntax): string | undefined {
  if (typeof node.value === "string") return text[node.start];
  for (const member of node.members?.values() ?? []) {
    const quote = firstQuote(text, member);
    if (quote) return quote;
  }
  return undefined;
}
