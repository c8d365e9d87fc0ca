package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
)

// The tests that need a browser are in the folder test, and .ci/page runs them.

func between(t *testing.T, page []byte, start, end string) string {
	t.Helper()
	_, rest, hasStart := strings.Cut(string(page), start)
	inside, _, hasEnd := strings.Cut(rest, end)
	if !hasStart || !hasEnd {
		t.Fatalf("the page has no %s", start)
	}
	return inside
}

func TestAssemble(t *testing.T) {
	for _, p := range []page{recoverPage, splitPage} {
		t.Run(p.name, func(t *testing.T) { testAssemble(t, p) })
	}
}

func testAssemble(t *testing.T, p page) {
	page, err := p.assemble(parts{
		program: []byte("the program"), runtime: "// the\r\n// runtime", version: "<v1>", recoverHTML: []byte("</script>\r"),
	})
	if err != nil {
		t.Fatal(err)
	}
	policy := between(t, page, `"Content-Security-Policy" content="`, `"`)
	script := between(t, page, `<script type="module">`, "</script>")
	style := between(t, page, "<style>", "</style>")
	for directive, text := range map[string]string{"script-src": script, "style-src": style} {
		sum := sha256.Sum256([]byte(text))
		if !strings.Contains(policy, directive+" 'sha256-"+base64.StdEncoding.EncodeToString(sum[:])+"'") {
			t.Errorf("%s has the wrong hash in %s", directive, policy)
		}
	}
	for _, unwanted := range []string{"\r", "<v1>", "\nimport ", "{{policy}}", "{{worker}}", "{{version}}", "{{intake}}"} {
		if bytes.Contains(page, []byte(unwanted)) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
	if program := unpack(t, page, "program"); program != "the program" {
		t.Errorf("the program is %q", program)
	}
	if p.name == "split" && unpack(t, page, "recover-html") != "</script>\r" {
		t.Error("the recovery page has changed on its way in")
	}
}

func unpack(t *testing.T, page []byte, id string) string {
	packed := between(t, page, `<script id="`+id+`" type="text/plain">`, "</script>")
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(packed)))
	if err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(unpacked)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestScriptCannotEndItsElement(t *testing.T) {
	if _, err := recoverPage.assemble(parts{runtime: `const tag = "</SCRIPT>"`}); err == nil {
		t.Error("no error")
	}
}

func TestEveryModuleIsBuiltIn(t *testing.T) {
	modules := map[string][]string{"common": commonModules, "recover": recoverPage.modules, "split": splitPage.modules}
	paths, err := fs.Glob(web, "web/*/*.js")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		folder, name, _ := strings.Cut(strings.TrimPrefix(path, "web/"), "/")
		if !slices.Contains(modules[folder], name) && name != "worker.js" && name != "view.js" {
			t.Errorf("%s is not among the modules", path)
		}
	}
}

func TestRecoveryPageCannotSplit(t *testing.T) {
	packages, err := sourceDir(".").runGo("list", "-deps", "./wasm/recover")
	if err != nil || !strings.Contains(packages, "/internal/recovery\n") {
		t.Fatal(packages, err)
	}
	for _, name := range []string{"splitpage", "deal", "paper", "policy"} {
		if strings.Contains(packages, "/internal/"+name+"\n") {
			t.Errorf("it links package %s", name)
		}
	}
}
