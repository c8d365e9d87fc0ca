// Command page builds the two web pages, each of which is one file that works offline:
// split.html, which makes shares, and recover.html, which recovers a secret.
// Run it from anywhere in a checkout, or for a version with no checkout:
//
//	go run ./cmd/hss/page
//	go run github.com/hss/hss/cmd/hss/page@latest
//
// It writes both in the current folder or, with -o or -split, only those that are named.
// The same source and the same version of Go give the same bytes.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
)

func main() {
	recoverPath := flag.String("o", "", "write the recovery page to `FILE`")
	splitPath := flag.String("split", "", "write the page that makes shares to `FILE`")
	version := flag.String("version", cmp.Or(moduleVersion(), "from source"), "show this `VERSION` at the foot of a page")
	flag.Parse()
	if flag.NArg() > 0 || *recoverPath != "" && *recoverPath == *splitPath {
		flag.Usage()
		os.Exit(2)
	}
	if *recoverPath == "" && *splitPath == "" {
		*recoverPath, *splitPath = "recover.html", "split.html"
	}
	if err := build(*recoverPath, *splitPath, *version); err != nil {
		fmt.Fprintln(os.Stderr, "page:", err)
		os.Exit(1)
	}
}

// build writes each page that has a path.
func build(recoverPath, splitPath, version string) error {
	source, err := findSource()
	if err != nil {
		return err
	}
	parts := parts{version: version}
	parts.runtime, err = source.goRuntime()
	if err != nil {
		return err
	}
	recoverHTML, err := buildPage(source, recoverPage, parts, recoverPath)
	if err != nil || splitPath == "" {
		return err
	}
	parts.recoverHTML = recoverHTML
	_, err = buildPage(source, splitPage, parts, splitPath)
	return err
}

// buildPage returns a page, and writes it unless path is "".
func buildPage(source sourceDir, p page, parts parts, path string) (html []byte, err error) {
	parts.program, err = source.compile(p.name)
	if err != nil {
		return nil, err
	}
	html, err = p.assemble(parts)
	if err != nil || path == "" {
		return html, err
	}
	if err := os.WriteFile(path, html, 0o644); err != nil {
		return nil, err
	}
	fmt.Fprintln(os.Stderr, "Wrote", path)
	return html, nil
}
