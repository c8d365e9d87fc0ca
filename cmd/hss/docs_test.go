//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// shellBlocks returns the sh blocks of a page. A line whose comment starts
// "exit N" is made to succeed just if it exits so.
func shellBlocks(page string) (blocks []string) {
	const expect = `status=0; $1 || status=$$?; test $$status = $2`
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, regexp.MustCompile(`(?m)^(.*)# exit (\d).*$`).ReplaceAllString(block[1], expect))
	}
	return blocks
}

const strictShell = "bash -euxo pipefail -c"

func TestReadme(t *testing.T) {
	needPrograms(t, "bash")
	blocks := shellBlocks(string(must(os.ReadFile("../../README.md"))))
	newWorkdir(t).run(strictShell, strings.Join(blocks, "")+"test -f shares/cal.hss")
}

func TestTrustedCoreNamesFilesThatExist(t *testing.T) {
	_, page, _ := strings.Cut(string(must(os.ReadFile("../../docs/architecture.md"))), "## The trusted core")
	table, _, _ := strings.Cut(page, "\n## ")
	rows := regexp.MustCompile("(?m)^\\| `(.*?)` \\| (`.*?`) \\|").FindAllStringSubmatch(table, -1)
	if len(rows) == 0 {
		t.Fatal("there is no table")
	}
	for _, row := range rows {
		for name := range strings.FieldsSeq(strings.ReplaceAll(row[2], "`", "")) {
			if _, err := os.Stat(filepath.Join("../..", row[1], name)); err != nil {
				t.Error(err)
			}
		}
	}
}

// recover.py shares no code with hss, so it checks the format's page too.
func TestRecoverPy(t *testing.T) {
	needPrograms(t, "python3")
	script := must(filepath.Abs("../../examples/recover.py"))
	var cases []struct {
		Name   string
		Policy json.RawMessage
		Degree int
	}
	must(0, json.Unmarshal(must(os.ReadFile("../../scheme/testdata/policies.json")), &cases))
	for i, c := range cases {
		if c.Degree > 100 || testing.Short() && c.Name != "group-in-a-level" {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			w := newWorkdir(t)
			w.write("policy.json", c.Policy)
			sizes := map[string]int{"cbor": 32, "text": 1 + 70*i}
			if c.Name == "bank" {
				sizes["cbor"] = 1<<20 + 1
			}
			for format, size := range sizes {
				w.write("secret", randomBytes(size))
				w.run("hss split -p policy.json secret -o " + format + " --format " + format)
				shares := must(filepath.Glob(w.path(format + "/*")))
				if !bytes.Equal(w.run("python3", append([]string{script}, shares...)...), w.read("secret")) {
					t.Errorf("%s: wrong secret", format)
				}
				if format != "cbor" {
					continue
				}
				for _, path := range shares {
					data := must(os.ReadFile(path))
					data[len(data)-70] ^= data[len(data)-1] | 1
					must(0, os.WriteFile(path, data, 0o600))
				}
				if out, err := w.command("python3", append([]string{script}, shares...)...).Output(); err == nil && !bytes.Equal(out, w.read("secret")) {
					t.Error("damaged shares gave a wrong secret")
				}
			}
		})
	}
}
