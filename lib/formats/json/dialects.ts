import type { Dialect } from "../../data/json/scanner.js";
import { LEADING_ZERO } from "../diagnosis.js";
import loadJson5 from "../parsers/json5.cjs";
import { BARE_KEY } from "./write.js";

function explain(word: string): string | undefined {
  if (/^[#;]/.test(word)) return "A comment starts with // here.";
  if (/^(?:true|false|null|none)$/i.test(word)) return "Write true, false or null, in lower case.";
  if (/^-?(?:NaN|Infinity)$/.test(word))
    return "JSON holds only finite numbers. JSON5 has the others.";
  return /^-?0\d+$/.test(word) ? LEADING_ZERO : undefined;
}

/** JSON with comments and trailing commas, as editors' settings have. */
export const jsonWithComments: Dialect = {
  gap: /[ \t\r\n]+|\/\/[^\r\n]*|\/\*.*?\*\//sy,
  trailingCommas: true,
  explain,
  scalar: (token) => JSON.parse(token),
};

const PLAIN_STRING = /^["'][^\\\r\n]*$/;
const STRICT_WORD = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/;

function json5Scalar(token: string): unknown {
  if (PLAIN_STRING.test(token)) return token.slice(1, -1);
  if (STRICT_WORD.test(token)) return JSON.parse(token);
  // The json5 package prints a warning for a line or paragraph separator that is not escaped.
  const escaped = token.replace(/\\.|[\u2028\u2029]/gs, (match) =>
    match.length > 1 ? match : `\\u${match.charCodeAt(0).toString(16)}`,
  );
  return loadJson5().parse(escaped);
}

/** JSON5. The json5 package decodes the tokens that JSON does not have. */
export const json5Dialect: Dialect = {
  gap: /\s+|\/\/[^\r\n\u2028\u2029]*|\/\*.*?\*\//sy,
  trailingCommas: true,
  explain,
  scalar: json5Scalar,
  // The json5 package joins a token's characters one by one.
  weigh: (token) => (PLAIN_STRING.test(token) ? 0 : token.length * 40),
  key(token) {
    if (BARE_KEY.test(token)) return token;
    if (token[0] === "'") return json5Scalar(token) as string;
    return Object.keys(loadJson5().parse(`{${token}:0}`))[0] as string;
  },
};
