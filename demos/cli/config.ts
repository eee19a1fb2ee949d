import { t, table } from "setpoint";
import { args, env, file, userConfigPath } from "setpoint/node";

export const Settings = table(
  {
    top: t.integer({ default: 5, min: 1, doc: "How many words to show.", flag: { short: "n" } }),
    format: t.enum(["table", "csv"], { default: "table", doc: "How to print the counts." }),
    words: table(
      {
        minLength: t.integer({ default: 3, min: 1, doc: "Shorter words are skipped." }),
        ignore: t.list(t.string(), { default: ["the", "and"], doc: "Words to skip." }),
        weights: t.map(t.number({ min: 0 }), {
          default: {},
          doc: "What one use of a word counts for, where that is not 1.",
          examples: [{ todo: 10 }],
        }),
      },
      { doc: "What counts as a word." },
    ),
    salt: t.secret(t.optional(t.string()), {
      doc: "Show each word as a hash with this key, for counts that are safe to share.",
      flag: false,
    }),
  },
  { doc: "Settings of tally, which counts the words in files." },
);

export const flags = args({
  program: "tally",
  description: "Counts the words in files. Run tally config --help to manage its settings.",
  positionals: true,
});

// The same export serves `tally config` and the setpoint command.
export default {
  table: Settings,
  sources: [
    file(userConfigPath("tally", "config.toml"), { writable: true, allowSecrets: true }),
    env({ prefix: "TALLY", allowSecrets: true }),
    flags,
  ],
};
