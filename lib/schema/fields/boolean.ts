import { define, type Kind, Refusal } from "../definition.js";
import type { Builder } from "../types.js";

const kind: Kind = {
  name: "boolean",
  expects: "true or false",
  shape: "boolean",
  holds: (raw) => typeof raw === "boolean",
  read({ raw, readOptions }) {
    if (typeof raw === "boolean") return raw;
    if (!readOptions.coerce) {
      return readOptions.text && (raw === "true" || raw === "false") ? raw === "true" : undefined;
    }
    const word = typeof raw === "string" || typeof raw === "number" ? String(raw).trim() : "";
    if (/^(true|yes|on|1)$/i.test(word)) return true;
    if (/^(false|no|off|0)$/i.test(word)) return false;
    return new Refusal("You can also write yes or no, on or off, 1 or 0.");
  },
  schema: () => ({ type: "boolean" }),
};

/** True or false. `yes`, `on` and `1`, and `no`, `off` and `0`, are read too, in any case. */
export const boolean: Builder<boolean> = (options) => define(options, () => kind);
