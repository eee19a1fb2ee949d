import { printable } from "../../issues/wording.js";

/** What a command has to say. */
export interface Report {
  /** Data, for standard output. */
  readonly out?: string;
  /** Problems and remarks, for standard error. */
  readonly notes?: readonly string[];
  /** The exit code: 0 unless given. */
  readonly code?: number;
}

/** Ends a command with a message. Its exit code is 1, or 2 for wrong usage. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly code: 1 | 2 = 2,
  ) {
    super(printable(message));
  }
}

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Colour = keyof typeof COLOURS;
export type Paint = (colour: Colour | undefined, text: string) => string;

/** Colours text for a stream, if that is a terminal whose user wants colour. */
export function painterFor({ isTTY }: { readonly isTTY?: boolean }): Paint {
  const wanted = isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return (colour, text) =>
    wanted && colour && text ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}

/** One long value does not push the next column aside for all the other rows. */
const WIDEST_COLUMN = 48;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{EPres}]/gu;

/** How many cells of a terminal text takes. */
function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}

/** Rows in aligned columns. `paint` colours a cell, by its row and column. */
export function columns(
  rows: readonly (readonly string[])[],
  paint: (cell: string, row: number, column: number) => string = (cell) => cell,
): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => {
      const width = widthOf(row[column] ?? "");
      return column && width > WIDEST_COLUMN ? widest : Math.max(widest, width);
    }, 0),
  );
  const lines = rows.map((cells, row) =>
    cells.map((cell, column) => {
      const padding = Math.max(0, (widths[column] ?? 0) - widthOf(cell));
      return paint(cell, row, column) + " ".repeat(padding);
    }),
  );
  return lines.map((cells) => `${cells.join("  ").trimEnd()}\n`).join("");
}

/** Prints a report. Resolves once it is flushed, so that the process may then exit at once. */
export async function deliver({ out = "", notes = [], code = 0 }: Report): Promise<number> {
  const failure = await send(process.stdout, out);
  // A checker such as `head` may leave early. A full disk is another matter.
  const lost = failure && failure.code !== "EPIPE";
  const all = lost ? [...notes, `The output could not be written: ${failure.message}`] : notes;
  await send(process.stderr, all.map((note) => `${note}\n`).join(""));
  return lost ? 1 : code;
}

function send(stream: NodeJS.WriteStream, text: string): Promise<NodeJS.ErrnoException | null> {
  return new Promise((resolve) => {
    if (!text) return resolve(null);
    stream.once("error", resolve);
    stream.write(text, (error) => {
      // After a failure the event is still to come, and would crash the process if unheard.
      if (!error) stream.off("error", resolve);
      resolve(error ?? null);
    });
  });
}
