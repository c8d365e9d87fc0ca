package recoverpage

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"testing"

	"github.com/hss/hss/internal/jointfile"
)

func TestFilesOfAJointKey(t *testing.T) {
	var v struct {
		Good []struct {
			Public string
			Shares []string
		}
	}
	must(0, json.Unmarshal(must(os.ReadFile("../joint/jointkey/testdata/v1.json")), &v))
	data := must(hex.DecodeString(v.Good[0].Shares[0]))
	var text bytes.Buffer
	must(0, must(jointfile.DecodeShare(data)).WriteText(&text, jointfile.Remarks{}))

	for _, view := range []*View{
		newPage().Add([]File{file("ann.hss", data)}),
		newPage().Add([]File{file("all.zip", zipped([][]byte{data}))}),
		newPage().Type(text.Bytes()),
	} {
		wantView(t, view, AddShares, "The share of ann is of a joint key", "the program hss")
		wantMarks(t, view, "REMARK")
	}
	wantView(t, newPage().Add([]File{file("key.public", []byte(v.Good[0].Public))}), AddShares, "public file of a joint key")
}
