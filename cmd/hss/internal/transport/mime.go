package transport

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"mime/multipart"
	"net/mail"
	"net/textproto"
	"strings"

	"github.com/hss/hss/internal/wiping"
)

// Limits of a saved mail.
const (
	maxParts     = 4096
	maxNesting   = 16
	maxHeaderLen = 256 << 10
)

// A Part is a text or an attachment of a mail, with its transfer encoding undone.
type Part struct {
	Name string // as the sender gave it, or ""
	Data []byte // secret, and the caller's to wipe

	// Repeats is how many of the parts just before it are other forms of the same
	// text, as the plain form is for HTML.
	Repeats int
}

// IsMail reports whether data starts as a saved MIME message or a mailbox does.
func IsMail(data []byte) bool {
	_, isMessage := headerLength(bytes.TrimLeft(data, "\ufeff\r\n"))
	return isMessage
}

// Parts returns the parts of all the messages in data, forwarded ones too. Any
// text between or after messages is a part as well, and one that is cut short is
// returned as far as it goes. Past 4,096 parts it returns nil.
func Parts(data []byte) []Part {
	m := mailReader{buffer: make([]byte, 4<<10)}
	defer clear(m.buffer)
	m.readMessages(data, 0)
	if m.count <= maxParts {
		return m.parts
	}
	for _, part := range m.parts {
		wiping.Wipe(part.Data)
	}
	return nil
}

type mailReader struct {
	parts  []Part
	count  int    // of all bodies, also those that are empty or hold others
	buffer []byte // for copying
}

// readMessages reads messages that stand one after another.
func (m *mailReader) readMessages(data []byte, depth int) {
	for len(data) > 0 && m.count <= maxParts {
		data = bytes.TrimLeft(data, "\ufeff\r\n")
		var header textproto.MIMEHeader
		if n, isMessage := headerLength(data); isMessage {
			header, data = parseHeader(data[:n]), data[n:]
			data = bytes.TrimPrefix(bytes.TrimPrefix(data, []byte("\r")), []byte("\n"))
		}
		n := bodyLength(header, data)
		m.readBody(header, data[:n], depth)
		data = data[n:]
	}
}

// readBody reads the body of a message or a part.
func (m *mailReader) readBody(header textproto.MIMEHeader, encoded []byte, depth int) {
	m.count++
	body := decodeBody(header, encoded)
	mediaType, parameters := contentType(header)
	mayNest := depth < maxNesting
	switch {
	case len(bytes.TrimSpace(body)) == 0:
	case mayNest && parameters["boundary"] != "" && m.readMultipart(mediaType, parameters["boundary"], body, depth+1):
	case mayNest && IsMail(body):
		m.readMessages(body, depth+1)
	default:
		m.parts = append(m.parts, Part{Name: fileName(header), Data: body})
		return
	}
	wiping.Wipe(body)
}

// readMultipart reports whether body has any part.
func (m *mailReader) readMultipart(mediaType, boundary string, body []byte, depth int) (found bool) {
	first := len(m.parts)
	reader := multipart.NewReader(bytes.NewReader(body), boundary)
	for m.count <= maxParts {
		part, err := reader.NextRawPart()
		if err != nil {
			break
		}
		found = true
		var encoded wiping.Buffer
		_, _ = io.CopyBuffer(&encoded, part, m.buffer) // a part that is cut short is judged by its contents
		start := len(m.parts)
		m.readBody(part.Header, encoded.Data, depth)
		encoded.Wipe()
		isRepeat := mediaType == "multipart/alternative" && start < len(m.parts) && m.parts[start].Name == ""
		if isRepeat {
			m.parts[start].Repeats = start - first
		}
	}
	return found
}

