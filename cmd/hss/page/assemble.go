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

// A page is built from the folders of its name in web and wasm, and from web/common.
type page struct {
	name    string
	modules []string
}

// Modules are joined into one script, the common ones first. Each imports only from those before it.
var (
	commonModules = []string{"dom.js", "program.js", "camera.js", "files.js", "rows.js", "intake.js", "readout.js"}

	recoverPage = page{name: "recover", modules: []string{"splits.js", "shares.js", "secret.js", "main.js"}}
	splitPage   = page{name: "split", modules: []string{
		"people.js", "ways.js", "meaning.js", "who.js", "what.js", "handout.js", "drill.js", "main.js",
	}}
)

var (
	importLine = regexp.MustCompile(`(?m)^import [^;]* from "[./\w]+\.js";\n`)

	// breakout is what would end an inline element early, or keep it from ending.
	breakout = regexp.MustCompile(`(?i)</script|</style|<!--`)
)

// parts are what a page has beside its files in web.
type parts struct {
	program     []byte // as WebAssembly
	runtime     string // Go's script that starts it
	version     string
	recoverHTML []byte // the recovery page, if this one hands it out
}

func (p page) assemble(parts parts) ([]byte, error) {
	script := joinModules("common", commonModules) + joinModules(p.name, p.modules)
	style := "\n" + source("common/style.css") + "\n" + source(p.name+"/style.css")
	worker := "\n" + withLineFeeds(parts.runtime) + "\n" + source("common/worker.js")
	if slices.ContainsFunc([]string{script, style, worker}, breakout.MatchString) {
		return nil, errors.New("a script or style holds a closing tag or an HTML comment; write it another way")
	}
	program, err := pack(parts.program)
	if err != nil {
		return nil, err
	}
	recoverHTML, err := pack(parts.recoverHTML)
	if err != nil {
		return nil, err
	}
	filled := strings.NewReplacer(
		"{{policy}}", policy(script, style),
		"{{style}}", style,
		"{{intake}}", source("common/intake.html"),
		"{{script}}", script,
		"{{worker}}", worker,
		"{{program}}", program,
		"{{recover.html}}", recoverHTML,
		"{{version}}", html.EscapeString(parts.version),
	).Replace(source(p.name + "/index.html"))
	return []byte(filled), nil
}

func joinModules(folder string, names []string) (script string) {
	for _, name := range names {
		script += "\n" + importLine.ReplaceAllString(source(folder+"/"+name), "")
	}
	return script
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
