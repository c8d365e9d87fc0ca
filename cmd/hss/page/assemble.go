package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html"
	"regexp"
	"slices"
	"strings"
)

//go:embed web
var web embed.FS

// modules are joined into one script. Each imports only from those before it.
var modules = []string{
	"dom.js", "program.js", "camera.js", "files.js", "splits.js", "shares.js", "readout.js", "secret.js", "main.js",
}

var (
	importLine = regexp.MustCompile(`(?m)^import .* from "\./\w+\.js";\n`)

	// breakout is what would end an inline element early, or keep it from ending.
	breakout = regexp.MustCompile(`(?i)</script|</style|<!--`)
)

// assemble returns the page, given the compiled program and Go's script that starts it.
func assemble(program []byte, runtime, version string) ([]byte, error) {
	script := ""
	for _, name := range modules {
		script += "\n" + importLine.ReplaceAllString(source(name), "")
	}
	style := "\n" + source("style.css")
	worker := "\n" + withLineFeeds(runtime) + "\n" + source("worker.js")
	if slices.ContainsFunc([]string{script, style, worker}, breakout.MatchString) {
		return nil, errors.New("a script or style holds a closing tag or an HTML comment; write it another way")
	}
	packed, err := pack(program)
	if err != nil {
		return nil, err
	}
	page := strings.NewReplacer(
		"{{policy}}", policy(script, style),
		"{{style}}", style,
		"{{script}}", script,
		"{{worker}}", worker,
		"{{program}}", packed,
		"{{version}}", html.EscapeString(version),
	).Replace(source("index.html"))
	return []byte(page), nil
}

func source(name string) string {
	data, err := web.ReadFile("web/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return withLineFeeds(string(data))
}

// withLineFeeds undoes a checkout on Windows. A browser would, before it hashes a script.
func withLineFeeds(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// policy lets the page run its own script, its worker and WebAssembly, and load
// nothing. The worker inherits it.
func policy(script, style string) string {
	return strings.Join([]string{
		"default-src 'none'",
		"script-src " + hash(script) + " 'wasm-unsafe-eval'",
		"style-src " + hash(style),
		"worker-src blob:",
		"base-uri 'none'",
		"form-action 'none'",
	}, "; ")
}

func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// pack returns data gzipped, in base64.
func pack(data []byte) (string, error) {
	var packed bytes.Buffer
	w, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return "", err
	}
	if _, err := w.Write(data); err != nil {
		return "", err
	}
	if err := w.Close(); err != nil {
		return "", err
	}
	return base64.StdEncoding.EncodeToString(packed.Bytes()), nil
}
