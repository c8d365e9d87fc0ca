package pdf

import (
	"bytes"
	"math"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

// An interpreter runs the content of pages, in one of two passes. The first has no
// painter: it extracts text and records images. The second only fills shapes.
type interpreter struct {
	*Document
	painter *painter
	page    *page

	state
	saved  []state
	path   path
	cursor cursor
}

// A state is what the operators q and Q save and restore.
type state struct {
	toPage matrix
	grey   byte // of fills
	font   font

	opacity     float64 // of images and fills, from 0 to 1
	formOpacity float64 // of the form that is being run, as a whole
}

func (in *interpreter) runPage(p *page) {
	in.page, in.state, in.saved, in.cursor = p, state{toPage: matrix{a: 1, d: 1}, opacity: 1, formOpacity: 1}, nil, cursor{}
	in.path.reset()
	in.run(p.content, p.resources, 0)
	in.write('\n')
}

func (in *interpreter) run(content []byte, resources dict, depth int) {
	const maxOperands = 1 << 14 // values before one operator, within arrays too
	if depth > maxDepth || !in.spend(&in.quota.run, len(content)) {
		return
	}
	l := lexer{data: content, remaining: maxOperands}
	var operands array
	var numbers []float64
	for l.more() && in.tooLarge == nil {
		switch v := l.value(0).(type) {
		case float64:
			numbers = append(numbers, v)
		case keyword:
			var last value
			if len(operands) > 0 {
				last = operands[len(operands)-1]
			}
			switch v {
			case "Do":
				in.call(in.resource(resources, "XObject", last), resources, depth)
			case "BI":
				in.place(in.inlineImage(&l), resources)
			case "gs":
				if alpha, ok := in.get(in.resource(resources, "ExtGState", last), "ca").(float64); ok {
					in.opacity = in.formOpacity * max(0, min(alpha, 1))
				}
			default:
				in.stateOperator(v, numbers)
				in.pathOperator(v, numbers)
				in.textOperator(v, numbers, last, resources)
			}
			operands, numbers, l.remaining = operands[:0], numbers[:0], maxOperands
		default:
			operands = append(operands, v)
		}
	}
}

func (d *Document) resource(resources dict, kind name, key value) value {
	n, _ := key.(name)
	return d.get(d.get(resources, kind), n)
}

func (in *interpreter) stateOperator(op keyword, n []float64) {
	const maxSaved = 1 << 10
	switch op {
	case "q":
		if len(in.saved) < maxSaved {
			in.saved = append(in.saved, in.state)
		}
	case "Q":
		if last := len(in.saved) - 1; last >= 0 {
			in.state, in.saved = in.saved[last], in.saved[:last]
		}
	case "cm":
		in.toPage = matrixOf(n).then(in.toPage)
	case "cs", "g", "rg", "k", "sc", "scn":
		in.grey = greyOf(n)
	}
}

// greyOf reads one number as grey, three as RGB and four as CMYK. Anything else is black.
func greyOf(n []float64) byte {
	var light float64
	switch len(n) {
	case 1:
		light = n[0]
	case 3:
		light = (n[0] + n[1] + n[2]) / 3
	case 4:
		light = 1 - (n[0]+n[1]+n[2])/3 - n[3]
	}
	return byte(255 * max(0, min(light, 1)))
}

// call draws an image, or runs a form.
func (in *interpreter) call(object value, resources dict, depth int) {
	const setUp = 64 // the cost of a call, counted as bytes of content
	s, ok := object.(*stream)
	switch {
	case !in.spend(&in.quota.run, setUp):
	case !ok:
		in.report(picture.Broken("a part of a page is missing"))
	case in.get(s, "Subtype") == name("Image"):
		in.place(s, resources)
	default:
		if own := in.dict(in.get(s, "Resources")); own != nil {
			resources = own
		}
		outer := in.state
		if in.get(s, "Group") != nil {
			in.formOpacity = in.opacity
		}
		in.toPage = matrixOf(in.numbers(in.get(s, "Matrix"))).then(in.toPage)
		in.run(in.unpack(s), resources, depth+1)
		in.state = outer
	}
}

// inlineImage reads what follows BI. The length of its data is not stated, and the
// data may spell EI. So it ends at the first EI past leastLength that text follows.
func (d *Document) inlineImage(l *lexer) *stream {
	entries := l.entries("ID", 0)
	l.take(1)
	end := d.leastLength(&stream{dict: entries, raw: l.data})
	for {
		i := bytes.Index(l.data[end:], []byte("EI"))
		if i < 0 {
			return &stream{dict: entries, raw: l.take(len(l.data))}
		}
		end += i + len("EI")
		after := l.data[end:min(end+10, len(l.data))]
		binary := bytes.ContainsFunc(after, func(r rune) bool { return r > '~' || r < '\t' })
		if len(after) == 0 || isSpace(after[0]) && !binary {
			return &stream{dict: entries, raw: l.take(end)[:end-len("EI")]}
		}
	}
}

// leastLength returns how many bytes at the start of s.raw must belong to the inline image s.
func (d *Document) leastLength(s *stream) int {
	filters := d.list(d.get(s, "Filter", "F"))
	switch {
	case len(filters) == 0:
		space, _ := d.get(s, "ColorSpace", "CS").(name)
		bits := max(deviceColours[space], 1) * d.integer(d.get(s, "BitsPerComponent", "BPC"), 1)
		width, height := d.size(s)
		size := math.Ceil(float64(width)*float64(bits)/8) * float64(height)
		return int(max(0, min(size, float64(len(s.raw)))))
	case filters[0] == name("ASCII85Decode") || filters[0] == name("A85"):
		digits, _, _ := bytes.Cut(s.raw, []byte("~"))
		return len(digits)
	}
	return 0
}
