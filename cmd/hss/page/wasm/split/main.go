//go:build js && wasm

// Command split is the Go code of the page that makes shares. It runs in a worker,
// and only carries requests to package splitpage, and its answers back.
package main

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"io"
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/cmd/hss/internal/splitpage"
	"github.com/hss/hss/cmd/hss/page/wasm/host"
)

func main() {
	worker := host.New()
	page := splitpage.New(worker)
	worker.Serve(func(request js.Value) map[string]any { return answer(page, worker, request) })
}

// answer does one SplitRequest, as web/split/view.js defines it, or gives the drill a share.
func answer(page *splitpage.Page, worker host.Host, request js.Value) map[string]any {
	switch request.Get("action").String() {
	case "who":
		var who splitpage.Who
		check(json.Unmarshal([]byte(request.Get("form").String()), &who))
		who.Files = worker.Files(request.Get("files"))
		return reply("rule", page.SetWho(who))
	case "what":
		return reply("review", page.SetWhat(splitpage.What{
			Text:      host.Take(request.Get("text")),
			Files:     worker.Files(request.Get("files")),
			Label:     request.Get("label").String(),
			Note:      request.Get("note").String(),
			ShowNames: request.Get("names").Bool(),
		}))
	case "make":
		return reply("handout", page.Make(unpack(host.Take(request.Get("recoverHTML")))))
	case "save":
		download := page.Save(request.Get("name").String())
		answer := reply("handout", download.Handout)
		if download.Output != nil {
			answer["file"] = host.Blob(download.Output)
		}
		return answer
	case "discard":
		page.Discard()
		return map[string]any{}
	case "drill":
		return reply("view", page.Drill(nil))
	case "prove":
		return reply("view", page.Prove())
	}
	return reply("view", page.Drill(func(drill *recoverpage.Page) *recoverpage.View { return worker.Intake(drill, request) }))
}

func reply(key string, value any) map[string]any { return map[string]any{key: host.Encode(value)} }

// unpack undoes the builder's gzip and base64.
func unpack(packed []byte) []byte {
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(packed)))
	check(err)
	data, err := io.ReadAll(unpacked)
	check(err)
	return data
}

// check ends the program for a fault in the page itself.
func check(err error) {
	if err != nil {
		panic(err)
	}
}
