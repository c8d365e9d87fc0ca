package gather

import (
	"bytes"
	"regexp"
	"slices"
	"sync"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

// A signature recognises a kind of file by its start.
type signature struct {
	kind   Kind
	shows  test
	why    string // if empty, package share says enough
	advice problem.Advice
}

// A test is given a file's start, as it is and in lower case.
type test func(head, lower []byte) bool

// magic tests for one of several byte strings at an offset.
func magic(offset int, marks ...string) test {
	return func(head, _ []byte) bool {
		rest := head[min(offset, len(head)):]
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(rest, []byte(mark)) })
	}
}

// words tests for a pattern in lower case. Every match has the literal part,
// which is far quicker to look for.
func words(literal, pattern string) test {
	compiled := regexp.MustCompile(pattern)
	return func(_, lower []byte) bool { return bytes.Contains(lower, []byte(literal)) && compiled.Match(lower) }
}

// isPKCS8 tests for a key in binary (DER): a sequence that starts with version 0
// and an algorithm, or with the algorithm PBES2.
func isPKCS8(head, _ []byte) bool {
	start := head[:min(len(head), 20)]
	plain := bytes.Contains(start[:min(len(start), 8)], []byte("\x02\x01\x00\x30"))
	encrypted := bytes.Contains(start, []byte("\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0d"))
	return bytes.HasPrefix(start, []byte{0x30}) && (plain || encrypted)
}

// isPGPMessage tests for a packet with a session key (RFC 9580, sections 5.1 and 5.3): a tag, a length and a version.
func isPGPMessage(head, _ []byte) bool {
	const shortest = 48
	return len(head) >= shortest && (magic(0, "\x8c\x0d\x04", "\xc3\x0d\x04", "\x84\x5e\x03", "\xc1\x5e\x03")(head, nil) ||
		head[0] == 0x85 && head[1] <= 2 && head[3] == 3)
}

// signatures is all that the command knows of files that are no shares, beyond
// the short list of package share. The first that matches counts.
var signatures = sync.OnceValue(func() []signature {
	const (
		unpack   = "; unpack it, and give the shares"
		public   = ", which opens nothing; give the share files, and the private key if they are encrypted"
		foreign  = "; only a tool for that format can combine it, and then hss can split the secret anew"
		pgp      = "it is encrypted with PGP, which hss does not read; decrypt it first"
		sskr     = "it is an SSKR share" + foreign
		bech32   = `[02-9ac-hj-np-z]`
		noAdvice = problem.NoAdvice
	)
	return []signature{
		{UnreadArchive, magic(257, "ustar"), "it is a tar archive" + unpack, noAdvice},
		{UnreadArchive, magic(0, "7z\xbc\xaf\x27\x1c"), "it is a 7z archive" + unpack, noAdvice},
		{UnreadArchive, magic(0, "Rar!\x1a\x07"), "it is a RAR archive" + unpack, noAdvice},
		{UnreadArchive, magic(0, "MSCF\x00\x00"), "it is a Windows cabinet" + unpack, noAdvice},
		{UnreadArchive, magic(0, "\x1f\x8b\x08"), "it is compressed with gzip" + unpack, noAdvice},
		{UnreadArchive, magic(4, "1AY&SY"), "it is compressed with bzip2" + unpack, noAdvice},
		{UnreadArchive, magic(0, "\xfd7zXZ\x00"), "it is compressed with xz" + unpack, noAdvice},
		{UnreadArchive, magic(0, "\x28\xb5\x2f\xfd"), "it is compressed with zstd" + unpack, noAdvice},
		{UnreadArchive, magic(0, "\x04\x22\x4d\x18"), "it is compressed with LZ4" + unpack, noAdvice},
		{UnreadArchive, magic(0, "\x78\x9f\x3e\x22"), "it is Outlook's winmail.dat" + unpack, noAdvice},

		{RecoveryPage, words("<title>", `(?s)\A.{0,300}<html.*<title>recover a secret</title>`),
			"it is hss's recovery page, and no share", noAdvice},
		{KitReadme, words("this is the kit of", `\Athis is the kit of .*\s+it holds one share`),
			"it is the instructions of a holder's kit, and no share", noAdvice},

		{UnusableKey, words("putty-", `putty-user-key-file-\d`), "it is a private key in PuTTY's format, " +
			"which age does not read; to use it as an identity, have PuTTYgen export it as an OpenSSH key", noAdvice},
		{UnusableKey, words("private", `begin\W*encrypted\W*private\W*key`),
			"it is a private key in PKCS #8 format under a passphrase, which age does not read", problem.ConvertKey},
		{UnusableKey, isPKCS8, "it is a private key in binary PKCS #8 format, which age does not read; " +
			"to use it as an identity, save it as PEM with no passphrase", noAdvice},
		{UnusableKey, words("private", `begin\W*(ec|dsa|pgp)\W*private\W*key`), "", noAdvice},
		{PrivateKey, words("private", `begin\W*(openssh|rsa|)\W*private\W*key`), "", noAdvice},
		{PrivateKey, words("age-", `age-secret-key-(pq-)?1|age-plugin-[a-z0-9-]+-1`), "", noAdvice},

		{PublicKey, words("age1", `\A\s*(#.*\s+)*(public key: )?age1[a-z0-9]{50}`),
			"it is an age recipient, a public key" + public, noAdvice},
		{PublicKey, words(" aaaa", `\A\s*(#.*\s+)*(ssh|ecdsa|sk)-\S+ aaaa`), "it is an SSH public key" + public, noAdvice},
		{PublicKey, words("begin ", `begin (\w+ )?public key`), "it is a public key" + public, noAdvice},
		{PublicKey, words("begin ", `begin certificate`), "it is a certificate" + public, noAdvice},

		{ForeignCipher, words("begin pgp", `begin pgp message`), pgp, noAdvice},
		{ForeignCipher, isPGPMessage, pgp, noAdvice},
		{ForeignCipher, magic(0, "Salted__", "U2FsdGVkX1"),
			"it is encrypted with OpenSSL, which hss does not read; decrypt it first", noAdvice},

		{ForeignShare, words("sskr/", `ur:(crypto-)?sskr/`), sskr, noAdvice},
		{ForeignShare, words("tuna", `tuna\W+(\d+\W+)?(acid\W+(\d+\W+)?epic|next\W+(\d+\W+)?keep)`), sskr, noAdvice},
		{ForeignShare, words("ms1", `\bms1[02-9]([\s-]*`+bech32+`){44}`), "it is a codex32 share" + foreign, noAdvice},

		{Document, magic(0, "\xd0\xcf\x11\xe0"), "it is an Outlook message or an Office document; " +
			"save a message as .eml, or its attachments, and a document as plain text or PDF", noAdvice},
		{Document, magic(0, `{\rtf`), "it is in rich text format, and has no share in its text", noAdvice},
		{Document, words("begin:v", `\A\s*begin:v(card|calendar)`), "it is a contact or a calendar entry", noAdvice},
	}
})
