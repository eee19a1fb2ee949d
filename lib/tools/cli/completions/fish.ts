import type { CommandSyntax } from "./grammar.js";

function quote(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}

/** Its function prints the candidates, so fish never expands them. */
export function fish({ name, command, subcommand, valued, lists }: CommandSyntax): string {
  const guards = subcommand.map(
    (word, index) => `    test "$words[${index + 2}]" = ${quote(word)}; or return 1\n`,
  );
  // Unlike `switch`, `test` takes no part of a path for a wildcard.
  const branches = lists.map(
    ([place, candidates]) =>
      `    test "$place" = ${quote(place)}; and printf '%s\\t%s\\n' ${candidates.flat().map(quote).join(" ")}`,
  );
  return `function ${name}_applies
    set -l words (commandline -opc)
${guards.join("")}    test "$words[-1]" != --app
end

function ${name}
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l option ''
    set -l operands
    set -e words[1..${subcommand.length + 1}]
    for word in $words
        if test -n "$option"
            set option ''
        else if contains -- $word ${valued.join(" ")}
            set option $word
        else if not string match -q -- '--*' $word
            set -a operands $word
        end
    end

    set -l place commands
    if test -n "$option"
        set place "value $option"
    else if set -q operands[1]; and string match -q -- '--*' "$current"
        set place "options $operands[1]"
    else if set -q operands[1]
        switch "$operands[1]:"(count $operands)
            case 'set:*0' 'set:*2' 'set:*4' 'set:*6' 'set:*8'
                set place "value $operands[-1]"
            case 'set:*'
                set place settable
            case 'unset:*' get:1 list:1 explain:1
                set place paths
            case '*:1'
                set place "operand $operands[1]"
            case '*'
                return
        end
    end
${branches.join("\n")}
end

complete -c ${quote(command)} -n ${name}_applies -f -a '(${name})'
`;
}
