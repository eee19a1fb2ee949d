import { decodeStrictly, type Encoding } from "./decode.js";
import { refusal } from "./failure.js";

/** Encodes text as its file was. Throws if the encoding lacks one of its characters. */
export function encode(text: string, { name, bom }: Encoding): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  if (name === "utf-8") return Buffer.from(marked);
  if (name === "utf-16le") return Buffer.from(marked, "utf16le");
  if (name === "utf-16be") return Buffer.from(marked, "utf16le").swap16();

  const codes = codesOf(name, new Set(text));
  const bytes = [...text].flatMap((character) => {
    const code = codes.get(character);
    if (code) return code;
    // The character is not named: it may be part of a secret.
    throw refusal(
      `A value has a character that cannot be written in ${name}. Convert the file to UTF-8, and remove the option encoding.`,
    );
  });
  return Buffer.from(bytes);
}

/** JavaScript only decodes the legacy encodings, so their codes are found by decoding them all. */
function codesOf(name: string, wanted: Set<string>): Map<string, number[]> {
  const codes = new Map<string, number[]>();
  const tryOut = (lead: number[]): void => {
    for (let byte = 0; byte < 256 && codes.size < wanted.size; byte++) {
      const code = [...lead, byte];
      try {
        const character = decodeStrictly(Uint8Array.from(code), name, true);
        if (wanted.has(character) && !codes.has(character)) codes.set(character, code);
        if (!character && !lead.length) leads.push(byte);
      } catch {
        // No character has this code.
      }
    }
  };
  const leads: number[] = [];
  tryOut([]);
  for (const lead of leads) tryOut([lead]);
  return codes;
}
