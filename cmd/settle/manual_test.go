//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle/internal/testenv"
)

const clone = "../.."

// codeBlock matches one, with the comment before it: "needs: PROGRAM" or "not run: WHY".
var codeBlock = regexp.MustCompile("(?ms)^ *(?:<!-- (needs|not run): ([^\n]*) -->\n *)?```(\\w+)\n(.*?)^ *```$")

func manual(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(clone + "/docs/*.md")
	formats, _ := filepath.Glob(clone + "/docs/formats/*.md")
	pages := map[string]string{}
	for _, path := range slices.Concat(paths, formats, []string{clone + "/README.md"}) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

// A page's commands run in their order, in a folder with the clone's examples. Those that
// cannot run here must at least be commands that settle has.
func TestCommandsOfTheManual(t *testing.T) {
	for path, text := range manual(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var script string
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				switch mark, language, code := block[1], block[3], block[4]; {
				case language == "yaml" && strings.Contains(code, "constraints:"):
					script += "settle solve - --timeout 200ms <<'MODEL'\n" + code + "MODEL\n"
				case language != "sh":
				case mark == "not run":
					parseCommands(t, code)
				case mark == "needs":
					t.Run(block[2], func(t *testing.T) { testenv.Program(t, block[2]); script += code })
				default:
					script += code
				}
			}
			if script != "" {
				runScript(t, script)
			}
		})
	}
}

func TestExamplesOfTheHelp(t *testing.T) {
	for commands := []*cobra.Command{rootCommand(new(app))}; len(commands) > 0; commands = commands[1:] {
		parseCommands(t, commands[0].Example)
		commands = append(commands, commands[0].Commands()...)
	}
}

func parseCommands(t *testing.T, code string) {
	for line := range strings.Lines(code) {
		line, _, _ = strings.Cut(line, " #")
		line, _, _ = strings.Cut(line, " >")
		if words := strings.Fields(line); len(words) > 1 && words[0] == "settle" {
			cmd, rest, err := rootCommand(new(app)).Find(words[1:])
			if err == nil {
				err = cmd.ParseFlags(rest)
			}
			if err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
	}
}

// runScript lets a command end without a solution, and nothing else go wrong. Ports are moved
// to free ones, so that no cluster or server of the user's is reached.
func runScript(t *testing.T, script string) {
	const ports = 30
	dir, first := t.TempDir(), freePorts(ports+1)
	move := func(text string) string {
		return regexp.MustCompile(`127\.0\.0\.1:\d+`).ReplaceAllStringFunc(text, func(address string) string {
			port, _ := strconv.Atoi(address[len("127.0.0.1:"):])
			return fmt.Sprint("127.0.0.1:", first+min(port-7400, ports))
		})
	}
	err := os.CopyFS(filepath.Join(dir, "docs/examples"), os.DirFS(clone+"/docs/examples"))
	files, _ := filepath.Glob(clone + "/cluster-config/node*.yaml")
	for _, file := range files {
		text, _ := os.ReadFile(file)
		if path := filepath.Join(dir, "cluster-config", filepath.Base(file)); err == nil && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
			err = os.WriteFile(path, []byte(move(string(text))), 0o666)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	const prelude = `trap 's=$?; [ $s = 3 ] || { echo "status $s: $BASH_COMMAND"; exit 1; }' ERR` + "\n"
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "bash"), "-c", prelude+move(script)+"wait\n")
	cmd.Dir, cmd.Env, cmd.SysProcAttr = dir, append(os.Environ(), "HOME="+dir), &syscall.SysProcAttr{Setpgid: true}
	var said strings.Builder
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &said, &said, time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	end := func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // its group may be empty
	defer time.AfterFunc(3*time.Minute, end).Stop()
	if err := cmd.Wait(); err != nil {
		end()
		t.Errorf("%v:\n%s", err, &said)
	}
}

func TestLinksOfTheManual(t *testing.T) {
	anchors := func(path string) (names []string) {
		text, _ := os.ReadFile(path)
		for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(string(text), -1) {
			names = append(names, strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
		}
		return names
	}
	for path, text := range manual(t) {
		for _, link := range regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil || link[2] != "" && !slices.Contains(anchors(target), link[2]) {
				t.Errorf("%s: %s leads nowhere", path, link[0])
			}
		}
	}
}
