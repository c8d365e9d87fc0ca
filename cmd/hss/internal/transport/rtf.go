package transport

import "bytes"

// fromRTF returns the text of a document in Rich Text Format.
func fromRTF(data []byte) []byte {
	if !bytes.HasPrefix(bytes.TrimLeft(data, "\ufeff \t\r\n"), []byte(`{\rtf`)) {
		return nil
	}
	out := make([]byte, 0, len(data))
	depth := 0
	hiddenFrom := 0 // the depth of the group that is being left out, or 0
	for len(data) > 0 {
		taken, value := 1, rune(dropped)
		switch data[0] {
		case '{':
			depth++
			if hiddenFrom == 0 && bytes.HasPrefix(data, []byte(`{\*`)) { // a bookmark or the like
				hiddenFrom = depth
			}
		case '}':
			depth--
			if depth < hiddenFrom {
				hiddenFrom = 0
			}
		case '\r', '\n':
		case '\\':
			taken, value = rtfControl(data)
		default:
			value = rune(data[0])
		}
		if value != dropped && hiddenFrom == 0 {
			out = append(out, byte(value))
		}
		data = data[taken:]
	}
	return out
}

// rtfControl is the [escape] for a backslash. Its values are single bytes.
func rtfControl(text []byte) (taken int, value rune) {
	if len(text) < 2 {
		return 1, dropped
	}
	if b, ok := number(text[2:], 2, 16); ok && text[1] == '\'' {
		return 4, b
	}
	word := text[1:][:span(text[1:], func(c byte) bool { return within(c|0x20, 'a', 'z') == 1 })]
	taken = 2
	if len(word) == 0 {
		word = text[1:2]
	} else {
		taken = 1 + len(word)
		parameter := text[taken:]
		digits := bytes.TrimPrefix(parameter, []byte("-"))
		if n := span(digits, func(c byte) bool { return within(c, '0', '9') == 1 }); n > 0 {
			taken += len(parameter) - len(digits) + n
		}
		if bytes.HasPrefix(text[taken:], []byte(" ")) {
			taken++
		}
	}
	switch string(word) {
	case "par", "line", "row", "page", "\n", "\r":
		return taken, '\n'
	case "tab", "cell", "~":
		return taken, ' '
	case "endash", "emdash", "_":
		return taken, '-'
	case `\`, "{", "}":
		return taken, rune(word[0])
	}
	return taken, dropped
}
