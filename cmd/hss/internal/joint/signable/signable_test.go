package signable

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"fmt"
	"math/big"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	private   = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{1}, 32))
	public    = private.Public().(ed25519.PublicKey)
	throwaway = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{2}, 32))
	start     = time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)
)

func draftSSH(change func(*ssh.Certificate)) []byte {
	signer := must(ssh.NewSignerFromKey(throwaway))
	c := &ssh.Certificate{
		Key: signer.PublicKey(), CertType: ssh.UserCert, KeyId: "id\x1b[2J\n", Serial: 7,
		ValidPrincipals: []string{"ann", "r\u043e\u043et"}, ValidAfter: uint64(start.Unix()), ValidBefore: ssh.CertTimeInfinity,
		Permissions: ssh.Permissions{
			CriticalOptions: map[string]string{"force-command": "ls"}, Extensions: map[string]string{"permit-pty": ""},
		},
	}
	must(0, c.SignCert(rand.Reader, signer))
	change(c)
	return ssh.MarshalAuthorizedKey(c)
}

func template(name string) *x509.Certificate {
	return &x509.Certificate{
		SerialNumber: big.NewInt(0x1234), Subject: pkix.Name{CommonName: name, Organization: []string{"Org"}},
		NotBefore: start, NotAfter: start.AddDate(30, 0, 0), BasicConstraintsValid: true,
	}
}

func draftX509(c *x509.Certificate) []byte {
	return must(x509.CreateCertificate(rand.Reader, c, c, throwaway.Public(), throwaway))
}

func signed(data []byte) []byte { return must(Parse(data, public)).Signed(ed25519.Sign(private, data)) }

// samples has a message of each kind.
func samples() map[Kind][]byte {
	root := template("Root")
	root.IsCA, root.KeyUsage = true, x509.KeyUsageCertSign|x509.KeyUsageCRLSign
	root.PermittedDNSDomains = []string{"example.org"}
	root.ExcludedIPRanges = []*net.IPNet{{IP: net.IP{10, 0, 0, 0}, Mask: net.IPMask{255, 0, 0, 0}}}
	rootDraft := draftX509(root)
	rootData := must(ForDraft(rootDraft, nil, public))
	issuer := signed(rootData)

	// Package x509 passes over the second name, which logs its bearer in to Windows.
	names := "\x30\x32" + "\x82\x0fwww.example.org" + "\x87\x04\xc0\x00\x02\x01" +
		"\xa0\x19\x06\x0a\x2b\x06\x01\x04\x01\x82\x37\x14\x02\x03\xa0\x0b\x0c\x09admin@org"
	leaf := template("www")
	leaf.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}
	leaf.CRLDistributionPoints = []string{"http://example.org/crl"}
	leaf.ExtraExtensions = []pkix.Extension{
		{Id: asn1.ObjectIdentifier{2, 5, 29, 17}, Value: []byte(names)},
		{Id: asn1.ObjectIdentifier{1, 2, 3}, Critical: true, Value: []byte("\xff\x1b")},
	}
	list := must(x509.CreateRevocationList(rand.Reader, &x509.RevocationList{
		Number: big.NewInt(5), ThisUpdate: start, NextUpdate: start.AddDate(0, 1, 0),
		RevokedCertificateEntries: []x509.RevocationListEntry{{SerialNumber: big.NewInt(0x1234), RevocationTime: start, ReasonCode: 1}},
	}, must(x509.ParseCertificate(rootDraft)), throwaway))

	return map[Kind][]byte{
		File:           must(ForFile("git", strings.NewReader("abc"))),
		SSHUser:        must(ForDraft(draftSSH(func(*ssh.Certificate) {}), nil, public)),
		SSHHost:        must(ForDraft(draftSSH(func(c *ssh.Certificate) { c.CertType = ssh.HostCert }), nil, public)),
		Root:           rootData,
		Certificate:    must(ForDraft(draftX509(leaf), issuer, public)),
		RevocationList: must(ForDraft(list, issuer, public)),
	}
}

