//go:build unix

package main

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"regexp"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/share/vss"
)

// jointBlocks returns the blocks of docs/joint.md from one heading to another.
// Each person has a cache folder of their own.
func jointBlocks(from, to string) []string {
	_, page, _ := strings.Cut(string(must(os.ReadFile("../../docs/joint.md"))), from)
	page, _, _ = strings.Cut(page, to)
	blocks := shellBlocks(page)
	for i := range blocks {
		blocks[i] = strings.Replace(blocks[i], "\n", "\nexport HOME=$PWD XDG_CACHE_HOME=\n", 1)
	}
	return blocks
}

func TestJointKeysLife(t *testing.T) {
	needPrograms(t, "bash", "age", "age-keygen", "jq", "ssh-keygen", "openssl")
	c := newCeremony(t)
	c.follow(jointBlocks("## A key's life", "### Redeal it"))
	c.as("Asker", `test "$(cat backup.txt)" = "the ledger"; test "$(ls march)" = "$(printf 'receipt\nrequest')"`)
	c.wantScalarsAtHome("%s.hss.age", "ann", "bo", "cy")
	redealing := jointBlocks("### Redeal it", "## Signing")
	retiring := redealing[len(redealing)-1]

	// Neither the receipt of another job, whatever its purpose says, nor a missing one costs a share.
	c.as("Asker", `hss joint check -k key.public --purpose "ann.hss.age can be destroyed" -o check --json | jq -r .code > $PHONE/code
		cp check/request $MAIL; cp $PHONE/ann $PHONE/flo`)
	c.as("ann", "hss joint answer --code $(cat $PHONE/code) -i $ME.key $MAIL/request $ME.hss.age > $MAIL/$ME.reply")
	c.as("Asker", "hss joint finish --without bo,cy check $MAIL/*.reply; rm $MAIL/*.reply; cp check/receipt $MAIL")
	for range 2 {
		c.as("ann", "set +e +o pipefail\n"+retiring+"\nrm -f $MAIL/receipt; test -e ann.hss.age")
	}

	c.follow(redealing)
	c.as("cy", "test ! -e cy.hss.age")
	c.wantScalarsAtHome("%s-2.hss.age", "ann", "bo", "flo")

	// The new shares open a file from before the redeal.
	c.as("Asker", "hss joint open -k key-2.public --purpose Again -o again --json backup.age | jq -r .code > $PHONE/code; cp again/request $MAIL")
	for _, holder := range []string{"bo", "flo"} {
		c.as(holder, "hss joint answer --code $(cat $PHONE/code) -i $ME.key $MAIL/request $ME-2.hss.age > $MAIL/$ME.reply")
	}
	c.as("Asker", "hss joint finish again $MAIL/*.reply | cmp - backup.txt; rm $MAIL/*.reply")

	signing := jointBlocks("## Signing", "### Certificates")
	c.follow(signing)
	twoRounds := signing[1:5]
	for _, block := range jointBlocks("### Certificates", "## P-256") {
		for i, part := range strings.Split(block, "# ... two rounds ...\n") {
			if i > 0 {
				c.follow(twoRounds)
			}
			c.as("Asker", part)
		}
	}
	c.as("Asker", "(openssl verify -CAfile root.pem -crl_check -CRLfile root.crl db.pem 2>&1 || true) | grep 'certificate revoked'")
	t.Run("sshd", func(t *testing.T) { wantCertifiedLogin(workdir{t, c.homes["Asker"].dir}) })
}

// wantScalarsAtHome looks for each holder's scalar, and for the key's, in every
// folder but that holder's. It looks inside envelopes, but cannot open age files.
func (c *ceremony) wantScalarsAtHome(pattern string, holders ...string) {
	scalars := map[string][]byte{}
	var parts []*vss.Share
	for _, holder := range holders {
		home := c.homes[holder]
		identities := must(age.ParseIdentities(bytes.NewReader(home.read(holder + ".key"))))
		plain := must(age.Decrypt(bytes.NewReader(home.read(fmt.Sprintf(pattern, holder))), identities...))
		part := must(jointkey.ParseShare(must(io.ReadAll(plain)))).Parts[0]
		scalars[holder], parts = part.Scalar(), append(parts, part)
	}
	key, _, err := parts[0].Commitment().Combine(parts)
	scalars["the key"] = must(key, err)
	folders := map[string]workdir{"the mail": c.mail, "the phone": c.phone}
	for person, home := range c.homes {
		folders[person] = home
	}
	for place, folder := range folders {
		folder.eachFile(func(path string, data []byte) {
			for _, e := range envelope.Find(data) {
				data = append(data, e.Data...)
			}
			for owner, scalar := range scalars {
				for _, form := range []string{string(scalar), hex.EncodeToString(scalar), base64.RawStdEncoding.EncodeToString(scalar[:30])} {
					if owner != place && bytes.Contains(data, []byte(form)) {
						c.Errorf("%s has the scalar of %s", path, owner)
					}
				}
			}
		})
	}
}