// headerLength returns the length of the header lines that data starts with, and
// whether they are those of a MIME message or of a message in a mailbox.
func headerLength(data []byte) (n int, isMessage bool) {
	inMailbox := false
	for line := range bytes.Lines(data) {
		name := line[:span(line, func(c byte) bool { return isAlphanumeric(c) || c == '-' || c == '_' })]
		rest := line[len(name):]
		switch {
		case n == 0 && bytes.HasPrefix(line, []byte("From ")):
			inMailbox = true
		case n > 0 && (line[0] == ' ' || line[0] == '\t'): // a field goes on
		case within(upper(line[0]), 'A', 'Z') == 1 && bytes.HasPrefix(rest, []byte(":")): // unlike a share's "001:"
			isMessage = isMessage || inMailbox || hasPrefixFold(line, "MIME-VERSION:") ||
				hasPrefixFold(line, "CONTENT-TYPE:") || hasPrefixFold(line, "CONTENT-TRANSFER-ENCODING:")
		default:
			return n, isMessage
		}
		n += len(line)
	}
	return n, isMessage
}

// parseHeader returns nil for a header that cannot be read, whose body is then taken as it is.
func parseHeader(lines []byte) textproto.MIMEHeader {
	if bytes.HasPrefix(lines, []byte("From ")) {
		_, lines, _ = bytes.Cut(lines, []byte("\n"))
	}
	message, err := mail.ReadMessage(io.LimitReader(bytes.NewReader(lines), maxHeaderLen))
	if err != nil {
		return nil
	}
	return textproto.MIMEHeader(message.Header)
}

// bodyLength returns how much of data is the body that goes with a header.
func bodyLength(header textproto.MIMEHeader, data []byte) (n int) {
	_, parameters := contentType(header)
	if boundary := parameters["boundary"]; boundary != "" {
		return multipartLength(data, boundary)
	}
	if transferEncoding(header) == "base64" {
		return base64Length(data)
	}
	for n < len(data) {
		length, isMessage := headerLength(data[n:])
		if isMessage {
			break
		}
		line, _, _ := bytes.Cut(data[n:], []byte("\n"))
		n += max(length, len(line)+1)
	}
	return min(n, len(data))
}

// multipartLength goes up to the closing boundary or, in a message that is cut short, to the end.
func multipartLength(data []byte, boundary string) int {
	closing := []byte("\n--" + boundary + "--")
	if i := bytes.Index(data, closing); i >= 0 {
		return i + len(closing)
	}
	return len(data)
}

// base64Length goes up to the first line that is no base64, such as a mailing list's footer.
func base64Length(data []byte) (n int) {
	for line := range bytes.Lines(data) {
		row := bytes.TrimRight(line, "= \t\r\n")
		if span(row, isSextet) < len(row) || bytes.HasPrefix(row, []byte("--")) {
			break
		}
		n += len(line)
	}
	return n
}

// decodeBody returns new memory. It uses this package's decoders, as the standard
// library's index tables by their input.
func decodeBody(header textproto.MIMEHeader, encoded []byte) []byte {
	switch transferEncoding(header) {
	case "base64":
		return decodeBlock(encoded)
	case "quoted-printable":
		if decoded := fromQuotedPrintable(encoded); decoded != nil {
			return decoded
		}
	}
	return bytes.Clone(encoded)
}

func transferEncoding(header textproto.MIMEHeader) string {
	return strings.ToLower(strings.TrimSpace(header.Get("Content-Transfer-Encoding")))
}

func contentType(header textproto.MIMEHeader) (mediaType string, parameters map[string]string) {
	mediaType, parameters, _ = mime.ParseMediaType(header.Get("Content-Type")) // a bad one is plain text
	return mediaType, parameters
}

func fileName(header textproto.MIMEHeader) string {
	_, parameters := contentType(header)
	_, disposition, _ := mime.ParseMediaType(header.Get("Content-Disposition")) // nil if it is bad
	name := cmp.Or(disposition["filename"], parameters["name"])
	// In another character set than UTF-8 or Latin-1, the name's ASCII is still right.
	decoder := mime.WordDecoder{CharsetReader: func(_ string, src io.Reader) (io.Reader, error) { return src, nil }}
	decoded, _ := decoder.DecodeHeader(name) // only CharsetReader can fail
	return decoded
}
