//go:build js && wasm

package host

import (
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// Intake does one of the requests of web/common/intake.js.
func (h Host) Intake(page *recoverpage.Page, request js.Value) *recoverpage.View {
	switch request.Get("action").String() {
	case "add":
		return page.Add(h.Files(request.Get("files")))
	case "type":
		text := Take(request.Get("text"))
		defer clear(text)
		return page.Type(text)
	case "see":
		frame := takePixels(request)
		defer clear(frame.Pix)
		return page.See(frame)
	case "unlock":
		passphrase := Take(request.Get("passphrase"))
		defer clear(passphrase)
		return page.Unlock(request.Get("row").Int(), passphrase)
	case "leaveOut":
		return page.LeaveOut(request.Get("row").Int(), request.Get("out").Bool())
	}
	panic("unknown action")
}
