import type { Format, ParseContext } from "../data/format.js";
import type { Syntax } from "../data/json/syntax.js";
import type { Data } from "../data/plain.js";
import type { Draft } from "./editing/draft.js";
import type { Editor } from "./editing/editor.js";

/** What is particular to a format. Its functions get normalized text. */
export interface Grammar<Node extends Syntax> {
  readonly name: string;
  readonly traits?: Pick<Format, "text" | "variables">;
  /** The quotes in which a backslash is an escape, and how to write a Windows path instead. */
  readonly escapes?: { readonly quotes: string; readonly fix: string };
  /** A date loads back as a `Date`, not as text. */
  readonly hasDates?: boolean;
  read(text: string, context?: ParseContext): unknown;
  index(text: string): Node;
  editor(draft: Draft, root: Node): Editor<Node>;
  /** Edited data as it will load back, in a format that holds only text. */
  asStored?(data: Data, before: unknown): Data;
  /** The likely reason why an edited text does not mean what was intended. */
  obstacle?(text: string): string | undefined;
}
