package signable

import (
	"cmp"
	"crypto/x509"
	encoding "encoding/asn1"
	"fmt"
	"math/big"
	"net/netip"
	"strings"
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

const subjectAltName = "2.5.29.17"

// showExtensions reports whether each has the form of an extension. It shows every
// element of one, known or not: a table only gives some of them names.
func (m *Message) showExtensions(indent string, extensions []node) bool {
	for _, e := range extensions {
		c := e.cursor()
		id := c.take(asn1.OBJECT_IDENTIFIER)
		critical := c.optional(asn1.BOOLEAN)
		content := c.take(asn1.OCTET_STRING).content
		inner, isDER := parseDER(content)
		if !c.whole() || e.tag != asn1.SEQUENCE {
			return false
		}
		known, isKnown := knownExtensions[dotted(id)]
		name := known.name
		if !isKnown {
			name = "UNKNOWN extension " + dotted(id)
		}
		if critical.present() && string(critical.content) != "\x00" {
			name += " (critical)"
		}
		show := m.show
		if dotted(id) == subjectAltName {
			show = m.stress
		}
		switch {
		case !isDER:
			show(indent+name, "bytes %x", content)
		case known.describe != nil:
			show(indent+name, "%s", cmp.Or(known.describe(inner), value(inner, nil)))
		default:
			show(indent+name, "%s", value(inner, known.labels))
		}
	}
	return true
}

// dotted returns an object identifier as numbers.
func dotted(n node) string {
	var id x509.OID
	if id.UnmarshalBinary(n.content) != nil {
		return fmt.Sprintf("malformed identifier %x", n.content)
	}
	return id.String()
}

// A label names a tagged element, and the tags inside it.
type label struct {
	name   string
	format func([]byte) string // for a primitive element; nil is hexadecimal
	inside labels
}

type labels map[asn1.Tag]label

// value writes out an element and all that is in it.
func value(n node, names labels) string {
	l, isLabelled := names[n.tag]
	switch {
	case isLabelled && n.tag&constructed != 0:
		return l.name + " (" + values(n.children, l.inside, ", ") + ")"
	case isLabelled && l.format != nil:
		return l.name + " " + l.format(n.content)
	case isLabelled:
		return fmt.Sprintf("%s %x", l.name, n.content)
	case n.tag == asn1.SET && len(n.children) == 1, n.tag == asn1.SEQUENCE && len(n.children) == 1:
		return value(n.children[0], names)
	case n.tag == asn1.SEQUENCE && len(n.children) == 2 && n.children[0].tag == asn1.OBJECT_IDENTIFIER:
		return "(" + values(n.children, names, " ") + ")"
	case n.tag == asn1.SET, n.tag == asn1.SEQUENCE:
		return "(" + values(n.children, names, ", ") + ")"
	case n.tag&constructed != 0:
		return fmt.Sprintf("tag %#x (%s)", uint8(n.tag), values(n.children, nil, ", "))
	}
	return cmp.Or(primitive(n), fmt.Sprintf("tag %#x, bytes %x", uint8(n.tag), n.content))
}

func values(nodes []node, names labels, separator string) string {
	parts := make([]string, len(nodes))
	for i, n := range nodes {
		parts[i] = value(n, names)
	}
	return strings.Join(parts, separator)
}

// primitive returns "" for an element that it cannot read.
func primitive(n node) string {
	var number *big.Int
	var moment time.Time
	var truth bool
	switch {
	case n.tag == asn1.OBJECT_IDENTIFIER:
		return cmp.Or(knownIdentifiers[dotted(n)], dotted(n))
	case n.tag == asn1.UTF8String, n.tag == asn1.PrintableString, n.tag == asn1.IA5String:
		return text(n.content)
	case n.tag == asn1.OCTET_STRING:
		return fmt.Sprintf("%x", n.content)
	case n.tag == asn1.NULL && len(n.content) == 0:
		return "null"
	case n.decodes(&number):
		return fmt.Sprintf("%#x", number)
	case n.decodes(&moment):
		return date(moment)
	case n.decodes(&truth):
		return fmt.Sprint(truth)
	}
	return ""
}

// decodes reads n into a value, and reports whether it is of that type.
func (n node) decodes(into any) bool {
	_, err := encoding.Unmarshal(n.bytes(), into)
	return err == nil
}

func text(content []byte) string { return shown.ASCII(string(content)) }

// address reads an IP address, which in a constraint is followed by its mask.
func address(content []byte) string {
	if ip, ok := netip.AddrFromSlice(content); ok {
		return ip.String()
	}
	ip, hasAddress := netip.AddrFromSlice(content[:len(content)/2])
	mask, hasMask := netip.AddrFromSlice(content[len(content)/2:])
	if hasAddress && hasMask {
		return ip.String() + "/" + mask.String()
	}
	return fmt.Sprintf("bytes %x", content)
}

// The next three return "" for any other form than the usual, which [value] then shows.

func basicConstraints(n node) string {
	c := n.cursor()
	authority := c.optional(asn1.BOOLEAN)
	depth := c.optional(asn1.INTEGER)
	switch {
	case n.tag != asn1.SEQUENCE || !c.whole():
		return ""
	case len(n.children) == 0:
		return "not an authority"
	case string(authority.content) != "\xff":
		return ""
	case depth.present():
		return "AN AUTHORITY, with at most " + value(depth, nil) + " further authorities in a chain below it"
	}
	return "AN AUTHORITY, with any number of further authorities below it"
}

func keyUsage(n node) string {
	var bits encoding.BitString
	if !n.decodes(&bits) || bits.BitLength > len(keyUsages) || bits.At(bits.BitLength-1) == 0 {
		return ""
	}
	var uses []string
	for i, use := range keyUsages {
		if bits.At(i) == 1 {
			uses = append(uses, use)
		}
	}
	return strings.Join(uses, ", ")
}

func revocationReason(n node) string {
	if n.tag != asn1.ENUM {
		return ""
	}
	return revocationReasons[string(n.content)]
}
