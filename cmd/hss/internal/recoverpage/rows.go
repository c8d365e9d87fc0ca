package recoverpage

import (
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
)

// A row is one file or text in the list of what has been added. A folder or an
// archive has one, and so has each file in it that is worth a word of its own.
type row struct {
	source gather.Source
	shown  []Finding // in the view before
}

// rowOf returns a source's row, which it adds if there is none.
func (p *Page) rowOf(source gather.Source) *row {
	i := slices.IndexFunc(p.rows, func(r *row) bool { return r.source == source })
	if i >= 0 {
		return p.rows[i]
	}
	p.rows = append(p.rows, &row{source: source})
	return p.rows[len(p.rows)-1]
}

// review returns the first step, after what has been added has changed.
func (p *Page) review() *View {
	p.status, p.result = p.session.Status(), nil
	p.shares = describe(p.status)
	p.shares.Rows = p.list()
	return p.at(AddShares, "")
}

// list says what was found in each row.
func (p *Page) list() (rows []Row) {
	const mostPassedOver = 10
	findings := map[*row][]Finding{}
	isPart := map[*row]bool{} // of a share that a later row completes
	passedOver := map[*row]int{}
	for _, found := range recovery.Merge(p.status.Findings) {
		if p.isKitPaper(found) {
			continue
		}
		last := len(found.Sources) - 1
		for _, source := range found.Sources[:last] {
			isPart[p.rowOf(source)] = true
		}
		source := found.Sources[last]
		if found.State == recovery.PassedOver {
			source.Name = source.Given
			passedOver[p.rowOf(source)]++
		}
		r := p.rowOf(source)
		if found.State != recovery.PassedOver || passedOver[r] <= mostPassedOver {
			findings[r] = append(findings[r], p.word(found))
		}
	}
	for _, r := range p.rows {
		found := findings[r]
		if more := passedOver[r] - mostPassedOver; more > 0 {
			found = append(found, Finding{State: Remark, Title: fmt.Sprintf("And %d more.", more)})
		}
		leftOut := p.session.IsLeftOut(r.source)
		isQuiet := found == nil && (isPart[r] || r.shown != nil) && !leftOut
		if found == nil {
			found = p.remarkOn(r, isPart[r])
		}
		rows = append(rows, Row{
			Name:       say(r.source.Name),
			LeftOut:    leftOut,
			HasMembers: p.hasMembers(r),
			IsNews:     !slices.Equal(found, r.shown) && !isQuiet,
			Findings:   found,
		})
		r.shown = found
	}
	return rows
}

// isKitPaper reports whether a finding is of the instructions or the recovery page that
// came in a folder or an archive with a share. They are worth no word.
func (p *Page) isKitPaper(found recovery.Finding) bool {
	source, isPaper := found.Sources[0], gather.KindOf(found.Err).IsOfKit()
	isShareBeside := func(other recovery.Finding) bool {
		return other.Header != nil && other.Sources[0].Given == source.Given
	}
	return found.State == recovery.PassedOver && isPaper && slices.ContainsFunc(p.status.Findings, isShareBeside)
}

// remarkOn says what has become of a row with no finding. It returns nil if the
// rows around it say all that there is to say.
func (p *Page) remarkOn(r *row, isPart bool) []Finding {
	title, leftOut := "There is no share in this.", p.session.IsLeftOut(r.source)
	switch {
	case leftOut && p.status.Doubt != recovery.NoDoubt:
		title = "Left out. That does not settle which shares are the real ones."
	case leftOut:
		title = "Left out."
	case isPart:
		title = "This is a part of a share in this list."
	case p.hasMembers(r) || r.source.Name != r.source.Given:
		return nil
	}
	return []Finding{{State: Remark, Title: title}}
}

func (p *Page) hasMembers(r *row) bool {
	return slices.ContainsFunc(p.rows, func(other *row) bool { return other != r && other.source.Given == r.source.Name })
}
