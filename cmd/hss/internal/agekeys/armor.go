package agekeys

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"

	"filippo.io/age"

	"github.com/hss/hss/internal/wiping"
)

// The armor's first and last lines without their dashes and spaces, which editors change.
const (
	armorBegin = "BEGINAGEENCRYPTEDFILE"
	armorEnd   = "ENDAGEENCRYPTEDFILE"
)

// A Block is an armored age file that was found in text.
type Block struct {
	File   []byte // the binary file, as far as it could be decoded
	Header []byte // the file's header, or nil if that is damaged
	Whole  bool   // it has its END line, and all before that is base64
}

// NewBlock returns a block of a binary age file, which may be cut short.
func NewBlock(file []byte) Block {
	header, _ := age.ExtractHeader(bytes.NewReader(file)) // nil if it fails
	return Block{File: file, Header: header}
}

// Armored returns the armored age files in text, sound or not. Like the reader
// of text shares, it sees through quoting, wrapping and UTF-16.
func Armored(text []byte) (blocks []Block) {
	symbols := keepSymbols(bytes.Clone(text))
	defer wiping.Wipe(symbols)
	for _, rest := range bytes.Split(symbols, []byte(armorBegin))[1:] {
		body, _, ended := bytes.Cut(rest, []byte(armorEnd))
		file, err := base64.StdEncoding.AppendDecode(nil, body)
		block := NewBlock(file)
		block.Whole = ended && err == nil
		blocks = append(blocks, block)
	}
	return blocks
}

// keepSymbols removes from text, in place, all but the characters of base64.
func keepSymbols(text []byte) []byte {
	kept := text[:0]
	for _, b := range text {
		isLetter, isDigit := (b|0x20)-'a' < 26, b-'0' < 10
		if isLetter || isDigit || b == '+' || b == '/' || b == '=' {
			kept = append(kept, b)
		}
	}
	return kept
}

// Dearmor is [Armored] for one file that may be too long for memory. It returns
// a reader of the binary file, which fails if a second one follows.
func Dearmor(text io.Reader) io.Reader {
	return base64.NewDecoder(base64.StdEncoding, &armorBody{src: text, buffer: make([]byte, 64<<10)})
}

var errSecondArmor = errors.New("a second age file follows")

// An armorBody reads the symbols between the BEGIN and END lines.
type armorBody struct {
	src          io.Reader
	buffer       []byte
	ready        []byte // symbols of the body that have not been read yet
	tail         []byte // the last symbols, which may be the start of one of those lines
	begun, ended bool
	err          error
}

func (a *armorBody) Read(p []byte) (int, error) {
	for len(a.ready) == 0 && a.err == nil {
		a.fill()
	}
	if len(a.ready) == 0 {
		return 0, a.err
	}
	n := copy(p, a.ready)
	a.ready = a.ready[n:]
	return n, nil
}

func (a *armorBody) fill() {
	kept := copy(a.buffer, a.tail)
	n, err := a.src.Read(a.buffer[kept:])
	a.err = err
	symbols := keepSymbols(a.buffer[:kept+n])
	if _, rest, found := bytes.Cut(symbols, []byte(armorBegin)); found && !a.begun {
		symbols, a.begun = rest, true
	}
	inBody := a.begun && !a.ended
	if body, rest, found := bytes.Cut(symbols, []byte(armorEnd)); found && inBody {
		a.ready, symbols = body, rest
		a.ended, inBody = true, false
	}
	if a.ended && bytes.Contains(symbols, []byte(armorBegin)) {
		a.err = errSecondArmor
	}
	settled := max(len(symbols)-len(armorBegin), 0)
	if err != nil {
		settled = len(symbols)
	}
	if inBody {
		a.ready = symbols[:settled]
	}
	a.tail = symbols[settled:]
}
