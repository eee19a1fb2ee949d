import { textDecoder } from "../../data/text-decoder.js";
import { ConfigError, DeclarationError } from "../../issues/config-error.js";
import { show } from "../../issues/wording.js";

/** How a file's text is stored. */
export interface Encoding {
  /** As the Encoding Standard names it, such as `"utf-16le"`. */
  readonly name: string;
  /** The file starts with a byte-order mark. */
  readonly bom: boolean;
}

/** A file's text, without its byte-order mark. */
export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
}

const PASS_ENCODING = 'Save it as UTF-8, or pass its encoding, such as encoding: "windows-1252".';

/** The standard name of an encoding that the program gave. */
export function encodingName(label: string): string {
  try {
    return textDecoder(String(label).replace(/^utf16/i, "utf-16")).encoding;
  } catch {
    throw new DeclarationError(
      `encoding must be a name that TextDecoder knows, such as "windows-1252", not ${show(label)}.`,
    );
  }
}

/** Decodes bytes, and throws unless all are valid. With `unfinished`, the last may be cut short. */
export function decodeStrictly(bytes: Uint8Array, name: string, unfinished = false): string {
  const decoder = textDecoder(name, { fatal: true });
  // Unless it streams, Node 20 and 22 read windows-1252 as ISO 8859-1, which has no € or dashes.
  const text = decoder.decode(bytes, { stream: true });
  return unfinished ? text : text + decoder.decode();
}

/** Decodes a file. What its bytes mark goes before `declared`, and nothing is guessed. */
export function decode(bytes: Buffer, declared = "utf-8", remedy = PASS_ENCODING): Decoded {
  const encoding = recognize(bytes) ?? { name: declared, bom: false };
  const { name, bom } = encoding;
  let text = name === "utf-8" ? bytes.toString("utf8", bom ? 3 : 0) : undefined;
  try {
    // The quick way above puts U+FFFD in place of bad bytes.
    if (text === undefined || text.includes("\ufffd")) text = decodeStrictly(bytes, name);
  } catch {
    const advice = bom ? "Save it again as UTF-8." : remedy;
    throw notText(
      `The file is not valid ${name.toUpperCase()}. ${advice}`,
      validStart(bytes, name),
    );
  }
  if (text.includes("\0")) {
    const message =
      "The file holds null bytes, so it is not text, or is damaged. Save it as UTF-8.";
    throw notText(message, text.slice(0, text.indexOf("\0")));
  }
  if (text[0] === "\ufeff") {
    throw notText("The file starts with two byte-order marks. Save it again as UTF-8.", "");
  }
  return { text, encoding };
}

function recognize(bytes: Buffer): Encoding | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xef && b === 0xbb && c === 0xbf) return { name: "utf-8", bom: true };
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe)) {
    throw notText("The file is UTF-32. Save it as UTF-8.", "");
  }
  if (a === 0xff && b === 0xfe) return { name: "utf-16le", bom: true };
  if (a === 0xfe && b === 0xff) return { name: "utf-16be", bom: true };
  // Without a mark, UTF-16 shows in the zero byte of an ASCII character at the start.
  if (a && b === 0) return { name: "utf-16le", bom: false };
  if (a === 0 && b) return { name: "utf-16be", bom: false };
  return undefined;
}

/** The text before the first invalid byte. */
function validStart(bytes: Buffer, name: string): string {
  let text = "";
  for (let good = 0, bad = bytes.length + 1; bad - good > 1; ) {
    const middle = (good + bad) >>> 1;
    try {
      text = decodeStrictly(bytes.subarray(0, middle), name, true);
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return text;
}

function notText(message: string, before: string): ConfigError {
  const lines = before.split(/\r\n?|\n/);
  const column = (lines.at(-1) as string).length + 1;
  return new ConfigError([{ code: "syntax", message, line: lines.length, column }]);
}
