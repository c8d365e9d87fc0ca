package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestWithAgeAndOpenSSL(t *testing.T) {
	for _, program := range []string{"age", "openssl"} {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
			t.Skip(program, "is not installed")
		}
	}
	var out strings.Builder
	must(0, run(&out))
	if !strings.Contains(out.String(), "read: the vault opens at nine") {
		t.Errorf("the file is not read:\n%s", &out)
	}
	root := filepath.Join(t.TempDir(), "root.pem")
	must(0, os.WriteFile(root, []byte(out.String()), 0o600))
	if said, err := exec.Command("openssl", "verify", "-check_ss_sig", "-CAfile", root, root).CombinedOutput(); err != nil {
		t.Errorf("openssl refuses the root: %s", said)
	}
}

func TestOnlyAQuorumWillDo(t *testing.T) {
	key, all, err := makeKey()
	ours := must(age.ParseX25519Recipient(must(plugin.EncodeX25519Recipient(must(must(key, err).ECDHKey())))))
	var file bytes.Buffer
	must(0, must(age.Encrypt(&file, must(age.GenerateX25519Identity()).Recipient(), ours)).Close())
	must(open(key, all[1:], file.Bytes()))
	must(signRoot(key, all[1:]))

	tellers := all[2:]
	_, errOpen := open(key, tellers, file.Bytes())
	_, errSign := signRoot(key, tellers)
	for _, err := range []error{errOpen, errSign} {
		if _, short := errors.AsType[*scheme.QuorumError](err); !short {
			t.Errorf("three tellers: %v", err)
		}
	}
	if err := checkCustody(key, all[:4]); !errors.Is(err, vss.ErrMissing) {
		t.Errorf("an absent holder: %v", err)
	}
}
