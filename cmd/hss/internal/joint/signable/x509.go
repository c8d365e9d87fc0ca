package signable

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

// The fixed parts of RFC 5280's structures, and the algorithm of RFC 8410.
var (
	ed25519Algorithm   = compose(asn1.SEQUENCE, node{tag: asn1.OBJECT_IDENTIFIER, content: []byte{0x2b, 0x65, 0x70}})
	certificateVersion = compose(wrapper+0, node{tag: asn1.INTEGER, content: []byte{2}})
	listVersion        = node{tag: asn1.INTEGER, content: []byte{1}}
	timeTags           = []asn1.Tag{asn1.UTCTime, asn1.GeneralizedTime}
)

const (
	certificateExtensions = wrapper + 3
	listExtensions        = wrapper + 0
)

// A tbs is the signed part of a certificate or of a revocation list. Fields that
// it lacks are zero.
type tbs struct {
	isList                     bool
	version, algorithm, issuer node
	from, until                node
	serial, subject, publicKey node // of a certificate
	revoked                    node // of a list
	extensions                 []node
}

// readTBS fails if there is anything that a tbs has no field for, such as a unique ID.
func readTBS(n node) (t tbs, ok bool) {
	t, ok = readCertificate(n)
	if !ok {
		t, ok = readList(n)
	}
	return t, ok && n.tag == asn1.SEQUENCE
}

func readCertificate(n node) (t tbs, ok bool) {
	c := n.cursor()
	t.version = c.optional(certificateVersion.tag)
	t.serial = c.take(asn1.INTEGER)
	t.algorithm = c.take(asn1.SEQUENCE)
	t.issuer = c.take(asn1.SEQUENCE)
	validity := c.take(asn1.SEQUENCE).cursor()
	t.from = validity.take(timeTags...)
	t.until = validity.take(timeTags...)
	t.subject = c.take(asn1.SEQUENCE)
	t.publicKey = c.take(asn1.SEQUENCE)
	extensions := c.optional(certificateExtensions).cursor()
	t.extensions = extensions.optional(asn1.SEQUENCE).children
	return t, c.whole() && validity.whole() && extensions.whole()
}

func readList(n node) (t tbs, ok bool) {
	c := n.cursor()
	t.isList = true
	t.version = c.optional(listVersion.tag)
	t.algorithm = c.take(asn1.SEQUENCE)
	t.issuer = c.take(asn1.SEQUENCE)
	t.from = c.take(timeTags...)
	t.until = c.optional(timeTags...)
	t.revoked = c.optional(asn1.SEQUENCE)
	extensions := c.optional(listExtensions).cursor()
	t.extensions = extensions.optional(asn1.SEQUENCE).children
	return t, c.whole() && extensions.whole()
}

// node encodes t in the latest version, for a signature by Ed25519.
func (t tbs) node() node {
	validity := compose(asn1.SEQUENCE, t.from, t.until)
	fields := []node{certificateVersion, t.serial, ed25519Algorithm, t.issuer, validity, t.subject, t.publicKey}
	extensionsTag := certificateExtensions
	if t.isList {
		fields = []node{listVersion, ed25519Algorithm, t.issuer, t.from, t.until, t.revoked}
		fields = slices.DeleteFunc(fields, func(n node) bool { return !n.present() })
		extensionsTag = listExtensions
	}
	if len(t.extensions) > 0 {
		fields = append(fields, compose(extensionsTag, compose(asn1.SEQUENCE, t.extensions...)))
	}
	return compose(asn1.SEQUENCE, fields...)
}

func bitString(data []byte) node {
	return node{tag: asn1.BIT_STRING, content: append([]byte{0}, data...)}
}

func (t tbs) signed(signature []byte) []byte {
	return compose(asn1.SEQUENCE, t.node(), ed25519Algorithm, bitString(signature)).bytes()
}

func publicKeyInfo(key ed25519.PublicKey) node {
	return compose(asn1.SEQUENCE, ed25519Algorithm, bitString(key))
}

func parseX509(data []byte, key ed25519.PublicKey) (*Message, error) {
	n, isDER := parseDER(data)
	t, isTBS := readTBS(n)
	if !isDER || !isTBS || !t.node().equal(n) {
		return nil, errEncoding
	}
	describe, label := t.describeCertificate, "CERTIFICATE"
	if t.isList {
		describe, label = t.describeList, "X509 CRL"
	}
	m, err := describe(key)
	if err != nil {
		return nil, err
	}
	if !m.showExtensions("", t.extensions) {
		return nil, errEncoding
	}
	m.Signed = func(signature []byte) []byte {
		return pem.EncodeToMemory(&pem.Block{Type: label, Bytes: t.signed(signature)})
	}
	return m, nil
}

// invalid quotes an error of package x509, which may repeat the asker's text.
func invalid(err error) error { return fmt.Errorf("it is not valid: %s", shown.Excerpt(err.Error())) }

// describeCertificate has package x509 check the values. It shows them from the
// bytes, since that package passes over names and constraints that it does not know.
func (t tbs) describeCertificate(key ed25519.PublicKey) (*Message, error) {
	parsed, err := x509.ParseCertificate(t.signed(nil))
	if err != nil {
		return nil, invalid(err)
	}
	m := &Message{Kind: Certificate}
	isOwn := t.publicKey.equal(publicKeyInfo(key))
	if isOwn && t.subject.equal(t.issuer) {
		m.Kind = Root
	}
	m.stress("Subject", "%s", value(t.subject, nil))
	m.show("Issuer", "%s", value(t.issuer, nil))
	if isOwn {
		m.stress("Certified key", "the joint key itself")
	} else {
		m.stress("Certified key", "%s, SHA-256 %x", value(t.publicKey.children[0], nil), sha256.Sum256(t.publicKey.bytes()))
	}
	switch {
	case !parsed.IsCA && parsed.KeyUsage&x509.KeyUsageCertSign == 0:
		m.stress("Authority", "no")
	case isOwn:
		m.stress("Authority", "yes: the joint key itself")
	default:
		m.stress("Authority", "YES: ANOTHER KEY BECOMES AN AUTHORITY, and can issue certificates with no quorum")
	}
	m.show("Valid from", "%s", value(t.from, nil))
	m.stress("Valid until", "%s", value(t.until, nil))
	m.show("Serial", "%s", value(t.serial, nil))
	return m, nil
}

func (t tbs) describeList(ed25519.PublicKey) (*Message, error) {
	_, err := x509.ParseRevocationList(t.signed(nil))
	if err != nil {
		return nil, invalid(err)
	}
	m := &Message{Kind: RevocationList, revoked: len(t.revoked.children)}
	m.stress("Issuer", "%s", value(t.issuer, nil))
	m.show("This update", "%s", value(t.from, nil))
	if t.until.present() {
		m.stress("Next update", "%s", value(t.until, nil))
	} else {
		m.stress("Next update", "NEVER")
	}
	m.stress("Revoked", "%d in all; any other certificate counts as good", len(t.revoked.children))
	for _, entry := range t.revoked.children {
		c := entry.cursor()
		serial := c.take(asn1.INTEGER)
		since := c.take(timeTags...)
		extensions := c.optional(asn1.SEQUENCE)
		m.show("Revoked serial", "%s, since %s", value(serial, nil), value(since, nil))
		isShown := m.showExtensions("  ", extensions.children)
		if !isShown || !c.whole() {
			return nil, errEncoding
		}
	}
	return m, nil
}
