package agekeys

import (
	"crypto/fips140"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"filippo.io/age/plugin"
	"filippo.io/age/tag"
	"golang.org/x/crypto/ssh"
)

var errSeveralKeys = errors.New("it is several keys; give one, since a share is encrypted to only one")

// ParseRecipient reads an age recipient or an SSH public key. The id is the
// same for any two spellings of one key. Check [Available] before encrypting.
func ParseRecipient(text string, ui *plugin.ClientUI) (r age.Recipient, id string, err error) {
	text = strings.TrimSpace(text)
	isPrivate := strings.Contains(text, "PRIVATE KEY") ||
		strings.Contains(text, "AGE-SECRET-KEY-") || strings.Contains(text, "AGE-PLUGIN-")
	switch {
	case isPrivate:
		return nil, "", errors.New("it is a private key, which only its holder should have; give the public one")
	case namesPGPKey(text):
		return nil, "", errPGPRecipient
	case countKeys(text) > 1:
		return nil, "", errSeveralKeys
	}
	if ui == nil {
		ui = new(plugin.ClientUI)
	}
	// Reading a public key protects nothing, and a policy must be readable in
	// strict FIPS mode, where a sound key would otherwise be called mistyped.
	fips140.WithoutEnforcement(func() { r, id, err = parseOne(text, ui) })
	return r, id, err
}

func parseOne(text string, ui *plugin.ClientUI) (r age.Recipient, id string, err error) {
	if key, _, _, rest, err := ssh.ParseAuthorizedKey([]byte(text)); err == nil {
		if len(rest) > 0 {
			return nil, "", errSeveralKeys
		}
		id = string(ssh.MarshalAuthorizedKey(key))
		r, err = agessh.ParseRecipient(id)
		if err != nil {
			return nil, "", fmt.Errorf("age cannot use this %s key; "+
				"give an ssh-ed25519 key, or an ssh-rsa key of at least 2048 bits", key.Type())
		}
		return r, id, nil
	}
	switch prefix := text[:strings.LastIndexByte(text, '1')+1]; {
	case prefix == "age1":
		r, err = age.ParseX25519Recipient(text)
	case prefix == "age1pq1":
		r, err = age.ParseHybridRecipient(text)
	case prefix == "age1tag1" || prefix == "age1tagpq1":
		r, err = tag.ParseRecipient(text)
	case strings.HasPrefix(prefix, "age1"):
		r, err = plugin.NewRecipient(text, ui)
	default:
		return nil, "", errors.New("it is not a public key; " +
			"give an age recipient (age1…) or an SSH public key (ssh-ed25519 …)")
	}
	if err != nil {
		return nil, "", errors.New("it is mistyped or cut short; copy it again")
	}
	return r, text, nil
}

// keyLike matches the body of an SSH key, or an age recipient, even a mistyped one.
// Its group captures a short word, which is a key only if it parses as a plugin's.
var keyLike = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`AAAA[A-Za-z0-9+/]{28,}|(?i:age1[a-z0-9]{20,})|(age1[a-z0-9+._-]*[a-z0-9])`)
})

// HasPublicKey reports whether text holds an age recipient or an SSH public key, sound or not.
func HasPublicKey(text string) bool { return countKeys(text) > 0 }

// countKeys looks everywhere in text, since SSH would take a second key for a
// comment, for options, or for a line to skip.
func countKeys(text string) (n int) {
	for _, match := range keyLike().FindAllStringSubmatch(text, -1) {
		_, _, err := plugin.ParseRecipient(match[1])
		if match[1] == "" || err == nil {
			n++
		}
	}
	return n
}
