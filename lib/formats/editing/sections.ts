import { BLANK_LINE, lineStart, linesAbove, linesBelow, nextLine } from "../text.js";
import type { Draft } from "./draft.js";

/** A comment, but not a directive such as `#:schema`, which has to stay on top. */
const COMMENT_LINE = /^\s*[#;](?![:!])/;

/** Lays out the `[sections]` of TOML and INI, with a blank line between two of them. */
export class Sections {
  readonly #draft: Draft;
  readonly #pending = new Map<number, string[]>();
  readonly #removed = new Map<number, number>();
  readonly #extended = new Set<number>();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** Where to write before the header at `offset`, so as not to part it from its comments. */
  before(offset: number): number {
    return linesAbove(this.#draft.text, offset, COMMENT_LINE);
  }

  /** Where to write after a section that ends at `offset`, and after comments that close it. */
  after(offset: number): number {
    const { text } = this.#draft;
    const next = nextLine(text, offset);
    const end = linesBelow(text, next, COMMENT_LINE);
    return this.#isBlank(end) ? end : next;
  }

  /** Adds lines to the section whose last key or header ends at `offset`. */
  extend(offset: number, lines: string): void {
    const at = nextLine(this.#draft.text, offset);
    this.#draft.insert(at, lines);
    this.#extended.add(at);
  }

  /** Adds the first keys of the top level, above the first header if there is one. */
  begin(firstHeader: number | undefined, lines: string): void {
    const at = firstHeader === undefined ? this.#draft.text.length : this.before(firstHeader);
    this.#pending.set(at, [lines, ...(this.#pending.get(at) ?? [])]);
  }

  /** Adds sections. They wait, so that no key that is added later ends up under their headers. */
  add(at: number, sections: string[]): void {
    const pending = this.#pending.get(at) ?? [];
    for (const section of sections) pending.push(section);
    if (pending.length) this.#pending.set(at, pending);
  }

  /** Removes a section, from its header to its last key. */
  remove(start: number, end: number): void {
    const { text } = this.#draft;
    this.#removed.set(linesAbove(text, start, BLANK_LINE), nextLine(text, end));
  }

  finish(): void {
    const { text } = this.#draft;
    // A run of removed sections takes the blank lines on one side with it.
    const ends = new Set(this.#removed.values());
    for (const start of this.#removed.keys()) {
      if (ends.has(start)) continue;
      let end = start;
      while (this.#removed.has(end)) end = this.#removed.get(end) as number;
      if (!start) this.#draft.remove(0, linesBelow(text, end, BLANK_LINE));
      else
        this.#draft.remove(this.#isBlank(end) ? start : linesBelow(text, start, BLANK_LINE), end);
    }
    for (const [at, sections] of this.#pending) {
      const crowded = this.#extended.has(at) || (at > 0 && !this.#isBlank(lineStart(text, at - 1)));
      const [above, below] = [crowded ? "\n" : "", this.#isBlank(at) ? "" : "\n"];
      this.#draft.insert(at, above + sections.join("\n") + below);
    }
  }

  #isBlank(start: number): boolean {
    const { text } = this.#draft;
    return BLANK_LINE.test(text.slice(start, nextLine(text, start)));
  }
}
