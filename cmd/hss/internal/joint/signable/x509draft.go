package signable

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"slices"

	"golang.org/x/crypto/cryptobyte/asn1"
)

var (
	subjectKeyID   = node{tag: asn1.OBJECT_IDENTIFIER, content: []byte{0x55, 0x1d, 14}}
	authorityKeyID = node{tag: asn1.OBJECT_IDENTIFIER, content: []byte{0x55, 0x1d, 35}}
)

// reissueX509 changes a draft's issuer, and for a root its key. All else is kept to the byte.
func reissueX509(draft, issuer []byte, key ed25519.PublicKey) ([]byte, error) {
	whole, _ := parseDER(draft) // if it fails, so does the next line
	t, ok := readTBS(whole.cursor().take(asn1.SEQUENCE))
	if !ok {
		return nil, errNotDraft
	}
	var keyID []byte
	if issuer == nil {
		root, err := x509.ParseCertificate(draft)
		if err != nil || !root.IsCA {
			return nil, ErrIssuerNeeded
		}
		hash := sha256.Sum256(key)
		keyID = hash[:20] // RFC 7093, section 2, method 1
		t.issuer = t.subject
		t.publicKey = publicKeyInfo(key)
		t.setExtension(subjectKeyID, node{tag: asn1.OCTET_STRING, content: keyID})
	} else {
		parent, err := x509.ParseCertificate(issuer)
		if err != nil || !parent.IsCA || !key.Equal(parent.PublicKey) {
			return nil, ErrIssuerWrong
		}
		keyID = parent.SubjectKeyId
		t.issuer, ok = parseDER(parent.RawSubject)
		if !ok {
			return nil, ErrIssuerWrong
		}
	}
	t.dropExtension(authorityKeyID)
	if len(keyID) > 0 {
		t.setExtension(authorityKeyID, compose(asn1.SEQUENCE, node{tag: tagged + 0, content: keyID}))
	}
	return t.node().bytes(), nil
}

func (t *tbs) dropExtension(id node) {
	t.extensions = slices.DeleteFunc(t.extensions, func(e node) bool { return e.cursor().take(id.tag).equal(id) })
}

func (t *tbs) setExtension(id, value node) {
	t.dropExtension(id)
	t.extensions = append(t.extensions, compose(asn1.SEQUENCE, id, node{tag: asn1.OCTET_STRING, content: value.bytes()}))
}
