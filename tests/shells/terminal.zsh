# Starts an interactive shell on a terminal, and types each further argument into it as a line.
# Usage: zsh terminal.zsh SHELL_COMMAND SETUP LINE...
zmodload zsh/zpty
zpty shell "$1"
shift
for line in "$@"; do
  zpty -w shell "$line"
  # The quotes keep the echo of this line from passing for its output.
  zpty -w shell "echo 'end'ed"
  zpty -r shell output '*ended*' || exit 1
done
zpty -d shell
