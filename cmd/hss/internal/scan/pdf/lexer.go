package pdf

import (
	"bytes"
	"encoding/hex"
	"math"
	"strconv"
)

// A value is nil, a float64, or one of the types below.
type value any

type (
	name      string
	keyword   string // an operator, true, false, or a stray delimiter
	text      []byte // a string, as it is written, with its opening bracket
	array     []value
	dict      map[name]value
	reference int

	stream struct {
		dict dict
		raw  []byte
	}
)

// A lexer reads values. It accepts any input, and every call consumes some.
type lexer struct {
	data       []byte
	references bool // "1 0 R" is one value
	remaining  int  // values still allowed; at zero the data count as ended
}

func isSpace(b byte) bool {
	return b == ' ' || b == '\n' || b == '\r' || b == '\t' || b == '\f' || b == 0
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func endsWord(b byte) bool {
	switch b {
	case '(', ')', '<', '>', '[', ']', '{', '}', '/', '%':
		return true
	}
	return isSpace(b)
}

func (l *lexer) take(n int) []byte {
	taken := l.data[:min(n, len(l.data))]
	l.data = l.data[len(taken):]
	return taken
}

func (l *lexer) takeWhile(belongs func(byte) bool) []byte {
	n := 0
	for n < len(l.data) && belongs(l.data[n]) {
		n++
	}
	return l.take(n)
}

// word consumes a run of ordinary characters, and returns at most 127 of them.
func (l *lexer) word() []byte {
	const longest = 127
	word := l.takeWhile(func(b byte) bool { return !endsWord(b) })
	return word[:min(len(word), longest)]
}

// more skips space and comments, and reports whether a value follows.
func (l *lexer) more() bool {
	for {
		l.takeWhile(isSpace)
		if len(l.data) == 0 || l.data[0] != '%' {
			return len(l.data) > 0 && l.remaining > 0
		}
		l.takeWhile(func(b byte) bool { return b != '\n' && b != '\r' })
	}
}

// skip takes prefix if it is next.
func (l *lexer) skip(prefix string) bool {
	if !l.more() || !bytes.HasPrefix(l.data, []byte(prefix)) {
		return false
	}
	l.take(len(prefix))
	return true
}

func (l *lexer) value(depth int) value {
	if !l.more() {
		return nil
	}
	l.remaining--
	switch first := l.data[0]; {
	case !endsWord(first):
		return l.numberOrKeyword()
	case first == '/':
		l.take(1)
		return name(l.word())
	case first == '(':
		return text(l.take(literalLength(l.data)))
	case first == '[' && depth < maxDepth:
		l.take(1)
		list := array{}
		for l.more() && !l.skip("]") {
			list = append(list, l.value(depth+1))
		}
		return list
	case depth < maxDepth && bytes.HasPrefix(l.data, []byte("<<")):
		l.take(2)
		return l.entries(">>", depth+1)
	case first == '<':
		digits := l.takeWhile(func(b byte) bool { return b != '>' })
		l.take(1)
		return text(digits)
	}
	return keyword(l.take(1))
}

// entries reads names and their values, up to end.
func (l *lexer) entries(end string, depth int) dict {
	entries := dict{}
	for l.more() && !l.skip(end) {
		if key, ok := l.value(depth).(name); ok {
			entries[key] = l.value(depth)
		}
	}
	return entries
}

func (l *lexer) numberOrKeyword() value {
	word := l.word()
	if !isDigit(word[0]) && word[0] != '-' && word[0] != '+' && word[0] != '.' {
		if string(word) == "null" {
			return nil
		}
		return keyword(word)
	}
	number, err := strconv.ParseFloat(string(word), 64)
	if err != nil || math.Abs(number) > math.MaxInt32 {
		return 0.0
	}
	if l.references {
		const lookahead = 24 // bytes
		ahead := lexer{data: l.data[:min(len(l.data), lookahead)], remaining: 1}
		before := len(ahead.data)
		if ahead.more() && len(ahead.takeWhile(isDigit)) > 0 && ahead.skip("R") {
			l.take(before - len(ahead.data))
			return reference(number)
		}
	}
	return number
}

// literalLength returns the length of the string in round brackets that starts data.
func literalLength(data []byte) int {
	depth := 0
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(data)
}

// bytes returns a new copy of what the string stands for.
func (t text) bytes() []byte {
	if len(t) == 0 || t[0] == '<' {
		return unhex(t)
	}
	out := make([]byte, 0, len(t))
	for rest := bytes.TrimSuffix(t[1:], []byte(")")); len(rest) > 0; {
		if rest[0] == '\\' && len(rest) > 1 {
			out, rest = unescape(out, rest[1:])
		} else {
			out, rest = append(out, rest[0]), rest[1:]
		}
	}
	return out
}

// unescape appends the escape that starts rest, after its backslash.
func unescape(out, rest []byte) (longer, after []byte) {
	var octal byte
	n := 0
	for n < min(3, len(rest)) && '0' <= rest[n] && rest[n] <= '7' {
		octal = octal<<3 | (rest[n] - '0')
		n++
	}
	switch named := bytes.IndexByte([]byte("nrtbf"), rest[0]); {
	case n > 0:
		return append(out, octal), rest[n:]
	case named >= 0:
		return append(out, "\n\r\t\b\f"[named]), rest[1:]
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return out, rest[2:]
	case rest[0] == '\r' || rest[0] == '\n':
		return out, rest[1:]
	}
	return append(out, rest[0]), rest[1:]
}

// unhex decodes the hexadecimal digits in data, and ignores everything else.
func unhex(data []byte) []byte {
	digits := make([]byte, 0, len(data)+1)
	defer clear(digits[:cap(digits)])
	for _, b := range data {
		if isDigit(b) || 'a' <= b|0x20 && b|0x20 <= 'f' {
			digits = append(digits, b)
		}
	}
	if len(digits)%2 == 1 {
		digits = append(digits, '0')
	}
	out, _ := hex.AppendDecode(nil, digits) // they are all digits
	return out
}
