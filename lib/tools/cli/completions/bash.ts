import { type CommandSyntax, findOffers, quote, startsRight } from "./grammar.js";

/** It avoids `compgen -W`, which would expand the app's words. */
export function bash(grammar: CommandSyntax): string {
  const { name, command, subcommand } = grammar;
  const first = subcommand.length + 1;
  const guard = `  if ! [[ $COMP_CWORD -ge ${first} && ${startsRight(grammar, "COMP_WORDS", 1)} ]]; then
    compopt -o default 2>/dev/null
    return
  fi
`;
  return `${name}() {
  COMPREPLY=()
${subcommand.length ? guard : ""}  local current=\${COMP_WORDS[COMP_CWORD]} quoted
  [[ $current == '=' ]] && current=''
  local -a before=("\${COMP_WORDS[@]:${first}:COMP_CWORD-${first}}")
  before=("\${before[@]//\\\\/}")
${findOffers(grammar, ([word]) => word)}
  [[ $place == files ]] && compopt -o default 2>/dev/null
  for word in "\${offers[@]}"; do
    printf -v quoted %q "$word"
    [[ $quoted == "$current"* || $word == "$current"* ]] && COMPREPLY+=("$quoted")
  done
  return 0
}
complete -F ${name} -- ${quote(command)}
`;
}
