package keyfile

import (
	"errors"
	"testing"

	"filippo.io/age"
	"filippo.io/age/plugin"
)

func TestPublicKey(t *testing.T) {
	own, _ := age.GenerateX25519Identity()
	hybrid, _ := age.GenerateHybridIdentity()
	token, ofToken := plugin.EncodeIdentity("mock", []byte("slot")), plugin.EncodeRecipient("mock", []byte("key"))
	for i, c := range []struct {
		file, want string
		err        error
	}{
		{file: "# public key: " + ofToken + "\r\n" + own.String() + "\r\n", want: own.Recipient().String()},
		{file: own.Recipient().String(), want: own.Recipient().String()},
		{file: hybrid.String(), want: hybrid.Recipient().String()},
		{file: "#    Recipient: " + ofToken + "\n" + token, want: ofToken},
		{file: ofToken, want: ofToken},
		{file: token, err: ErrNoPublicKey},
		{file: own.String() + "\n" + hybrid.String(), err: ErrNotOneKey},
		{file: "Dear Flo,\n" + ofToken, err: ErrNotOneKey},
		{file: "", err: ErrNotOneKey},
	} {
		if got, err := PublicKey([]byte(c.file)); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("file %d: got %q, %v", i, got, err)
		}
	}
}