// wantCertifiedLogin has a real sshd, with a configuration and a host key of its
// own, serve a port on the loopback interface.
func wantCertifiedLogin(w workdir) {
	const sshd = "/usr/sbin/sshd"
	needPrograms(w.T, sshd, "ssh")
	if _, err := os.Stat("/run/sshd"); err != nil && os.Getuid() == 0 && os.Getenv("CI") == "" {
		w.Skip("as root, sshd needs the folder /run/sshd")
	}
	w.run("ssh-keygen -q -t ed25519 -f host -N", "")
	w.write("known_hosts", append([]byte("test "), w.read("host.pub")...))
	w.write("sshd_config", fmt.Appendf(nil, "HostKey %s\nTrustedUserCAKeys %s\nAuthorizedKeysFile none\nUsePAM no\n"+
		"PasswordAuthentication no\nKbdInteractiveAuthentication no\nPermitUserRC no\nForceCommand echo let in\n",
		w.path("host"), w.path("ca.pub")))
	listener := must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer listener.Close()
	login := func(certificate string) (string, error) {
		var out bytes.Buffer
		client := w.command(fmt.Sprintf("ssh -F none -p %d -i %s -o BatchMode=yes -o IdentitiesOnly=yes -o IdentityAgent=none "+
			"-o KexAlgorithms=curve25519-sha256 -o HostKeyAlias=test -o UserKnownHostsFile=known_hosts %s@127.0.0.1 true",
			listener.Addr().(*net.TCPAddr).Port, certificate, must(user.Current()).Username))
		client.Stdout, client.Stderr = &out, &out
		must(0, client.Start())
		connection := must(listener.AcceptTCP())
		socket := must(connection.File())
		server := exec.Command(sshd, "-i", "-E", w.path("sshd.log"), "-f", w.path("sshd_config"))
		server.Stdin, server.Stdout = socket, socket
		must(0, server.Start())
		_, _ = connection.Close(), socket.Close()
		err := client.Wait()
		_ = server.Wait() // it ends with the connection
		return out.String() + string(w.read("sshd.log")), err
	}
	w.write("drafted", w.read("user"))
	w.write("drafted-cert.pub", w.read("draft.pub"))
	if out, err := login("drafted"); err == nil || !strings.Contains(out, "Permission denied") {
		w.Errorf("with the draft: %v\n%s", err, out)
	}
	if out, err := login("user"); err != nil || !strings.Contains(out, "let in") {
		w.Errorf("with the certificate: %v\n%s", err, out)
	}
}

func TestSigningFromAPipe(t *testing.T) {
	needPrograms(t, "bash", "ssh-keygen", "openssl")
	w := newWorkdir(t)
	recipes := strings.ReplaceAll(strings.Join(jointBlocks("## P-256", "## Limits"), ""), "export HOME=$PWD XDG_CACHE_HOME=\n", "")
	w.run(strictShell, `ssh-keygen -q -t ed25519 -N "" -f user
		openssl req -new -newkey ed25519 -noenc -keyout server.key -subj /CN=server -out server.csr
		for kind in "ec -pkeyopt ec_paramgen_curve:P-256" rsa:2048; do
			rm -rf shares server.pem user-cert.pub
			openssl req -x509 -newkey $kind -noenc -keyout ca.key -subj /CN=root -out root.pem
			signer=$(ssh-keygen -y -f ca.key | ssh-keygen -lf - | cut -d' ' -f2)
			hss split -t 2 -n 2 -o shares ca.key
			rm ca.key
			`+recipes+`
			openssl verify -CAfile root.pem server.pem
			ssh-keygen -Lf user-cert.pub | grep -F "$signer"
		done`)
}

