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
  return mapValues(data, (value) => {
    const text = asText(value, "dotenv");
    // JSON without an apostrophe fits in single quotes, which all readers agree on.
    return typeof value === "object" ? text.replaceAll("'", "\\u0027") : text;
  });
}

/** An escaped character, or quotes that a shell finds the end of. */
const CLOSED = /\\.|'[^']*'|"(?:[^"\\]|\\.)*"|`[^`]*`/g;

/** Edits a dotenv file. New variables go at the end, with `export` if the last one has it. */
export function dotenvEditor(draft: Draft, root: LineSyntax): Editor<LineSyntax> {
  const { text } = draft;
  const last = root.blocks?.[0]?.last;
  const prefix = last && /^export\s/.test(text.slice(last.at, last.start)) ? "export " : "";
  const touched = new Set<LineSyntax>();
  let hasQuoted = false;
  const spell = (value: unknown, oldQuote?: string): string => {
    const written = writeValue(value as string, oldQuote);
    hasQuoted ||= written !== value;
    return written;
  };
  return {
    opens: () => true,
    replace(node, value) {
      touched.add(node);
      const written = spell(value, text[node.start]);
      // After `NAME= `, `NAME = ` or `NAME: `, a shell would see a command.
      const name = text.slice(node.at, node.start).trimEnd().slice(0, -1).trimEnd();
      draft.replace(node.at + name.length, node.end, `=${beforeComment(text, node, written)}`);
      return true;
    },
    reshape(_, { removed, added }) {
      for (const line of [...removed].flatMap(withOverridden)) {
        touched.add(line);
        draft.removeLines(line.at, line.end);
      }
      for (const { key, value } of added) {
        if (!VARIABLE_NAME.test(key) && key !== "$version") {
          cannotSave("A variable's name can hold only letters, digits, _, . and - in dotenv.");
        }
        draft.insert(text.length, `${prefix}${key}=${spell(value)}\n`);
      }
    },
    // A quote that another line leaves open would turn the quotes of a saved value inside out.
    finish() {
      for (const line of hasQuoted
        ? [...(root.members?.values() ?? [])].flatMap(withOverridden)
        : []) {
        const typed = text.slice(line.start, line.end);
        const isOpen = typed === line.value && /["'`]/.test(typed.replace(CLOSED, ""));
        if (isOpen && !touched.has(line)) draft.replace(line.start, line.end, writeValue(typed));
      }
    },
  };
}

/** What a shell, or a reader of dotenv, would not take for text between double quotes. */
const ACTIVE_IN_DOUBLE_QUOTES = /["$`]|\\(?:[\\\r\nnr]|$)/;

/** Every spelling is text to a POSIX shell. Those that all readers agree on come first. */
function writeValue(value: string, oldQuote?: string): string {
  const double = !ACTIVE_IN_DOUBLE_QUOTES.test(value) && `"${value.replaceAll("\r", "\\r")}"`;
  const single = quoted(value, "'");
  const joined = `'${value.replaceAll("'", "'\\''").replaceAll("\r", `'"\\r"'`)}'`;
  const spellings = [
    oldQuote === '"' && double,
    oldQuote === "'" && single,
    /^[\w@%+=:,./-]*$/.test(value) && value,
    single,
    double,
    // At the start of a line, these would be taken for a merge-conflict marker.
    joined.replace(/\n(?=<{7} |>{7} )/g, "\n''"),
  ];
  return (
    firstThatReads(spellings, value, scanDotenv) ??
    cannotSave("dotenv cannot hold this text: it has a control character.")
  );
}
