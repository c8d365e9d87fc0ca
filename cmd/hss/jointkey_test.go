package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"filippo.io/age"
)

// jointVectors has files that a second program made from the specification.
func jointVectors() (v struct {
	Good []struct {
		Public, Identity string
		Shares           []string
	}
	BadShares   []struct{ Fault, Hex string } `json:"bad_shares"`
	NotInRoster []struct{ Fault, Hex string } `json:"not_in_roster"`
}) {
	must(0, json.Unmarshal(must(os.ReadFile("internal/joint/jointkey/testdata/v1.json")), &v))
	return v
}

func TestForgedJointShares(t *testing.T) {
	w, v := newWorkdir(t), jointVectors()
	good := v.Good[0]
	w.write("key.public", []byte(good.Public))
	w.write("bo", must(hex.DecodeString(good.Shares[1])))
	w.write("zoe", must(hex.DecodeString(good.Shares[2])))
	for _, bad := range append(v.BadShares, v.NotInRoster...) {
		w.write("forged", must(hex.DecodeString(bad.Hex)))
		w.wantStatus(4, "hss verify key.public forged")
		if bad.Fault == "a scalar that does not fit" {
			w.wantStatus(4, "hss convert --format text forged", "commitment")
			w.wantStatus(0, "hss joint export forged bo zoe", "set aside forged", good.Identity)
		}
	}
}

func TestJointSheetIsReadFromAPicture(t *testing.T) {
	needPrograms(t, "pdftoppm")
	w := newWorkdir(t)
	want := must(hex.DecodeString(jointVectors().Good[2].Shares[0]))
	w.write("share", want)
	w.run("hss convert --format pdf -o sheet.pdf share")
	w.run("pdftoppm -r 150 -gray -jpeg -singlefile sheet.pdf picture")
	if !bytes.Equal(w.run("hss convert --format cbor picture.jpg"), want) {
		t.Error("the picture gives another share")
	}
}

func TestJointShareIsMended(t *testing.T) {
	w, good := newWorkdir(t), jointVectors().Good[0]
	text := func(i int, lost string) {
		w.write("share", must(hex.DecodeString(good.Shares[i])))
		w.write(fmt.Sprint("text", i), regexp.MustCompile(`(?m)^`+lost+`.*\n`).ReplaceAll(w.run("hss convert --format text share"), nil))
	}
	text(0, `00[1-4]:`)     // as many as there are repair lines
	text(1, `(00[1-7]:|R)`) // more, but the other share has them too
	w.wantStatus(4, "hss joint export text1", "001 to 007")
	w.wantStatus(0, "hss joint export text0 text1", "made from the repair lines", "taken from another share", good.Identity)
}

// BenchmarkJointNew is the whole command, for five holders who have keys.
func BenchmarkJointNew(b *testing.B) {
	b.Chdir(b.TempDir())
	policy := "rule: 3 of (h0, h1, h2, h3, h4)\nholders:\n"
	for i := range 5 {
		policy += fmt.Sprintf("  - {name: h%d, key: %v}\n", i, must(age.GenerateX25519Identity()).Recipient())
	}
	must(0, os.WriteFile("policy.yaml", []byte(policy), 0o600))
	for i := 0; b.Loop(); i++ {
		must(0, workdir{}.command("hss joint new --for open -p policy.yaml -o", strconv.Itoa(i)).Run())
	}
}
