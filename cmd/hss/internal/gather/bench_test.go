package gather_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
)

// otherTexts have no share, and many things that look like escapes.
func otherTexts() map[string]string {
	var source, log strings.Builder
	for _, path := range gt.Must(filepath.Glob("../../../../scheme/*.go")) {
		source.Write(gt.Must(os.ReadFile(path)))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for log.Len() < 1<<20 {
		fmt.Fprintf(&log, "\x1b[32m%03d: INFO\x1b[0m id=%016x url=/a%%20b?q=%d&amp;r=<x> body=%s", random.IntN(1000),
			random.Uint64(), random.Int(), inJSON("a line\n"+inBase64(fmt.Sprint(random.Perm(24))))+"\n")
	}
	const prose = "Le coffre s'ouvre à neuf heures, et le notaire a déjà reçu la clé de l'héritière.\n"
	return map[string]string{"source": source.String(), "log": log.String(), "French": prose}
}

// BenchmarkOtherText reads a folder that holds 1,000 KB of text with no share, in files of several sizes.
func BenchmarkOtherText(b *testing.B) {
	const total = 1_000_000
	for name, text := range otherTexts() {
		text = strings.Repeat(text, total/len(text)+1)
		for _, size := range []int{total / 100, total / 4, total} {
			files := gt.Files{}
			for at := 0; at < total; at += size {
				files[fmt.Sprint("d/", at)] = text[at : at+size]
			}
			b.Run(fmt.Sprintf("%s/%dKB", name, size/1000), func(b *testing.B) {
				b.SetBytes(total)
				for b.Loop() {
					if in := files.Gather(b, "d"); len(in.Passed) != len(files) {
						b.Fatal(in.Shares[0].Err())
					}
				}
			})
		}
	}
}
