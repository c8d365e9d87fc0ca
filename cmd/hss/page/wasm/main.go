//go:build js && wasm

// Command wasm is the recovery page's Go code. It runs in a worker, and only
// carries requests from web/worker.js to package recoverpage, and views back.
package main

import (
	"encoding/json"
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

func main() {
	bridge := js.Global().Get("bridge")
	page := recoverpage.New(host{bridge: bridge})
	bridge.Call("serve", js.FuncOf(func(_ js.Value, args []js.Value) any {
		request, done := args[0], args[1]
		// In a goroutine of its own, the work can wait for the browser.
		go func() { done.Invoke(answer(page, bridge, request)) }()
		return nil
	}))
	select {} // until the page ends the worker
}

// answer gives out an output only with a view that has a secret.
func answer(page *recoverpage.Page, bridge, request js.Value) map[string]any {
	if request.Get("action").String() == "readout" {
		return map[string]any{"readout": encode(page.Readout())}
	}
	view := perform(page, bridge, request)
	reply := map[string]any{"view": encode(view)}
	if view != nil && view.Secret != nil {
		reply["secret"] = view.Secret.Output.(output).Call("finish")
	}
	return reply
}

// perform does one Request, as web/view.js defines it.
func perform(page *recoverpage.Page, bridge, request js.Value) *recoverpage.View {
	switch request.Get("action").String() {
	case "add":
		return page.Add(newFiles(bridge, request.Get("files")))
	case "type":
		text := take(request.Get("text"))
		defer clear(text)
		return page.Type(text)
	case "see":
		frame := takePixels(request)
		defer clear(frame.Pix)
		return page.See(frame)
	case "unlock":
		passphrase := take(request.Get("passphrase"))
		defer clear(passphrase)
		return page.Unlock(request.Get("row").Int(), passphrase)
	case "leaveOut":
		return page.LeaveOut(request.Get("row").Int(), request.Get("out").Bool())
	case "continue":
		return page.Continue()
	case "confirm":
		return page.Confirm(request.Get("compared").Bool())
	case "record":
		return page.Record(request.Get("fingerprint").String())
	case "addSealed":
		return page.AddSealed(newFiles(bridge, request.Get("files")))
	case "open":
		return page.Open(request.Get("file").Int())
	case "key":
		return page.Key()
	}
	panic("unknown action")
}

// encode returns a value as a JavaScript object.
func encode(value any) js.Value {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return js.Global().Get("JSON").Call("parse", string(encoded))
}