func textOf(m *Message) string { return fmt.Sprint(m.Kind, []shown.Field(m.Fields)) }

func TestShown(t *testing.T) {
	wanted := map[Kind][]string{
		File: {`"git"`, "ddaf35a193617abacc417349ae204131"}, // FIPS 180's hash of "abc"
		SSHUser: {
			`Principals "ann", "r\u043e\u043et"`, "2030-01-02 03:04:05", "FOR EVER", `"force-command" = "ls"`,
			`"permit-pty"`, `"id\x1b[2J\n"`, "Serial 7",
		},
		Root: {
			`(CN "Root")`, `(O "Org")`, "2060-01-02", "AN AUTHORITY", "keyCertSign, cRLSign",
			`permitted (DNS "example.org")`, "excluded (IP 10.0.0.0/255.0.0.0)", "the joint key itself",
		},
		Certificate: {
			`DNS "www.example.org"`, "IP 192.0.2.1", "userPrincipalName", `"admin@org"`, "serverAuth", "not an authority",
			"UNKNOWN extension 1.2.3 (critical) bytes ff1b", `URI "http://example.org/crl"`, "Serial 0x1234",
		},
		RevocationList: {"0x1234, since 2030-01-02", "keyCompromise", "2030-02-02", "List number 0x5"},
	}
	for kind, data := range samples() {
		m := must(Parse(data, public))
		for _, text := range append(wanted[kind], string(kind)) {
			if !strings.Contains(textOf(m), text) {
				t.Errorf("%q is not shown in %s", text, textOf(m))
			}
		}
	}
}

func TestIssuedChainVerifies(t *testing.T) {
	all := samples()
	root := must(x509.ParseCertificate(fromPEM(signed(all[Root]))))
	leaf := must(x509.ParseCertificate(fromPEM(signed(all[Certificate]))))
	list := must(x509.ParseRevocationList(fromPEM(signed(all[RevocationList]))))
	if err := errors.Join(root.CheckSignatureFrom(root), leaf.CheckSignatureFrom(root), list.CheckSignatureFrom(root)); err != nil {
		t.Error(err)
	}
	if !bytes.Equal(leaf.RawIssuer, root.RawSubject) || !bytes.Equal(leaf.AuthorityKeyId, root.SubjectKeyId) {
		t.Error("the certificate does not name its issuer")
	}
}

// Nothing unshown is signed: a change to any byte is refused, or shows. The
// exception is which of ASN.1's types holds a value, such as a kind of string.
func TestEveryByteShows(t *testing.T) {
	for kind, data := range samples() {
		before := textOf(must(Parse(data, public)))
		for i := range data {
			for _, bit := range []byte{0x01, 0x08, 0x80} {
				changed := bytes.Clone(data)
				changed[i] ^= bit
				m, err := Parse(changed, public)
				isSequenceToSet := data[i]|1 == 0x31 && bit == 1
				if err == nil && textOf(m) == before && !isSequenceToSet {
					t.Errorf("%s: a change to byte %d, %#x, by %#x does not show", kind, i, data[i], bit)
				}
			}
		}
		for _, changed := range [][]byte{append(bytes.Clone(data), 0), data[:len(data)-1], slices.Concat(data, data)} {
			if _, err := Parse(changed, public); err == nil {
				t.Errorf("%s passes with %d bytes for %d", kind, len(changed), len(data))
			}
		}
	}
}

