package readout

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func wide(text string, order binary.AppendByteOrder) (encoded []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return encoded
}

func TestMarks(t *testing.T) {
	for _, c := range []struct {
		secret, marked, length string
		tricky                 bool
	}{
		{"hunter2", "hunter2\n", "one line of 7 characters.", false},
		{"hunter2\n", "hunter2↵\n", "7 characters, and then a line end", false},
		{"hunter2  ", "hunter2␣␣\n", "9 characters", true},
		{" a b  c\td \r\ne", "␣a b␣␣c⇥d␣↵\ne\n", "12 characters, in 2 lines", true},
		{"a\rb", "a‹U+000D›b\n", "3 characters", true},
		{"\ufeffa\u200b\u00a0\u202e\ufe0f\u3164\u2800", "‹U+FEFF›a‹U+200B›‹U+00A0›‹U+202E›‹U+FE0F›‹U+3164›‹U+2800›\n", "8", true},
		{"p\u0430ssw\u03bfrd", "p‹\u0430›ssw‹\u03bf›rd\n", "8 characters", true},
		{"п\u0061роль for you", "‹п›a‹р›‹о›‹л›‹ь› for you\n", "14", true},
		{"секретный п\u0061роль ok", "секретный п‹\u0061›роль ok\n", "19", true},
		{"\u0441\u043e\u0440", "\u0441\u043e\u0440\n", "3", true},
		{"it’s ａ–b", "it‹’›s ‹ａ›‹–›b\n", "8", true},
		{"cafe\u0301-2", "cafe‹◌\u0301›-2\n", "7", true},
		{"admınɡo٥xǀ", "adm‹ı›n‹ɡ›o‹٥›x‹ǀ›\n", "10", true},
		{"abc אב 12 34", "abc ‹U+05D0›‹U+05D1› 12 34\n", "12", true},
		{"אב גד", "אב גד\n", "5", false},
		{"Łódź, Việt", "Łódź, Việt\n", "10", false},
		{"Zoë 王 1", "Zoë 王 1\n", "7", false},
	} {
		r := Of([]byte(c.secret))
		if got := r.marked(); got != c.marked || r.tricky != c.tricky || !strings.Contains(r.Length, c.length) {
			t.Errorf("%q: marked %q, tricky %v, %s", c.secret, got, r.tricky, r.Length)
		}
		if c.tricky && len(r.Notes) == 0 {
			t.Errorf("%q: no note says what to watch for", c.secret)
		}
	}
}

// Whatever is marked, the pieces are the secret, so that selecting them copies it.
func TestPiecesAreTheText(t *testing.T) {
	alphabet := []rune("ab \t\r\n\u0430\u200b’王😀")
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		text := make([]rune, random.IntN(12))
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		got := ""
		for _, piece := range slices.Concat(Of([]byte(string(text))).Lines...) {
			got += piece.Text
		}
		if got != string(text) {
			t.Fatalf("got %q, want %q", got, string(text))
		}
	}
}

func TestSeedPhrase(t *testing.T) {
	twelve := strings.Repeat("abandon ", 11) + "about\n"
	column := strings.ReplaceAll(twelve, " ", "\n")
	for _, text := range []string{twelve, column, "ledger\n" + twelve, "Ledger\n" + column, "My wallet:\r\n\r\n" + twelve} {
		if words := Of([]byte(text)).Words; len(words) != 12 || words[11] != "about" {
			t.Errorf("%q: got %q", text, words)
		}
	}
	for _, text := range []string{twelve[8:], twelve + "a b", strings.Replace(twelve, "about", "about.", 1)} {
		if words := Of([]byte(text)).Words; words != nil {
			t.Errorf("%q is no seed phrase", text)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for stored, want := range map[string]string{"\ufeffZoë 😀\r\n": "Zoë 😀↵\n", "hunter2": "hunter2\n"} {
			secret := wide(stored, order)
			if got := Of(secret).marked(); !IsText(secret) || got != want {
				t.Errorf("%x: text %v, %q", secret, IsText(secret), got)
			}
		}
	}
	for secret, want := range map[string]bool{
		"a\u200eb": true, "\x00\x01\x02\x03": false, "\xff\xfe\x01\x00": false, "caf\xe9": false, "a\x1b[2J": false,
		strings.Repeat("a", MaxSize): true, strings.Repeat("a", MaxSize+1): false,
	} {
		if IsText([]byte(secret)) != want {
			t.Errorf("%.20q: want %v", secret, want)
		}
	}
}
