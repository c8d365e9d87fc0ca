package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
)

const module = "github.com/hss/hss"

// moduleVersion returns the version that this program was fetched as, or "" if it is from a checkout.
func moduleVersion() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Sum == "" {
		return ""
	}
	return info.Main.Version
}

// A sourceDir is a folder of the module that this program is part of.
type sourceDir string

// findSource returns the current folder for a checkout. For a fetched version it returns
// that version in Go's module cache, which then compiles to the same bytes as a checkout.
func findSource() (sourceDir, error) {
	version := moduleVersion()
	if version == "" {
		return ".", nil
	}
	empty, err := os.MkdirTemp("", "hss-page") // so that no other module's go.sum is touched
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(empty)
	out, err := sourceDir(empty).runGo("mod", "download", "-json", module+"@"+version)
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	var downloaded struct{ Dir sourceDir }
	err = json.Unmarshal([]byte(out), &downloaded)
	return downloaded.Dir, err
}

// compile returns a page's Go code as WebAssembly.
func (dir sourceDir) compile(name string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "hss-page")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "page.wasm")
	_, err = dir.runGo("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-o", path,
		module+"/cmd/hss/page/wasm/"+name)
	if err != nil {
		return nil, fmt.Errorf("%w\nRun this in a checkout of hss, or as: go run %s/cmd/hss/page@latest", err, module)
	}
	return os.ReadFile(path)
}

// goRuntime returns the script that starts a Go program. Each version of Go has its own.
func (dir sourceDir) goRuntime() (string, error) {
	root, err := dir.runGo("env", "GOROOT")
	if err != nil {
		return "", err
	}
	script, err := os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	return string(script), err
}

// runGo returns what go prints. It lets no setting of this machine reach the program.
func (dir sourceDir) runGo(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = string(dir)
	cmd.Env = append(cmd.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0", "GOFLAGS=-mod=readonly", "GOWORK=off",
		"GOWASM=", "GOEXPERIMENT=", "GOFIPS140=off")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("go %s failed: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), err
}
