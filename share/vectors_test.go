package share

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
)

type vector struct {
	Name        string   `json:"name"`
	Files       []string `json:"files"`
	Fingerprint string   `json:"fingerprint,omitempty"`
	SHA256      string   `json:"sha256,omitempty"`
	Kind        string   `json:"kind,omitempty"`
	Label       string   `json:"label,omitempty"`
	SealedFile  string   `json:"sealed_file,omitempty"`
	Error       string   `json:"error,omitempty"`
	Line        int      `json:"line,omitempty"`
}

var v1 = os.DirFS("testdata/v1")

func TestVectorsAreFrozen(t *testing.T) {
	sum := sha256.New()
	must(0, fs.WalkDir(v1, ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && d.Name()[0] != '.' {
			fmt.Fprintf(sum, "%x  ./%s\n", sha256.Sum256(must(fs.ReadFile(v1, path))), path)
		}
		return err
	}))
	if got := fmt.Sprintf("%x", sum.Sum(nil)); got != "bfcf21d66d946da0983e14de877c5e2a344d4d21ceca59e9b3a608f7bb905dec" {
		t.Errorf("the vectors have changed, and now hash to %s", got)
	}
}

func errorClass(err error) string {
	for class, target := range map[string]error{"damaged": ErrDamaged, "newer": ErrNewer, "not-a-share": ErrNotShare, "inconsistent": ErrInconsistent} {
		if errors.Is(err, target) {
			return class
		}
	}
	switch {
	case errors.As(err, new(*MixedError)):
		return "mixed"
	case errors.As(err, new(*scheme.QuorumError)):
		return "no-quorum"
	}
	return fmt.Sprint(err)
}

func TestVectors(t *testing.T) {
	var vectors []vector
	must(0, json.Unmarshal(must(fs.ReadFile(v1, "vectors.json")), &vectors))
	for _, v := range vectors {
		var shares [][]byte
		for _, file := range v.Files {
			shares = append(shares, must(fs.ReadFile(v1, file)))
		}
		secret, report, err := Combine(shares, nil)
		if v.Error != "" {
			line := 0
			if e, ok := errors.AsType[*LineError](err); ok {
				line = e.Lines[0]
			}
			if secret != nil || errorClass(err) != v.Error || line != v.Line {
				t.Errorf("%s: got %v, want %s at line %d", v.Name, err, v.Error, v.Line)
			}
		} else if err != nil || fmt.Sprintf("%x", sha256.Sum256(secret)) != v.SHA256 || report.Fingerprint.String() != v.Fingerprint ||
			report.Kind.String() != v.Kind || report.Label != v.Label || report.SealedFile != v.SealedFile || report.SetAside != nil {
			t.Errorf("%s: got %+v, %v", v.Name, report, err)
		}
	}
}

func TestTheWorkedExampleIsAVector(t *testing.T) {
	page := string(must(os.ReadFile("../docs/format.md")))
	var blocks [][]byte
	for _, block := range regexp.MustCompile("(?s)```hex\n(.*?)```").FindAllStringSubmatch(page, -1) {
		digits := ""
		for line := range strings.Lines(block[1]) {
			if len(line) > 41 && line[40] == ' ' { // a remark starts in the next column
				line = line[:40]
			}
			digits += strings.Join(strings.Fields(line), "")
		}
		blocks = append(blocks, must(hex.DecodeString(digits)))
	}
	file := func(holder string) []byte { return must(fs.ReadFile(v1, "good/example/"+holder+".hss")) }
	a, c, e := open(file("ann")), open(file("cy")), open(file("ed"))
	data := [][]byte{ann: a.stream.Chunk().Data, cy: c.stream.Chunk().Data, ed: e.stream.Chunk().Data}
	message := blocks[1]
	if !ed25519.Verify(a.header.PublicKey[:], message, file("ann")[len(file("ann"))-64:]) {
		t.Error("the page shows another message than the signed one")
	}
	want := [][]byte{file("ann"), message, data[cy], data[ed], must(bank.Combine(data))}
	if !reflect.DeepEqual(blocks, want) {
		t.Errorf("the page has %x\nwant %x", blocks, want)
	}
}
