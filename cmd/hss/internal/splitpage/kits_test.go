package splitpage

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

var justSealed = What{Files: []File{file("deeds.tar", make([]byte, 9000))}}

func TestSheetsAloneDoNotSaveASealedSecret(t *testing.T) {
	for _, what := range []What{will, justSealed} {
		p, handout := made(t, twoOfThree, what)
		var sheets []File
		for _, h := range handout.Holders {
			sheets = append(sheets, saved(p, h.Sheet))
		}
		giveBack(p, sheets[:2]...)
		now, isSealed := p.Save(handout.Summary.Name).Handout, handout.Sealed != ""
		drill := p.Prove()
		for i, warns := range []bool{!now.IsSafe, now.Unsaved != nil, now.IfForgotten != "", drill.Proof == nil, drill.Problem != ""} {
			if warns != isSealed {
				t.Errorf("sign %d is wrong: %+v, %+v", i, now, drill)
			}
		}
		kit := saved(p, handout.Holders[0].Kit)
		if !p.Make(nil).IsSafe || isSealed && p.Prove().Proof != nil {
			t.Error("a kit must make it safe, but prove nothing until it is given back")
		}
		giveBack(p, kit)
		if drill := p.Prove(); drill.Proof == nil {
			t.Error(drill.Problem)
		}
	}
}

func flipped(data []byte, at int) []byte {
	data = bytes.Clone(data)
	data[at] ^= 1
	return data
}

func TestEveryCopyIsChecked(t *testing.T) {
	p, handout := made(t, twoOfThree, justSealed)
	kit := save(p, handout.Holders[2].Kit)
	sealed := unzip(kit)["deeds.tar.age"]
	inKit := func(words string, past int) File {
		return file("cy.zip", flipped(kit, bytes.Index(kit, []byte(words))+past))
	}
	for _, c := range []struct {
		given File
		want  string
	}{
		{inKit("age-encryption.org", 9000), "cy.zip/deeds.tar.age"},
		{inKit("age-encryption.org", 0), "cy.zip/deeds.tar.age"},
		{inKit("the recovery page", 5), "cy.zip/recover.html"},
		{file("stick/recover.html", nil), "stick/recover.html"},
		{file("deeds.tar (1).age", flipped(sealed, 30)), "deeds.tar (1).age"},
		{file("renamed", sealed[:len(sealed)-1]), "renamed"},
		{file("longer", append(bytes.Clone(sealed), 0)), "longer"},
	} {
		p.set.drill = newDrill(p.host, p.set)
		giveBack(p, c.given, saved(p, handout.Holders[0].Kit), saved(p, handout.Holders[1].Kit))
		drill := p.Prove()
		if bad := p.set.bad; len(bad) != 1 || bad[0].Name != c.want || drill.Proof != nil {
			t.Errorf("%s: the bad ones are %q", c.want, bad)
		}
		wantText(t, drill.Problem, c.want)
		wantText(t, fmt.Sprint(drill.Rows[0].Findings), c.want+" is damaged") // a row with no finding is not shown
		p.Drill(func(drill *recoverpage.Page) *recoverpage.View { return drill.LeaveOut(0, true) })
		if drill := p.Prove(); drill.Proof == nil {
			t.Errorf("%s is left out, and yet: %s", c.want, drill.Problem)
		}
	}
}

func TestOnlyAWholeKitIsTried(t *testing.T) {
	p, handout := made(t, twoOfThree, justSealed)
	var files []File
	for i, folder := range []string{"whole/", "part/", ""} {
		for name, data := range unzip(save(p, handout.Holders[i].Kit)) {
			if folder+name != "part/deeds.tar.age" {
				files = append(files, file(folder+name, data))
			}
		}
	}
	giveBack(p, files...)
	wantText(t, fmt.Sprint(p.Prove().Proof), "the kit of bo or cy can")
}

// The rest is in the kit, which must not make up for the sheet.
func TestOnlyAWholeSheetIsTried(t *testing.T) {
	p, handout := made(t, Who{Choice: TypedRule, Typed: "(ann and bo) or (bo and cy) or (cy and di)"}, will)
	i := slices.IndexFunc(p.set.holders, func(h holder) bool { return len(h.seats) > 1 })
	name := p.set.holders[i].name
	text := unzip(save(p, handout.Holders[i].Kit))[name+".hss.txt"]
	for _, h := range handout.Holders {
		giveBack(p, saved(p, h.Kit))
	}
	for typed, isUntried := range []bool{true, false} {
		part := [][]byte{text[:bytes.LastIndex(text, []byte("001: "))], text}[typed]
		before := len(p.set.drill.Copies())
		p.Drill(func(drill *recoverpage.Page) *recoverpage.View { return drill.Type(part) })
		untried := fmt.Sprint(p.Prove().Proof.Untried)
		if len(p.set.drill.Copies()) == before || strings.Contains(untried, " "+name) != isUntried {
			t.Errorf("%s, %v: %s", name, p.set.drill.Copies(), untried)
		}
	}
}

func TestUndrawnTextsStandApart(t *testing.T) {
	who := Who{People: people("ann", "bo", "王伟"), Choice: AnyFew, Count: 2}
	_, handout := made(t, who, What{Text: will.Text, ShowNames: true})
	if len(handout.Warnings) < 3 || !slices.Contains(handout.Warnings, "“王伟”") {
		t.Errorf("%q", handout.Warnings)
	}
}
