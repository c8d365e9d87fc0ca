//go:build js && wasm

// Command recover is the recovery page's Go code. It runs in a worker, and only
// carries requests to package recoverpage, and views back.
package main

import (
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/cmd/hss/page/wasm/host"
)

func main() {
	worker := host.New()
	page := recoverpage.New(worker)
	worker.Serve(func(request js.Value) map[string]any { return answer(page, worker, request) })
}

// answer gives out an output only with a view that has a secret.
func answer(page *recoverpage.Page, worker host.Host, request js.Value) map[string]any {
	if request.Get("action").String() == "readout" {
		return map[string]any{"readout": host.Encode(page.Readout())}
	}
	view := perform(page, worker, request)
	reply := map[string]any{"view": host.Encode(view)}
	if view != nil && view.Secret != nil {
		reply["secret"] = host.Blob(view.Secret.Output)
	}
	return reply
}

// perform does one Request, as web/common/view.js defines it.
func perform(page *recoverpage.Page, worker host.Host, request js.Value) *recoverpage.View {
	switch request.Get("action").String() {
	case "continue":
		return page.Continue()
	case "confirm":
		return page.Confirm(request.Get("compared").Bool())
	case "record":
		return page.Record(request.Get("fingerprint").String())
	case "addSealed":
		return page.AddSealed(worker.Files(request.Get("files")))
	case "open":
		return page.Open(request.Get("file").Int())
	case "key":
		return page.Key()
	}
	return worker.Intake(page, request)
}
