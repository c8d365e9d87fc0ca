package manual

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/matroidio"
	"github.com/hss/hss/cmd/hss/internal/problem"
)

// CompletionCommand prints a completion script.
func CompletionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a completion script for bash, zsh or fish",
		ArgsUsage: "bash|zsh|fish",
		Description: `Examples:
  source <(hss completion bash)
  source <(hss completion zsh)
  hss completion fish | source`,
		Action: runCompletion,
	}
}

// The scripts never run hss, so that a tab can never start a command. Each
// matches the words so far against one list of cases, and falls back on files.
var completionScripts = map[string]struct{ frame, branch string }{
	"bash": {`_hss() {
  local offer= cur=${COMP_WORDS[COMP_CWORD]}
  case " ${COMP_WORDS[*]:1:COMP_CWORD-1} | $cur" in
%s  esac
  COMPREPLY=($(compgen -W "$offer" -- "$cur"))
}
complete -o default -F _hss hss
`, "    %s) offer='%s' ;;\n"},
	"zsh": {`#compdef hss
_hss() {
  local offer=
  case " ${words[2,CURRENT-1]} | ${words[CURRENT]}" in
%s  esac
  compadd -- ${=offer} || _files
}
if [[ $funcstack[1] == _hss ]]; then _hss "$@"; else compdef _hss hss; fi
`, "    %s) offer='%s' ;;\n"},
	"fish": {`function __hss_offer
  set -l words (commandline -opc)
  set -l cur (commandline -ct)
  switch " $words[2..] | $cur"
%s  end
end
complete -c hss -a '(__hss_offer)'
complete -c hss -f -n '__hss_offer | string length -q'
`, "    case %s\n      string split -- ' ' '%s'\n"},
}

func runCompletion(c *cli.Context) error {
	script, ok := completionScripts[c.Args().First()]
	if !ok || c.NArg() > 1 {
		return problem.Usagef("name one shell: bash, zsh or fish")
	}
	var cases []string
	offer := func(pattern string, words ...string) {
		quoted := "'" + pattern + "'"
		if c.Args().First() != "fish" { // the others want their wildcards unquoted
			quoted = strings.ReplaceAll(quoted, "*", "'*'")
		}
		// Later cases are more specific, and must match first.
		cases = append([]string{fmt.Sprintf(script.branch, quoted, strings.Join(words, " "))}, cases...)
	}
	offer("  | *", append(commandNames(c.App.Commands), "--help", "--version")...)
	offer(" completion | *", "bash", "fish", "zsh")
	Walk("", c.App.Commands, func(path string, command *cli.Command) {
		flags := []string{"--help"}
		for _, flag := range command.Flags {
			if name := flag.Names()[0]; name != "help" {
				flags = append(flags, "--"+name)
			}
		}
		offer(" "+path+" *| -*", flags...)
		if len(command.Subcommands) > 0 {
			offer(" "+path+" | *", commandNames(command.Subcommands)...)
		}
	})
	offer("* --format | *", "cbor", "text", "pdf")
	offer("* --for | *", "open", "sign")
	offer("* --method | *", matroidio.Methods()...)
	_, err := fmt.Fprintf(c.App.Writer, script.frame, strings.Join(cases, ""))
	return err
}

func commandNames(commands []*cli.Command) (names []string) {
	for _, c := range commands {
		names = append(names, c.Name)
	}
	return names
}
