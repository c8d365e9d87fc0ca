//go:build js && wasm

package main

import (
	"errors"
	"image"
	"io"
	"syscall/js"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// A host is the worker, as a page sees it.
type host struct{ bridge js.Value }

func (h host) Progress(doing string, part float64) { h.bridge.Call("progress", doing, part) }
func (h host) NewOutput() io.Writer                { return output{Value: h.bridge.Call("newOutput")} }

func (h host) Decode(picture []byte) image.Image {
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

// A source reads a browser's file.
type source struct{ read js.Value }

func newFiles(bridge, chosen js.Value) []recoverpage.File {
	files := make([]recoverpage.File, chosen.Length())
	for i := range files {
		file := chosen.Index(i).Get("file")
		files[i] = recoverpage.File{
			Path: chosen.Index(i).Get("path").String(),
			Size: int64(file.Get("size").Float()),
			Data: source{read: bridge.Call("newSource", file)},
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

// take moves the bytes out of a JavaScript array.
func take(array js.Value) []byte {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	array.Call("fill", 0)
	return data
}

// takePixels is take for an object with a width, a height and pixels.
func takePixels(picture js.Value) *image.NRGBA {
	size := image.Rect(0, 0, picture.Get("width").Int(), picture.Get("height").Int())
	return &image.NRGBA{Pix: take(picture.Get("pixels")), Stride: 4 * size.Dx(), Rect: size}
}
