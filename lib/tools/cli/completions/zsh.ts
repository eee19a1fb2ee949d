import { type Candidate, type CommandSyntax, findOffers, quote, startsRight } from "./grammar.js";

/** `_describe` takes `word:description`, and removes one level of backslashes from both. */
function offer(candidate: Candidate): string {
  return candidate
    .filter(Boolean)
    .map((text) => text.replace(/[\\:]/g, "\\$&"))
    .join(":");
}

/** It works when it is sourced, and as the file `_command` in a folder of `fpath`. */
export function zsh(grammar: CommandSyntax): string {
  const { name, command, subcommand } = grammar;
  const first = subcommand.length + 2;
  const guard = `  if ! [[ $CURRENT -ge ${first} && ${startsRight(grammar, "words", 2)} ]]; then
    _default
    return
  fi
`;
  return `#compdef ${command}
${name}() {
${subcommand.length ? guard : ""}  local current=\${words[CURRENT]}
  local -a before=("\${(@Q)words[${first},CURRENT-1]}")
${findOffers(grammar, offer)}
  if [[ $place == files ]]; then _files; else _describe value offers; fi
}
compdef ${name} ${quote(command)}
if [[ \${zsh_eval_context[-1]} == loadautofunc ]]; then ${name} "$@"; fi
`;
}
