import { either } from "../../issues/wording.js";
import { define } from "../define.js";
import { Refusal } from "../definition.js";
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

/** A password with a character that ends the host, or with a space. */
const RAW_PASSWORD = /^[^/]+\/\/[^/?#:]*:[^/?#\s]*[/?#\s].*@/s;
/** The same where the URL parses, with the start of the password as its port or host. */
const CUT_PASSWORD = /^[^/]+\/\/[^/?#:]*:[^/?#]*[?#][^/=]*@/;
const ENCODE = "In a password, percent-encode # as %23, ? as %3F, / as %2F and a space as %20.";

/** Database URLs may list several hosts, or none beside a user or port. The parser knows neither. */
function withOneHost(text: string): string {
  const single = text.replace(/^([^/]+\/\/(?:[^/]*@)?[^/,@]+),[^/?@]+(?=[/?]|$)/, "$1");
  if (/^(https?|wss?|ftp|file):/i.test(text)) return single;
  return single.replace(/^[^/]+\/\/(?:[^/?#]*@(?=[/?:])|(?=:\d))(?![^/?#]*@)/, "$&host");
}

function parseUrl(text: string, schemes: readonly string[] = []): URL | Refusal | undefined {
  const asked = schemes.some((scheme) => text.toLowerCase().startsWith(`${scheme}:`));
  if (HOST_FIRST.test(text) || (!asked && USER_FIRST.test(text))) {
    return new Refusal("Start it with its scheme, such as https://.");
  }
  const refusal = RAW_PASSWORD.test(text) ? new Refusal(ENCODE) : undefined;
  // It would also mend these without a word, but the text is kept as typed.
  if (/[\s\p{Cc}]|^(https?|wss?|ftp):(?!\/\/[^/])/iu.test(text)) return refusal;
  const single = withOneHost(text);
  return URL.canParse(single) ? new URL(single) : refusal;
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
          if (CUT_PASSWORD.test(text)) {
            const problem = `${pathOf(at)} has an @ after a ? or #, so its host ends there.`;
            checker.note("syntax", at, `${problem} ${ENCODE}`, true);
          }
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