func TestGist(t *testing.T) {
	draft := draftSSH(func(c *ssh.Certificate) {
		c.ValidPrincipals, c.ValidBefore = []string{"root"}, ssh.CertTimeInfinity
		c.KeyId = strings.Repeat(" ", 500) + `Principals: "ann"`
	})
	want := shown.Fields{{Name: "Principals", Value: `"root"`}, {Name: "Valid until", Value: "FOR EVER"}}
	if got := must(Parse(must(ForDraft(draft, nil, public)), public)).Gist; !slices.Equal(got[1:], want) { // after the key
		t.Errorf("got\n%v", got)
	}
	root := signed(samples()[Root])
	for _, isCA := range []bool{false, true} {
		c := template("db")
		c.IsCA, c.BasicConstraintsValid, c.KeyUsage, c.DNSNames = isCA, true, 0, []string{"bank.example"}
		gist := must(Parse(must(ForDraft(draftX509(c), root, public)), public)).Gist
		if slices.Contains(gist, shown.Field{Name: "Authority", Value: "no"}) == isCA || !strings.Contains(gist.String(), "bank.example") {
			t.Errorf("an authority: %v, and the gist is\n%v", isCA, gist)
		}
	}
}

func TestRefused(t *testing.T) {
	all := samples()
	certificate, _ := parseDER(all[Certificate])
	uniqueID := slices.Insert(slices.Clone(certificate.children), 7, node{tag: tagged + 1, content: []byte{0, 1}})
	request := must(x509.ParseCertificateRequest(must(x509.CreateCertificateRequest(rand.Reader, &x509.CertificateRequest{}, throwaway))))
	for name, data := range map[string][]byte{
		"nothing":      nil,
		"a unique ID":  compose(certificate.tag, uniqueID...).bytes(),
		"a CSR":        request.RawTBSCertificateRequest,
		"a handshake":  []byte(strings.Repeat(" ", 64) + "TLS 1.3, server CertificateVerify\x00"),
		"no namespace": must(ForFile("", strings.NewReader(""))),
		"a login whose session is named as a certificate": append(ssh.Marshal(struct{ Session string }{ssh.CertAlgoED25519v01}),
			"\x32\x00\x00\x00\x04root"...),
	} {
		if _, err := Parse(data, public); err == nil {
			t.Errorf("%s passes", name)
		}
	}
	if _, err := Parse(all[SSHUser], throwaway.Public().(ed25519.PublicKey)); err == nil {
		t.Error("a certificate with another signer passes")
	}
	for name, change := range map[string]func(*ssh.Certificate){
		"no principal":    func(c *ssh.Certificate) { c.ValidPrincipals = nil },
		"empty principal": func(c *ssh.Certificate) { c.ValidPrincipals = []string{""} },
		"reserved bytes":  func(c *ssh.Certificate) { c.Reserved = []byte("x") },
		"a padded key ID": func(c *ssh.Certificate) { c.KeyId = strings.Repeat(" ", 24000) },
		"many principals": func(c *ssh.Certificate) { c.ValidPrincipals = slices.Repeat([]string{"nobody"}, 200) },
		"a third type":    func(c *ssh.Certificate) { c.CertType = 3 },
	} {
		if _, err := ForDraft(draftSSH(change), nil, public); err == nil {
			t.Errorf("%s passes", name)
		}
	}
	leaf := draftX509(template("leaf"))
	if _, err := ForDraft(leaf, nil, public); !errors.Is(err, ErrIssuerNeeded) {
		t.Errorf("a leaf as a root: %v", err)
	}
	if _, err := ForDraft(leaf, signed(all[Root]), throwaway.Public().(ed25519.PublicKey)); !errors.Is(err, ErrIssuerWrong) {
		t.Errorf("another key's root: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range samples() {
		f.Add(data)
		f.Add(signed(data))
		f.Add(fromPEM(signed(data)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = ForDraft(data, nil, public)
		m, err := Parse(data, public)
		if err != nil {
			return
		}
		if strings.ContainsFunc(textOf(m), func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Errorf("%q is not printable ASCII", textOf(m))
		}
		if m.Kind != File && m.Kind != SSHUser && m.Kind != SSHHost && !bytes.Contains(fromPEM(signed(data)), data) {
			t.Error("the result does not hold what was signed")
		}
	})
}
