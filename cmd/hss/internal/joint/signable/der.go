package signable

import (
	"slices"

	"golang.org/x/crypto/cryptobyte"
	"golang.org/x/crypto/cryptobyte/asn1"
)

// A node is one DER element. All its bytes are in its tag and its content.
type node struct {
	tag      asn1.Tag
	content  []byte
	children []node // the content, parsed, if the tag is a constructed one
}

const (
	constructed asn1.Tag = 0x20
	tagged      asn1.Tag = 0x80                 // plus n, it is a primitive [n]
	wrapper              = tagged | constructed // plus n, it is a constructed [n]
	maxDepth             = 16
)

// parseDER reads exactly one element.
func parseDER(data []byte) (node, bool) {
	nodes, ok := parseNodes(data, maxDepth)
	if !ok || len(nodes) != 1 {
		return node{}, false
	}
	return nodes[0], true
}

func parseNodes(data cryptobyte.String, depth int) (nodes []node, ok bool) {
	for !data.Empty() {
		var n node
		ok = depth > 0 && data.ReadAnyASN1((*cryptobyte.String)(&n.content), &n.tag)
		if ok && n.tag&constructed != 0 {
			n.children, ok = parseNodes(n.content, depth-1)
		}
		if !ok {
			return nil, false
		}
		nodes = append(nodes, n)
	}
	return nodes, true
}

// compose returns a constructed element.
func compose(tag asn1.Tag, children ...node) node {
	n := node{tag: tag, children: children}
	for _, child := range children {
		n.content = append(n.content, child.bytes()...)
	}
	return n
}

func (n node) bytes() []byte {
	var b cryptobyte.Builder
	b.AddASN1(n.tag, func(b *cryptobyte.Builder) { b.AddBytes(n.content) })
	return b.BytesOrPanic() // only a tag that no parser gives could fail
}

func (n node) equal(other node) bool {
	return n.tag == other.tag && slices.Equal(n.content, other.content)
}

// A cursor takes the children of a node in order.
type cursor struct {
	rest   []node
	failed bool
}

// optional takes the next child if it has one of the tags. Otherwise it returns the zero node.
func (c *cursor) optional(tags ...asn1.Tag) (n node) {
	if len(c.rest) > 0 && slices.Contains(tags, c.rest[0].tag) {
		n, c.rest = c.rest[0], c.rest[1:]
	}
	return n
}

func (c *cursor) take(tags ...asn1.Tag) node {
	n := c.optional(tags...)
	c.failed = c.failed || !n.present()
	return n
}

// whole reports whether every child was taken, and none was missing.
func (c *cursor) whole() bool { return !c.failed && len(c.rest) == 0 }

func (n node) present() bool { return n.tag != 0 }

func (n node) cursor() *cursor { return &cursor{rest: n.children} }
