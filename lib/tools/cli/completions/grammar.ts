/** A word to offer, with its description. */
export type Candidate = readonly [word: string, doc: string];

/** What a completion script needs to know. */
export interface CommandSyntax {
  /** For the script's function. */
  readonly name: string;
  readonly command: string;
  /** The words between the command and ours, such as `config`. */
  readonly subcommand: readonly string[];
  /** The options that take the next word. */
  readonly valued: readonly string[];
  /** The words for each place: `commands`, `paths`, `options get`, `value logLevel`. */
  readonly lists: readonly (readonly [place: string, candidates: readonly Candidate[]])[];
}

/** Text as one word of bash or zsh, in which nothing is expanded. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The part that bash and zsh share. From the array `before` (the words so far that are ours) and
 * `current`, it fills the array `offers`, or sets `place` to `files`.
 */
export function findOffers(
  grammar: CommandSyntax,
  offer: (candidate: Candidate) => string,
): string {
  const { valued, lists } = grammar;
  const cases = lists.map(
    ([place, candidates]) =>
      `    ${quote(place)}) offers=(${candidates.map(offer).map(quote).join(" ")}) ;;`,
  );
  return `  local word option='' verb='' last='' place='' count=0
  local -a offers
  for word in "\${before[@]}"; do
    if [[ -n $option ]]; then
      [[ $word == '=' ]] || option=''
      continue
    fi
    case $word in
      ${valued.join("|")}) option=$word ;;
      --*) ;;
      *) if [[ -z $verb ]]; then verb=$word; else last=$word; count=$((count + 1)); fi ;;
    esac
  done
  if [[ $option == --app ]]; then place=files
  elif [[ -n $option ]]; then place="value $option"
  elif [[ -z $verb ]]; then place=commands
  elif [[ $current == --* ]]; then place="options $verb"
  else
    case $verb:$count in
      set:*[13579]) place="value $last" ;;
      set:*) place=settable ;;
      unset:*|get:0|list:0|explain:0) place=paths ;;
      *:0) place="operand $verb" ;;
    esac
  fi
  case $place in
${cases.join("\n")}
  esac`;
}

/** The test, for bash or zsh, that the line goes on with the subcommand. `first` indexes it. */
export function startsRight({ subcommand }: CommandSyntax, words: string, first: number): string {
  const tests = subcommand.map((word, index) => `\${${words}[${first + index}]} == ${quote(word)}`);
  return tests.join(" && ");
}
