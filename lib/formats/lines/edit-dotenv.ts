import { type Data, mapValues } from "../../data/plain.js";
import type { Draft } from "../editing/draft.js";
import { cannotSave, type Editor } from "../editing/editor.js";
import { scanDotenv } from "./scan-dotenv.js";
import { type LineSyntax, withOverridden } from "./syntax.js";
import { asText, beforeComment, firstThatReads, quoted } from "./values.js";

/** The names that a dotenv file can hold. */
export const VARIABLE_NAME = /^[\w.-]+$/;

/** The data as a dotenv file holds it: one text for each variable. */
export function asVariables(data: Data): Data {
  return mapValues(data, (value) => asText(value, "dotenv"));
}

/** Edits a dotenv file. New variables go at the end, with `export` if the last one has it. */
export function dotenvEditor(draft: Draft, root: LineSyntax): Editor<LineSyntax> {
  const { text } = draft;
  const last = root.blocks?.[0]?.last;
  const prefix = last && /^export\s/.test(text.slice(last.at, last.start)) ? "export " : "";
  return {
    opens: () => true,
    replace(node, value) {
      const written = writeValue(value as string, text[node.start]);
      draft.replace(node.start, node.end, beforeComment(text, node, written));
      return true;
    },
    reshape(_, { removed, added }) {
      for (const { at, end } of [...removed].flatMap(withOverridden)) draft.removeLines(at, end);
      for (const { key, value } of added) {
        if (!VARIABLE_NAME.test(key) && key !== "$version") {
          cannotSave("A variable's name can hold only letters, digits, _, . and - in dotenv.");
        }
        draft.insert(text.length, `${prefix}${key}=${writeValue(value as string)}\n`);
      }
    },
  };
}

/** Prefers single quotes, in which a shell or Compose that reads the file expands nothing. */
function writeValue(value: string, oldQuote?: string): string {
  // A backslash before the closing quote would look like an escape of it.
  const inQuotes = (quote?: string): string | false =>
    !value.endsWith("\\") && quoted(value, quote);
  const escaped = quoted(value.replaceAll("\n", "\\n").replaceAll("\r", "\\r"), '"');
  const spellings = [
    !(oldQuote === '"' && /[$`]/.test(value)) && !value.includes("\n") && inQuotes(oldQuote),
    /^[\w@%+=:,./-]*$/.test(value) && value,
    /[\r\n]/.test(value) && !/[$`\\]/.test(value) && escaped,
    inQuotes("'"),
    !value.endsWith("\\") && escaped,
    inQuotes("`"),
    !/^["'`]/.test(value) && value,
    quoted(value, "'"),
  ];
  return (
    firstThatReads(spellings, value, scanDotenv) ??
    cannotSave("dotenv cannot hold this text: it has a control character, or quotes of every kind.")
  );
}
