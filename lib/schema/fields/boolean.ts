import { recase } from "../../data/key-case.js";
import { define } from "../define.js";
import { type Kind, Refusal } from "../definition.js";
import type { Builder } from "../types.js";

const WORDS = [
  ["false", "true"],
  ["no", "yes"],
  ["off", "on"],
  ["0", "1"],
];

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
    const pair = WORDS.find((words) => words.includes(word.toLowerCase()));
    if (pair) return pair[1] === word.toLowerCase();
    return new Refusal("You can also write yes or no, on or off, 1 or 0.");
  },
  spell(value: boolean, { text }) {
    const word = WORDS.find((pair) => pair.includes(text.toLowerCase()))?.[+value];
    if (!word || text === text.toLowerCase()) return word;
    return text === text.toUpperCase() ? word.toUpperCase() : recase(word, "pascal");
  },
  schema: () => ({ type: "boolean" }),
};

/** True or false. `yes`, `on` and `1`, and `no`, `off` and `0`, are read too, in any case. */
export const boolean: Builder<boolean> = (options) => define(options, () => kind);
