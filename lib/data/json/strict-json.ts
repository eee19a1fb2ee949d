import type { Format } from "../format.js";
import { parseJson } from "./parse.js";
import { type Dialect, scanJson } from "./scanner.js";
import { locateIn, withoutBom } from "./syntax.js";

const strict: Dialect = { gap: /[ \t\r\n]+/y, scalar: (token) => JSON.parse(token) };

/** JSON as programs write it. Unlike `JSON.parse`, it keeps big integers and refuses repeated keys. */
export const strictJson: Format = {
  name: "JSON",
  parse: (text) => parseJson(withoutBom(text), strict),
  locate(source) {
    const text = withoutBom(source);
    return locateIn(text, scanJson(text, strict, true));
  },
};
