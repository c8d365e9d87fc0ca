// Custody uses keys that are never in one place. With one, a manager and two
// tellers open a file that the age program encrypted. With another, they sign
// an X.509 root. Then every holder proves that they still have their share. It
// needs age on the PATH:
//
//	go run ./examples/custody
//
// The holders here are values in one process, answer whatever they are asked,
// and wipe little. docs/embedding.md says what a real system must add.
package main

import (
	"bytes"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
	"time"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/share/vss"
)

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer) error {
	backupKey, all, err := makeKey()
	if err != nil {
		return err
	}
	file, err := encrypt(backupKey, "the vault opens at nine")
	if err != nil {
		return err
	}
	text, err := open(backupKey, holders{all[0], all[2], all[4]}, file)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "ann, cy and ed read: %s\n", text)

	// A key that decrypts must not sign as well.
	rootKey, all, err := makeKey()
	if err != nil {
		return err
	}
	root, err := signRoot(rootKey, holders{all[1], all[2], all[3]})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "bo, cy and di signed:\n%s", root)

	if err := checkCustody(rootKey, all); err != nil {
		return err
	}
	fmt.Fprintln(out, "all five still have their shares")
	return nil
}

// encrypt needs only the public key, and the ordinary age program.
func encrypt(key *vss.Commitment, text string) ([]byte, error) {
	public, err := key.ECDHKey()
	if err != nil {
		return nil, err
	}
	recipient, err := plugin.EncodeX25519Recipient(public)
	if err != nil {
		return nil, err
	}
	program := exec.Command("age", "-r", recipient)
	program.Stdin = strings.NewReader(text)
	return program.Output()
}

// open asks the holders about one file. They cannot tell which: to answer once
// is to let the asker open any one file.
func open(key *vss.Commitment, present holders, file []byte) ([]byte, error) {
	public, err := key.ECDHKey()
	if err != nil {
		return nil, err
	}
	agree := func(peer []byte) ([]byte, error) {
		context := []byte(rand.Text())
		parts, err := present.ask(func(share *vss.Share) ([]byte, error) { return share.Agree(context, peer) })
		if err != nil {
			return nil, err
		}
		secret, refused, err := key.SharedSecret(context, peer, parts)
		for _, fault := range refused {
			log.Print("set aside: ", fault)
		}
		return secret, err
	}
	r, err := age.Decrypt(bytes.NewReader(file), identity{public: public, agree: agree})
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func signRoot(key *vss.Commitment, present holders) ([]byte, error) {
	signer, err := key.Signer(present.signing())
	if err != nil {
		return nil, err
	}
	root := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "The bank's root"},
		NotBefore: time.Now(), NotAfter: time.Now().AddDate(10, 0, 0),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	der, err := x509.CreateCertificate(rand.Reader, root, root, signer.Public(), signer)
	if err != nil {
		return nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), nil
}

func checkCustody(key *vss.Commitment, present holders) error {
	challenge := []byte(rand.Text())
	proofs, err := present.ask(func(share *vss.Share) ([]byte, error) { return share.ProveCustody(challenge) })
	if err != nil {
		return err
	}
	for seat := range key.Policy().Holders() {
		if err := key.VerifyCustody(seat, challenge, proofs[seat]); err != nil {
			return err
		}
	}
	return nil
}
