import { lineEndsOf, lineStart, nextLine, normalize } from "../text.js";

/** A document and the changes to its text. Offsets are always those of the unchanged `text`. */
export class Draft {
  /** The normalized text. Its last line is ended, so that no editor needs a case for it. */
  readonly text: string;
  /** One level of indentation, as the document has it. */
  readonly unit: string;
  readonly #source: string;
  readonly #unended: boolean;
  readonly #splices: { start: number; end: number; text: string }[] = [];

  constructor(source: string) {
    const text = normalize(source);
    this.#source = source;
    this.#unended = text !== "" && !text.endsWith("\n");
    this.text = this.#unended ? `${text}\n` : text;
    this.unit = /^[ \t]+(?=[^\s#/*])/m.exec(text)?.[0] ?? "  ";
  }

  /** Removals may overlap. Texts at one offset appear in the order of the calls. */
  replace(start: number, end: number, text: string): void {
    this.#splices.push({ start, end, text });
  }

  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  remove(start: number, end: number): void {
    this.replace(start, end, "");
  }

  /** Removes the whole lines from the one that holds `start` to the one that holds `end`. */
  removeLines(start: number, end: number): void {
    this.remove(lineStart(this.text, start), nextLine(this.text, end));
  }

  /** The changed text, with the source's byte-order mark and each kept line's own line end. */
  toString(): string {
    const ends = this.#source.match(lineEndsOf(this.#source)) ?? [];
    const usual = ends[0] ?? "\n";
    let result = this.#source[0] === "\ufeff" ? "\ufeff" : "";
    let at = 0;
    let line = 0;
    const takeUntil = (end: number): string => {
      const piece = this.text.slice(at, end);
      at = Math.max(at, end);
      return piece.replaceAll("\n", () => ends[line++] ?? usual);
    };
    for (const { start, end, text } of this.#splices.sort((a, b) => a.start - b.start)) {
      result += takeUntil(start) + text.replaceAll("\n", usual);
      takeUntil(end);
    }
    result += takeUntil(this.text.length);
    return this.#unended ? result.replace(/\r?\n$|\r$/, "") : result;
  }
}
