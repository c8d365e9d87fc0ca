//go:build js && wasm

// Package host is the worker, as the Go code of both pages sees it. It carries
// requests from web/common/worker.js, and replies back.
package host

import (
	"encoding/json"
	"errors"
	"image"
	"io"
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// A Host does for a page what only the browser can.
type Host struct{ bridge js.Value }

// New returns the worker that this program runs in.
func New() Host { return Host{bridge: js.Global().Get("bridge")} }

// Serve answers each Request, as web/common/view.js defines it, until the page ends the worker.
func (h Host) Serve(answer func(request js.Value) map[string]any) {
	h.bridge.Call("serve", js.FuncOf(func(_ js.Value, args []js.Value) any {
		request, done := args[0], args[1]
		// In a goroutine of its own, the work can wait for the browser.
		go func() { done.Invoke(answer(request)) }()
		return nil
	}))
	select {}
}

func (h Host) Progress(doing string, part float64) { h.bridge.Call("progress", doing, part) }
func (h Host) NewOutput() io.Writer                { return output{Value: h.bridge.Call("newOutput")} }

func (h Host) Decode(picture []byte) image.Image {
	decoded := make(chan js.Value, 1)
	done := js.FuncOf(func(_ js.Value, args []js.Value) any {
		decoded <- args[0]
		return nil
	})
	defer done.Release()
	h.bridge.Call("decode", give(picture)).Call("then", done)
	pixels := <-decoded
	if pixels.IsNull() {
		return nil
	}
	return takePixels(pixels)
}

// An output collects a secret outside Go's memory, which could not hold a long one.
type output struct{ js.Value }

func (o output) Write(p []byte) (int, error) {
	o.Call("write", give(p))
	return len(p), nil
}

// Blob returns what has been written to an output.
func Blob(w io.Writer) js.Value { return w.(output).Call("finish") }

// ReadBack reads what has been written to an output.
func (h Host) ReadBack(w io.Writer) io.ReaderAt {
	return source{read: h.bridge.Call("newSource", Blob(w))}
}

// A source reads a browser's file.
type source struct{ read js.Value }

// Files returns the files that a person has chosen.
func (h Host) Files(chosen js.Value) []recoverpage.File {
	files := make([]recoverpage.File, chosen.Length())
	for i := range files {
		file := chosen.Index(i).Get("file")
		files[i] = recoverpage.File{
			Path: chosen.Index(i).Get("path").String(),
			Size: int64(file.Get("size").Float()),
			Data: source{read: h.bridge.Call("newSource", file)},
		}
	}
	return files
}

func (s source) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		block := s.read.Invoke(offset + int64(n))
		if block.IsNull() {
			return n, errors.New("the browser cannot read the file")
		}
		if block.Length() == 0 {
			return n, io.EOF
		}
		n += js.CopyBytesToGo(p[n:], block)
	}
	return n, nil
}

// give copies bytes into a JavaScript array.
func give(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

// Take moves the bytes out of a JavaScript array.
func Take(array js.Value) []byte {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	array.Call("fill", 0)
	return data
}

// takePixels is Take for an object with a width, a height and pixels.
func takePixels(picture js.Value) *image.NRGBA {
	size := image.Rect(0, 0, picture.Get("width").Int(), picture.Get("height").Int())
	return &image.NRGBA{Pix: Take(picture.Get("pixels")), Stride: 4 * size.Dx(), Rect: size}
}

// Encode returns a value as a JavaScript object.
func Encode(value any) js.Value {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return js.Global().Get("JSON").Call("parse", string(encoded))
}
