package transport

import (
	"bytes"
	"crypto/ed25519"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"html"
	"io"
	"maps"
	"math/rand/v2"
	"mime/quotedprintable"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"unicode/utf16"

	"filippo.io/age"
	"filippo.io/age/armor"
	"golang.org/x/crypto/ssh"
	"golang.org/x/text/encoding/charmap"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/share"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A cargo is something to send, and a strict reader that takes only it.
type cargo struct {
	name, data string
	arrived    func([]byte) bool
}

func isShare(want []byte) func([]byte) bool {
	return func(data []byte) bool {
		readers := share.Open("x", bytes.NewReader(data))
		var got bytes.Buffer
		return len(readers) == 1 && readers[0].WriteBinary(&got) == nil && (want == nil || bytes.Equal(got.Bytes(), want))
	}
}

func vector(name string) []byte { return must(os.ReadFile("../../../../share/testdata/" + name)) }

func cargoes(t *testing.T) []cargo {
	cryptotest.SetGlobalRandom(t, 1)
	binaryShare := vector("v1/good/example/ann.hss")
	identity := must(age.GenerateX25519Identity())
	var armored bytes.Buffer
	outer := armor.NewWriter(&armored)
	inner := must(age.Encrypt(outer, identity.Recipient()))
	must(inner.Write(binaryShare))
	must(0, inner.Close())
	must(0, outer.Close())
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	return []cargo{
		{"text share", string(vector("repair/ann.hss.txt")), isShare(binaryShare)},
		{"armored share", armored.String(), func(data []byte) bool {
			plain, err := age.Decrypt(armor.NewReader(bytes.NewReader(data)), identity)
			if err != nil {
				return false
			}
			got, err := io.ReadAll(plain)
			return err == nil && bytes.Equal(got, binaryShare)
		}},
		{"identity", "# public key: " + identity.Recipient().String() + "\n" + identity.String() + "\n", func(data []byte) bool {
			ids, err := age.ParseIdentities(bytes.NewReader(data))
			return err == nil && fmt.Sprint(ids[0]) == identity.String()
		}},
		{"SSH key", string(pem.EncodeToMemory(must(ssh.MarshalPrivateKey(key, "")))), func(data []byte) bool {
			got, err := ssh.ParseRawPrivateKey(data)
			return err == nil && key.Equal(*got.(*ed25519.PrivateKey))
		}},
	}
}

func wrapped(s string, width int, end string) (out string) {
	for row := range slices.Chunk([]byte(s), width) {
		out += string(row) + end
	}
	return out
}

func inBase64(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }

func inUTF16(s string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

// transports are made with the standard library's encoders where it has one.
var transports = map[string]func(string) string{
	"JSON": func(s string) string { return string(must(json.Marshal(map[string]string{"a": "b", "value": s}))) },
	"JSON of .NET and PHP": func(s string) string {
		return replacing("+", `\u002B`, "/", `\/`)(string(must(json.Marshal(s))))
	},
	"HTML": func(s string) string {
		s = replacing("\n", "<br/>\n", " ", "&nbsp;", "+", "&#43;", "/", "&#x2F;", "=", "&equals;")(html.EscapeString(s))
		return `<!DOCTYPE html><html><body><p class="x">` + s + "</p></body></html>"
	},
	"URL": url.QueryEscape,
	"quoted-printable": func(s string) string {
		var b bytes.Buffer
		w := quotedprintable.NewWriter(&b)
		w.Binary = true
		must(w.Write([]byte(s)))
		must(0, w.Close())
		return "Content-Transfer-Encoding: quoted-printable\r\n\r\n" + b.String()
	},
	"colours": func(s string) string {
		return "\x1b]0;a title\a" + regexp.MustCompile(`[0-9A-Z]{4}`).ReplaceAllString(s, "\x1b[1;31m$0\x1b(B\x1b[m")
	},
	"base64":          inBase64,
	"base64 for URLs": func(s string) string { return "SHARE=" + base64.RawURLEncoding.EncodeToString([]byte(s)) + "\n" },
	"an attachment": func(s string) string {
		return "Content-Transfer-Encoding: base64\r\n\r\n" + wrapped(inBase64(s), 76, "\r\n") + "\r\n--boundary--\r\n"
	},
	"UTF-16":   func(s string) string { return inUTF16("\ufeff"+s, binary.LittleEndian) },
	"UTF-16BE": func(s string) string { return inUTF16(s, binary.BigEndian) },
	"UTF-32": func(s string) string {
		return string(must(binary.Append(nil, binary.LittleEndian, []rune("\ufeff"+s))))
	},
	"spaces": replacing("\n", " "),
	"a reply": func(s string) string {
		return "Ann wrote:\r\n> " + replacing("\n", "\r\n> ", "-----", "—–-")(s) + "\r\nThanks, Bo\r\n"
	},
}

func arrives(data string, arrived func([]byte) bool) (Reading, bool) {
	if arrived([]byte(data)) {
		return Reading{}, true
	}
	for r := range Readings([]byte(data)) {
		if arrived(r.Data) {
			return r, true
		}
	}
	return Reading{}, false
}

func TestOneAndTwoLayers(t *testing.T) {
	for _, c := range cargoes(t) {
		for first, inner := range transports {
			if _, ok := arrives(inner(c.data), c.arrived); !ok {
				t.Errorf("%s through %s", c.name, first)
			}
			for second, outer := range transports {
				// Only encodings of bytes can carry what is no longer UTF-8.
				carriesBytes := strings.Contains("base64 for URLs, an attachment, quoted-printable", second)
				changesRows := second == "spaces" || second == "a reply"
				if strings.HasPrefix(first, "UTF") && !carriesBytes || first == "quoted-printable" && changesRows ||
					first == "colours" && second == first {
					continue
				}
				if _, ok := arrives(outer(inner(c.data)), c.arrived); !ok {
					t.Errorf("%s through %s and %s", c.name, first, second)
				}
			}
		}
	}
}

func TestFiveLayers(t *testing.T) {
	c := cargoes(t)[1]
	data := c.data
	for _, name := range []string{"colours", "JSON", "base64", "UTF-16"} {
		data = transports[name](data)
	}
	if got, _ := arrives(data, c.arrived); got.depth != 5 || !got.FromBase64 {
		t.Errorf("got %v", got)
	}
}

func TestBinarySharesInBase64(t *testing.T) {
	ann, cy := vector("v1/good/example/ann.hss"), vector("v1/good/example/cy.hss")
	noise := make([]byte, 300)
	must(rand.NewChaCha8([32]byte{}).Read(noise))
	secret := fmt.Sprintf("kind: Secret\nsum: %s\ndata:\n  ann: %s\n  cy: |\n%sname: x\n",
		inBase64(string(noise)), inBase64(string(ann)), wrapped(inBase64(string(cy)), 60, "\n    "))
	if _, ok := arrives(secret, func(data []byte) bool { return bytes.Equal(data, slices.Concat(ann, cy)) }); !ok {
		t.Error("two shares among other fields")
	}
	for n := 100; n < len(ann); n++ {
		for _, width := range []int{64, 76, 1000} {
			if got := FromBase64([]byte(wrapped(inBase64(string(ann[:n])), width, "\n"))); !bytes.Equal(got, ann[:n]) {
				t.Errorf("%d bytes in rows of %d", n, width)
			}
		}
	}
}

func TestScanners(t *testing.T) {
	for _, keys := range []string{german, french, russian} {
		list := []rune(keys)
		slices.Sort(list)
		if len(list) != len(american) || len(slices.Compact(list)) != len(american) {
			t.Errorf("%s has not one character for each key", keys)
		}
	}
	inGerman, inFrench := string(must(os.ReadFile("testdata/scanner-german.txt"))), string(must(os.ReadFile("testdata/scanner-french.txt")))
	inRussian := replacing(strings.Split(
		": Ж A Ф B И C С D В E У F А G П H Р I Ш J О K Л L Д M Ь N Т O Щ P З Q Й R К S Ы T Е U Г V М W Ц X Ч Y Н Z Я", " ")...)
	code := strings.Join(regexp.MustCompile(`(?m)^\d{3}:.*`).FindAllString(string(vector("repair/ann.hss.txt")), -1), "\n")
	code = replacing(" ", "", "\n", " ")(code)
	for name, data := range map[string]string{
		"German":            inGerman,
		"French":            inFrench,
		"Russian":           inRussian(code),
		"French, in UTF-16": transports["UTF-16"](inFrench),
		"French, in ANSI":   must(charmap.Windows1252.NewEncoder().String(inFrench)),
		"Russian, in ANSI":  must(charmap.Windows1251.NewEncoder().String(inRussian(code))),
	} {
		if got, ok := arrives(data, isShare(nil)); !ok || got.depth == 0 {
			t.Errorf("%s: %v, %v", name, got, ok)
		}
	}

	// Keys and armor have small letters and punctuation too.
	typedInGerman := replacing("+a", "à", "+E", "È", "+", "`", "-", "ß", "/", "-", "=", "´", "y", "z", "z", "y", "Y", "Z", "Z", "Y", ":", "Ö")
	typedInFrench := replacing(strings.Split(`1 & 2 é 3 " 4 ' 5 ( 6 - 7 è 8 _ 9 ç 0 à - ) / ! : M `+
		`a q q a z w w z m , A Q Q A Z W W Z M ?`, " ")...)
	for _, c := range cargoes(t)[1:] {
		for i, typed := range []func(string) string{typedInGerman, typedInFrench} {
			if _, ok := arrives(typed(c.data), c.arrived); !ok {
				t.Errorf("%s in layout %d", c.name, i)
			}
		}
	}
}

func TestKeysAmongOtherText(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	own, hybrid := must(age.GenerateX25519Identity()).String(), must(age.GenerateHybridIdentity()).String()
	const plugin = "AGE-PLUGIN-YUBIKEY-1QQQQQQQ"
	text := "Use age-plugin-yubikey.\nexport KEY=\"" + strings.ToLower(own) + "\"\n> " + hybrid[:70] + "\n> " + hybrid[70:] + ", or " + plugin
	if got, want := string(ageKeysIn([]byte(text))), own+"\n"+hybrid+"\n"+plugin+"\n"; got != want {
		t.Errorf("got %q", got)
	}
	locked := pem.EncodeToMemory(&pem.Block{
		Type: "RSA PRIVATE KEY", Bytes: make([]byte, 200),
		Headers: map[string]string{"Proc-Type": "4,ENCRYPTED", "DEK-Info": "AES-128-CBC," + strings.Repeat("AB", 16)},
	})
	if got := armorIn([]byte("key: " + transports["spaces"](string(locked)))); !bytes.Equal(got, locked) {
		t.Errorf("got %s", got)
	}
}

func TestExplain(t *testing.T) {
	c := cargoes(t)
	binaryShare := vector("v1/good/example/ann.hss")
	text, armored, identity := c[0].data, c[1].data, c[2].data
	code := strings.Repeat("001Ñ"+strings.Repeat("V7CZ", 10)+" ", 3)
	for data, want := range map[string]string{
		transports["UTF-16"](string(bytes.Runes(binaryShare))): "saved as text",
		identity[:100] + "*****":                               "masked",
		strings.ToLower(armored):                               "one case",
		strings.ToUpper(armored):                               "one case",
		transports["JSON"](armored[:200]):                      "no END line",
		"key: " + identity[:len(identity)-9]:                   "identity that is cut short",
		code:                                                   "US layout",
		hex.EncodeToString(binaryShare):                        "hexadecimal",
		string(binaryShare[:100]):                              "",
		text:                                                   "",
		armored:                                                "",
		identity:                                               "",
		"correct horse battery staple":                         "",
	} {
		if got := Explain([]byte(data)); !strings.Contains(fmt.Sprint(got), want) || want == "" && got != nil {
			t.Errorf("%.30q: got %q, want %q", data, got, want)
		}
	}
}

func TestSideFiles(t *testing.T) {
	for _, path := range []string{
		"ann.hss:Zone.Identifier", "ann.hss\uf03aZone.Identifier", "ann.hss:Zone.Identifier:$DATA", "a/._ann.hss", "Thumbs.db",
		`x\Desktop.ini`, "__MACOSX/shares/ann.hss", "shares/.DS_Store", "ann.hss:com.apple.quarantine", ".Trash-1000/files/a",
	} {
		if !IsSideFile(path) {
			t.Errorf("%q is one", path)
		}
	}
	for _, path := range []string{"", ".", "../ann.hss", "./_ann.hss", "thumbs.db.hss", "user:42.hss", "desktop/ann.hss.txt"} {
		if IsSideFile(path) {
			t.Errorf("%q is none", path)
		}
	}
}

func TestReadingsAreWiped(t *testing.T) {
	data := []byte(inBase64(transports["JSON"](cargoes(t)[2].data)))
	for _, stop := range []int{1, 2, maxReadings} {
		var kept [][]byte
		for r := range Readings(data) {
			if strings.Contains(fmt.Sprintf("%v %s %#v", r, r, r), "AGE") {
				t.Error("a Reading prints its data")
			}
			kept = append(kept, r.Data)
			if len(kept) == stop {
				break
			}
		}
		if left := slices.Concat(kept...); len(left) == 0 || bytes.Count(left, []byte{0}) != len(left) {
			t.Errorf("after %d, something is left", stop)
		}
	}
	for range Readings(bytes.Repeat([]byte(`\n`), MaxInput/2+1)) {
		t.Error("an input past the limit has a reading")
	}
}

func BenchmarkHostile(b *testing.B) {
	for _, pattern := range []string{`\\\\&amp;amp;=3D3D%2525é` + "\x1b[m Ö Ж BEGIN PRIVATE KEY AGE-SECRET-KEY-", "<", "\x1b]", "= ", "A"} {
		data := bytes.Repeat([]byte(pattern), 1<<20/len(pattern))
		b.Run(fmt.Sprintf("%.4q", pattern), func(b *testing.B) {
			for b.Loop() {
				for range Readings(data) {
				}
			}
		})
	}
}

func FuzzReadings(f *testing.F) {
	for _, transport := range transports {
		f.Add([]byte(transport("001: V7CZ+é/Ö\nAGE-SECRET-KEY-1QQ\n-----BEGIN RSA PRIVATE KEY-----\nAAAA\n-----END RSA PRIVATE KEY-----")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		seen := map[string]bool{string(data): true}
		for r := range Readings(data) {
			if seen[string(r.Data)] || len(seen) > maxReadings || r.depth == 0 || len(r.Data) > 32*len(data) {
				t.Fatalf("a reading is repeated or too much: %v", r)
			}
			seen[string(r.Data)] = true
		}
		_ = Explain(data)
		if !bytes.Equal(data, before) {
			t.Fatal("the input has changed")
		}
	})
}

func TestSextets(t *testing.T) {
	const alphabets = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/-_"
	for c := range 256 {
		if isSextet(byte(c)) != (strings.IndexByte(alphabets, byte(c)) >= 0) {
			t.Errorf("byte %#x", c)
		}
	}
}

// Whatever the full search finds under one or two layers, a glance must see a sign of.
func TestGlance(t *testing.T) {
	names := slices.Sorted(maps.Keys(transports))
	random := rand.New(rand.NewPCG(1, 2))
	hasLine := func(data []byte) bool {
		err := share.Open("x", bytes.NewReader(data))[0].Err()
		return err == nil || errors.As(err, new(*share.LineError))
	}
	hasArmor := func(data []byte) bool {
		return agekeys.Armored(data) != nil || bytes.HasPrefix(data, []byte("age-encryption.org/"))
	}
	for i, c := range cargoes(t)[:2] {
		shows := []func([]byte) bool{hasLine, hasArmor}[i]
		for range 200 {
			data, path := c.data, ""
			for range 1 + random.IntN(2) {
				name := names[random.IntN(len(names))]
				data, path = transports[name](data), path+", "+name
			}
			seen := shows([]byte(data))
			for text := range Glance([]byte(data)) {
				seen = seen || shows(text)
			}
			if seen {
				continue
			}
			if _, ok := arrives(data, c.arrived); ok {
				t.Errorf("%s through%s", c.name, path)
			}
		}
	}
}
