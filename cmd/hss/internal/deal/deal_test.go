package deal

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/sharedir"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/share"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func readPolicy(holders string) *policy.Policy {
	return must(policy.Read("policy", strings.NewReader("{threshold: 2, holders: ["+holders+"]}")))
}

func folder(dir, record string) Destination { return &sharedir.Folder{Dir: dir, Record: record} }

// run takes a request through every step, with feed giving the secret.
func run(d *Deal, feed func(*Deal) error) error {
	defer d.Abort()
	_, err := d.Begin()
	if err == nil {
		err = feed(d)
	}
	if err == nil {
		_, err = d.Commit()
	}
	return err
}

func splitting(secret string) func(*Deal) error {
	return func(d *Deal) error { return d.Split(strings.NewReader(secret)) }
}

// wantFiles compares the names of all files under the working folder, hidden or not.
func wantFiles(t *testing.T, want string) {
	t.Helper()
	var got []string
	must(0, fs.WalkDir(os.DirFS("."), ".", func(path string, d fs.DirEntry, err error) error {
		if !d.IsDir() {
			got = append(got, path)
		}
		return err
	}))
	if strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func quorum(t *testing.T, paths ...string) *recovery.Recovery {
	in := &gather.Inputs{FS: os.DirFS("."), Ring: new(agekeys.Ring)}
	t.Cleanup(in.Close)
	for _, path := range paths {
		must(0, in.AddPath(path))
	}
	in.Settle()
	return must(recovery.Start(in, nil))
}

func decrypt(path string, id age.Identity) []byte {
	return must(io.ReadAll(must(age.Decrypt(bytes.NewReader(must(os.ReadFile(path))), id))))
}

func TestEachFormat(t *testing.T) {
	for format, files := range map[Format]string{
		CBOR: "s/ann.hss s/bo.hss", Text: "s/ann.hss.txt s/bo.hss.txt", PDF: "s/ann.pdf s/bo.pdf",
	} {
		t.Chdir(t.TempDir())
		must(0, run(must(Plan(Request{Policy: readPolicy("ann, bo"), Format: format, To: folder("s", "")})), splitting("key")))
		wantFiles(t, files)
		if got := must(quorum(t, "s").Key()); string(got) != "key" {
			t.Errorf("%s: got %q", format, got)
		}
	}
}

func TestAFailureLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	cutOff := func(d *Deal) error {
		return d.Split(io.MultiReader(strings.NewReader("half"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	}
	for _, c := range []struct {
		request Request
		feed    func(*Deal) error
		want    error
	}{
		{Request{}, cutOff, io.ErrUnexpectedEOF},
		{Request{To: folder("s", "r"), Record: true}, cutOff, io.ErrUnexpectedEOF},
		{Request{To: folder("s", "s/r"), Record: true}, splitting(""), share.ErrEmpty},
		{Request{To: folder("s", "r"), Record: true}, splitting(strings.Repeat("x", 512<<10+1)), ErrTooLongForRecord},
		{Request{Format: PDF}, splitting(strings.Repeat("x", 8<<10+1)), ErrTooLongForPaper},
	} {
		c.request.To = cmp.Or[Destination](c.request.To, folder("s", ""))
		c.request.Policy, c.request.Format = readPolicy("ann, bo"), cmp.Or(c.request.Format, CBOR)
		if err := run(must(Plan(c.request)), c.feed); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
		wantFiles(t, "")
	}

	// The record's name is taken at the last moment.
	d := must(Plan(Request{Policy: readPolicy("ann, bo"), Format: CBOR, To: folder("s", "r"), Record: true}))
	err := run(d, func(d *Deal) error { return errors.Join(splitting("key")(d), os.WriteFile("r", nil, 0o600)) })
	if err == nil {
		t.Error("no error")
	}
	wantFiles(t, "r")
}

func TestTheRecordAppearsFirst(t *testing.T) {
	for _, record := range []string{"r", filepath.Join("s", "r")} {
		t.Chdir(t.TempDir())
		must(0, os.Mkdir("s", 0o700))
		d := must(Plan(Request{Policy: readPolicy("ann, bo"), Format: CBOR, To: folder("s", record), Record: true}))
		// Every name is taken at the last moment, so the error has the first that is tried.
		err := run(d, func(d *Deal) error {
			for _, path := range []string{record, "s/ann.hss", "s/bo.hss"} {
				must(0, os.WriteFile(path, nil, 0o600))
			}
			return splitting("key")(d)
		})
		if taken, ok := errors.AsType[*staging.ExistsError](err); !ok || taken.Paths[0] != record {
			t.Errorf("got %v", err)
		}
	}
}

func TestARecordPastItsLimitIsRefusedUnsplit(t *testing.T) {
	t.Chdir(t.TempDir())
	p := must(policy.Read("policy", strings.NewReader(
		"{threshold: 2, holders: [{name: a, holders: 255, threshold: 2}, {name: b, holders: 255, threshold: 2}, c, d]}")))
	d := must(Plan(Request{Policy: p, Format: CBOR, To: folder("s", "r"), Record: true}))
	// The failure is reached only if all of the secret is taken.
	secret := io.MultiReader(bytes.NewReader(make([]byte, 512<<10)), iotest.ErrReader(io.ErrUnexpectedEOF))
	if err := d.Split(secret); err != ErrTooLongForRecord {
		t.Errorf("got %v", err)
	}
	smallest := must(share.Split([]byte{0}, must(policy.Threshold(1, 1)).Scheme, nil))[0].Bytes()
	if bound := maxRecordSecret(1024); (bound+len(smallest))*1024 <= share.MaxRecord {
		t.Errorf("a secret of %d bytes is refused, and might fit", bound+1)
	}
}

func TestShowsSecret(t *testing.T) {
	for _, c := range []struct {
		text, secret string
		want         bool
	}{
		{"it is hunter22, mind", "hunter22", true},
		{"it is hunter22", "hunter22\r\n", true},
		{"1234", "1234\n", true},
		{"call 1234", "1234\n", false},
		{"it is hunter22", "hunter22x", false},
		{"", "\n", false},
	} {
		if showsSecret([]byte(c.text), []byte(c.secret)) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestTheSecretsOwnFileIsNoNote(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, file := range []string{"one\ttwo\r\nthree\r\n\r\n", "\xff\xfep\x00i\x00n\x00", " pin "} {
		request := Request{Policy: readPolicy("ann, bo"), Format: Text, To: folder("s", "")}
		request.Note = must(ReadNote("n", strings.NewReader(file)))
		if err := run(must(Plan(request)), splitting(file)); err != ErrSecretInText {
			t.Errorf("%q: got %v", file, err)
		}
	}
}

func TestAHolderNamedAfterAKey(t *testing.T) {
	t.Chdir(t.TempDir())
	key := must(age.GenerateX25519Identity()).Recipient().String()
	request := Request{Policy: readPolicy("ann, " + key), Format: CBOR, To: folder("s", "")}
	if _, err := Plan(request); err != policy.ErrPublicKeyAsName {
		t.Errorf("in a new split: %v", err)
	}
	old := &share.Record{Shares: must(share.Split([]byte("key"), request.Policy.Scheme, nil))}
	must(0, run(must(PlanReissue(request, Reissue{Holder: key})), func(d *Deal) error { return d.Reissue(old) }))
	wantFiles(t, "s/"+key+".hss")
}

func TestReissue(t *testing.T) {
	t.Chdir(t.TempDir())
	id := must(age.GenerateX25519Identity())
	p := readPolicy("ann, bo, {name: cy, key: " + id.Recipient().String() + "}, {name: spare, spare: true}")
	request := Request{Policy: p, Format: CBOR, To: folder("s", "")}
	if _, err := Plan(request); err != ErrSparesLost {
		t.Errorf("with no record: %v", err)
	}
	request.To, request.Record = folder("s", "r"), true
	must(0, run(must(Plan(request)), splitting("key")))
	wantFiles(t, "r s/ann.hss s/bo.hss s/cy.hss.age")

	record := must(quorum(t, "s/ann.hss", "s/bo.hss").Combiner.OpenRecord(must(os.ReadFile("r"))))
	again := Request{Policy: p, Format: CBOR, To: folder("again", "")}
	for _, holder := range []string{"cy", "spare"} {
		must(0, run(must(PlanReissue(again, Reissue{Holder: holder})), func(d *Deal) error { return d.Reissue(record) }))
	}
	if !bytes.Equal(decrypt("again/cy.hss.age", id), decrypt("s/cy.hss.age", id)) {
		t.Error("the share is not the same")
	}
	if got := must(quorum(t, "s/ann.hss", "again/spare.hss").Key()); string(got) != "key" {
		t.Errorf("with the spare: %q", got)
	}
	again.Format = PDF
	if _, err := PlanReissue(again, Reissue{Holder: "cy"}); err != ErrSheetOfKeyed {
		t.Errorf("on paper: %v", err)
	}
}

func TestASealedFileOutlivesAReshare(t *testing.T) {
	t.Chdir(t.TempDir())
	d := must(Plan(Request{Policy: readPolicy("ann, bo"), Format: CBOR, To: folder("s", ""), Label: "Kept"}))
	must(0, d.PlanSeal("will"))
	must(0, run(d, func(d *Deal) error { return d.Seal(strings.NewReader("all to the cat")) }))
	d = must(Plan(Request{Policy: readPolicy("cy, di"), Format: Text, To: folder("t", "")}))
	must(0, run(d, func(d *Deal) error { return d.Reshare(quorum(t, "s")) }))

	next := quorum(t, "t")
	id := must(age.ParseIdentities(bytes.NewReader(must(next.Key()))))[0]
	info := next.Report().Info
	if string(decrypt("s/will.age", id)) != "all to the cat" || info.SealedFile != "will.age" || info.Label != "Kept" {
		t.Errorf("got %+v", info)
	}
}

func TestReadNote(t *testing.T) {
	for _, saved := range []string{"Zoë\r\nb\n", "\xef\xbb\xbfZoë\nb", "\xff\xfeZ\x00o\x00\xeb\x00\r\x00\n\x00b\x00"} {
		if note, err := ReadNote("n", strings.NewReader(saved)); note.Text != "Zoë\nb" {
			t.Errorf("%q: got %q, %v", saved, note, err)
		}
	}
	for _, saved := range []string{" \n", "Zo\xeb", "AGE-SECRET-KEY-1QQ", "\x1b[2J", strings.Repeat("long ", 1<<16)} {
		if _, err := ReadNote("n", strings.NewReader(saved)); err == nil {
			t.Errorf("%.20q is taken", saved)
		}
	}
}

func TestOneSplitInMemoryGivesFilesSheetsAndTheSealedFile(t *testing.T) {
	t.Chdir(t.TempDir())
	var memory memoryDestination
	p := must(policy.FromRule("3 of (ann*2, bo, cy, di)"))
	d := must(Plan(Request{Policy: p, Format: Text, Sheets: true, To: &memory}))
	if d.CheckSize(8<<10) != nil || d.CheckSize(8<<10+1) != ErrTooLongForPaper {
		t.Error("the limit is not that of paper")
	}
	must(0, d.PlanSeal("will"))
	must(0, run(d, func(d *Deal) error { return d.Seal(strings.NewReader("all to the cat")) }))
	wantFiles(t, "")
	for _, path := range []string{d.dealt.Sheets[0].Path, d.dealt.Files[1].Path, d.dealt.Sealed} {
		file, size := memory.Open(path)
		data := must(io.ReadAll(file))
		must(0, os.WriteFile(path, data[:size], 0o600))
	}
	wantFiles(t, "ann.pdf bo.hss.txt will.age")
	id := must(age.ParseIdentities(bytes.NewReader(must(quorum(t, "ann.pdf", "bo.hss.txt").Key()))))[0]
	if got := decrypt("will.age", id); string(got) != "all to the cat" {
		t.Errorf("got %q", got)
	}
	kept := memory.files[0][0]
	memory.Wipe()
	if file, _ := memory.Open("will.age"); file != nil || bytes.Count(kept, []byte{0}) != len(kept) {
		t.Error("it is not wiped")
	}
}

func TestSeveralSeatsInOneFile(t *testing.T) {
	p := must(policy.FromRule("3 of (ann*2, bo, cy, di)"))
	longest := strings.Repeat("x", 512<<10)
	for _, format := range []Format{CBOR, Text} {
		t.Chdir(t.TempDir())
		request := Request{Policy: p, Format: format, To: folder("s", "")}
		if err := run(must(Plan(request)), splitting(longest+"x")); err != ErrTooLongForSeats {
			t.Errorf("%s: got %v", format, err)
		}
		must(0, run(must(Plan(request)), splitting(longest)))
		var secret strings.Builder
		must(0, quorum(t, "s/"+must(FileName("ann", format, false)), "s/"+must(FileName("cy", format, false))).WriteSecret(&secret))
		if secret.String() != longest {
			t.Errorf("%s: the secret differs", format)
		}
	}
}
