package guide

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/internal/jointfile"
)

func TestTypedShareOfAJointKey(t *testing.T) {
	var v struct{ Good []struct{ Shares []string } }
	gt.Must(0, json.Unmarshal(gt.Must(os.ReadFile("../joint/jointkey/testdata/v1.json")), &v))
	var text strings.Builder
	gt.Must(0, gt.Must(jointfile.DecodeShare(gt.Must(hex.DecodeString(v.Good[0].Shares[0])))).WriteText(&text, jointfile.Remarks{}))
	lines := strings.Split(strings.Split(text.String(), "\n\n")[1], "\n")

	for _, entries := range [][]string{{text.String()}, lines} {
		s, _, _ := converse(t, &gather.Inputs{FS: os.DirFS(t.TempDir()), Ring: new(agekeys.Ring)}, nil, entries...)
		if said := s.said(); strings.Count(said, "hss joint answer") != 1 || strings.Contains(said, "damaged") {
			t.Error(said)
		}
	}
}