// On a terminal a holder is shown the request before any code is asked for.
func TestJointCodesOnATerminal(t *testing.T) {
	w := newWorkdir(t)
	w.run("hss joint new --for open -t 1 --holders ann,bo -o key")
	flo := must(age.GenerateX25519Identity()).Recipient().String()
	w.write("policy.yaml", []byte("rule: flo\nholders: [{name: flo, key: "+flo+"}]"))
	started := w.run("hss joint redeal -k key/key.public --purpose Heir -p policy.yaml --with ann -o job")
	code := jobCode(started)
	w.onTerminal("hss joint answer --keep kept -o reply job/request key/ann.hss").
		expect("LEAVES", "JOINS", "In short", "NEWLY ENOUGH", "THE KEY ITSELF").
		answer("same message proves nothing", code).
		answer("anywhere else proves nothing", code).
		answer("not the right code", invitation.Code(flo)).
		exit(0)
	w.wantStatus(3, "hss joint finish job reply", "Round 2 has begun")
}

func TestJointOpenedOnlyWhereNamed(t *testing.T) {
	w := newWorkdir(t)
	recipient := strings.TrimSpace(string(w.run("hss joint new --for open -t 1 --holders ann,bo -o key")))
	var file bytes.Buffer
	plain := must(age.Encrypt(&file, must(age.ParseX25519Recipient(recipient))))
	must(io.WriteString(plain, "the ledger\n"))
	must(0, plain.Close())
	w.write("file.age", file.Bytes())
	code := jobCode(w.run("hss joint open -k key/key.public --purpose Audit -o job file.age"))
	w.run("hss joint answer --code " + code + " -o reply job/request key/ann.hss")
	w.onTerminal("hss joint finish job reply").exit(2)
	w.onTerminal("hss joint finish -o - job").expect("the ledger").exit(0)
}

func jobCode(started []byte) string {
	return string(regexp.MustCompile(`Code: +(\S+)`).FindSubmatch(started)[1])
}

// Whoever carries the mail chooses the keys in a request, and so the plugins.
func TestJointPluginsWaitForTheCode(t *testing.T) {
	needPrograms(t, "bash")
	w := newWorkdir(t)
	w.run("hss joint new --for open -t 1 --holders ann,bo -o key")
	w.write("policy.yaml", []byte("rule: flo\nholders: [{name: flo, key: "+plugin.EncodeRecipient("mock", []byte("flo"))+"}]"))
	code := jobCode(w.run("hss joint redeal -k key/key.public --purpose Heir -p policy.yaml --with ann -o job"))
	w.write("age-plugin-mock", []byte("#!/bin/sh\n: > "+w.path("ran")+"\n"))
	w.run(strictShell, `chmod +x age-plugin-mock; PATH=$PWD:$PATH
		answer() { hss joint answer --keep kept --key-code flo=1 --code $1 job/request key/ann.hss || true; }
		answer 00000-00000-00000-00000-00000; test ! -e ran
		answer `+code+`; test -e ran`)
}

// A request cannot be made to show a key's code, so none in one can be taken for it.
func TestJointKeyCodeNeedsNoRequest(t *testing.T) {
	w := newWorkdir(t)
	flo := must(age.GenerateX25519Identity())
	want := invitation.Code(flo.Recipient().String())
	w.write("flo.key", []byte(flo.String()))
	locker := must(age.NewScryptRecipient("secret"))
	locker.SetWorkFactor(1)
	var locked bytes.Buffer
	plain := must(age.Encrypt(&locked, locker))
	must(io.WriteString(plain, flo.String()))
	must(0, plain.Close())
	w.write("flo.age", locked.Bytes())
	w.write("passphrase", []byte("secret"))
	for _, arguments := range []string{"flo.key", "--passphrase-file passphrase flo.age"} {
		if got := jobCode(w.run("hss joint code " + arguments)); got != want {
			t.Errorf("%s has the code %s, want %s", arguments, got, want)
		}
	}
	w.run("hss joint new --for open -t 1 --holders ann,bo -o key")
	w.write("policy.yaml", []byte("rule: flo\nholders: [{name: flo, key: "+flo.Recipient().String()+"}]"))
	code := jobCode(w.run("hss joint redeal -k key/key.public --purpose Heir -p policy.yaml --with ann -o job"))
	said := must(w.command("hss joint answer --json -o unused -i flo.key --keep kept --code " + code + " job/request").CombinedOutput())
	if bytes.Contains(said, []byte(want)) || !bytes.Contains(said, []byte(jobreport.CodeWarning)) {
		t.Errorf("a newcomer is told:\n%s", said)
	}
}
