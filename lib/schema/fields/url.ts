import { either } from "../../issues/wording.js";
import { define, Refusal } from "../definition.js";
import { pathOf } from "../raw-value.js";
import type { Builder } from "../types.js";
import { aside } from "./text.js";

export interface UrlOptions {
  /** The schemes allowed, such as `["https"]`. */
  readonly protocols?: readonly string[];
}

/** What the URL parser would take for a scheme: the host of `db:5432`, the user of `me:pass@db`. */
const HOST_FIRST = /^[\w.-]+(:\d{1,5})?([/?#]|$)|^localhost:/i;
const USER_FIRST = /^(?!(mailto|sips?|xmpp|acct|file|sqlite|npm):)[\w.-]+:[^/:?]*@/i;

function parseUrl(text: string, schemes: readonly string[] = []): URL | Refusal | undefined {
  const asked = schemes.some((scheme) => text.toLowerCase().startsWith(`${scheme}:`));
  if (HOST_FIRST.test(text) || (!asked && USER_FIRST.test(text))) {
    return new Refusal("Start it with its scheme, such as https://.");
  }
  // It would also mend these without a word, but the text is kept as typed.
  if (/[\s\p{Cc}]|^(https?|wss?|ftp):(?!\/\/[^/])/iu.test(text)) return;
  // Database URLs may list several hosts, which the parser does not know.
  const single = text.replace(/^([^/]+\/\/(?:[^/]*@)?[^/,@]+),[^/?@]+(?=[/?]|$)/, "$1");
  return URL.canParse(single) ? new URL(single) : undefined;
}

/** An absolute URL, kept as typed. If it may hold a password, wrap it in `t.secret`. */
export const url: Builder<string, string, UrlOptions> = (options) =>
  define<UrlOptions>(
    options,
    ({ protocols }) => {
      const schemes = protocols?.map((protocol) => protocol.toLowerCase().replace(/:\/*$/, ""));
      return {
        name: "url",
        expects: `a URL${aside(either(schemes ?? []))}`,
        read(at, checker) {
          if (typeof at.raw !== "string") return;
          const text = at.readOptions.exact ? at.raw : at.raw.trim();
          const parsed = parseUrl(text, schemes);
          if (!(parsed instanceof URL)) return parsed;
          if (schemes && !schemes.includes(parsed.protocol.slice(0, -1))) return;
          if ((parsed.password || parsed.searchParams.get("password")) && !at.readOptions.conceal) {
            const advice = "Declare it as t.secret(t.url()) to keep it out of logs.";
            checker.note("secret", at, `${pathOf(at)} holds a password. ${advice}`, true);
          }
          return text;
        },
        schema: () => ({
          type: "string",
          format: "uri",
          pattern: schemes && `^(${schemes.join("|").replace(/[.+]/g, "\\$&")}):`,
        }),
      };
    },
    { protocols: ["a list"] },
  );
