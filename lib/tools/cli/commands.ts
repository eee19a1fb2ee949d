import { KEY_CASES } from "../../data/key-case.js";
import { FORMATS } from "../example/example.js";
import type { Command, Option } from "./command.js";
import { completionScript, SHELLS } from "./completions/completions.js";
import { docs, example, schema } from "./generate.js";
import { check, explain, get, list } from "./inspect.js";
import { set } from "./set.js";
import { unset } from "./unset.js";

export const OPTIONS: Readonly<Record<string, Option>> = {
  json: { doc: "Print JSON." },
  strict: { doc: "Fail on warnings and deprecations too." },
  reveal: { doc: "Print secrets." },
  required: { doc: "Require the settings that have no default." },
  "key-case": { doc: "The case style of keys.", value: "CASE", choices: KEY_CASES },
  "env-prefix": { doc: "What the variables of a dotenv file start with.", value: "PREFIX" },
};

export const COMMANDS: Readonly<Record<string, Command>> = {
  check: { doc: "Print every problem.", operands: "", options: ["strict", "json"], run: check },
  list: { doc: "List values and their sources.", operands: "[PATH]", options: ["json"], run: list },
  get: { doc: "Print one value.", operands: "PATH", options: ["reveal", "json"], run: get },
  explain: {
    doc: "Show where a value comes from, and what it shadows.",
    operands: "PATH",
    options: ["json"],
    run: explain,
  },
  set: {
    doc: "Check and save values. The value - is read from standard input.",
    operands: "PATH VALUE...",
    options: [],
    run: set,
  },
  unset: { doc: "Remove saved values.", operands: "PATH...", options: [], run: unset },
  schema: {
    doc: "Print a JSON Schema.",
    operands: "",
    options: ["key-case", "required", "json"],
    run: schema,
  },
  docs: { doc: "Print a Markdown reference.", operands: "", options: ["key-case"], run: docs },
  example: {
    doc: "Print a starter file, in TOML by default.",
    operands: "[FORMAT]",
    choices: /* @__PURE__ */ Object.keys(FORMATS),
    options: ["key-case", "env-prefix"],
    run: example,
  },
  completions: {
    doc: "Print a completion script for a shell.",
    operands: "SHELL",
    choices: /* @__PURE__ */ Object.keys(SHELLS),
    options: [],
    run: (call) => ({ out: completionScript(call, COMMANDS, OPTIONS) }),
  },
};
