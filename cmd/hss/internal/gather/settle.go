package gather

import (
	"path/filepath"
	"slices"

	"github.com/hss/hss/share"
)

// Settle makes shares of everything that has been added. It can be called again
// after more has, and the readers that it gave before may then be closed.
func (in *Inputs) Settle() {
	closeAll(in.joint)
	in.joint = nil
	in.Mends = map[*share.Reader]*Mending{}
	in.sources = map[*share.Reader][]Source{}
	in.origin = map[*share.Reader]int{}

	mended := map[*item][]*share.Reader{}
	var spread []*share.Reader // faults whose lines are of several origins
	for _, m := range in.mend() {
		first := m.items[0]
		if first.armored && isNotShare(m.Reader) {
			continue
		}
		mended[first] = append(mended[first], m.Reader)
		in.noteSources(m.Reader, m.items...)
		elsewhere := func(it *item) bool { return it.origin != first.origin }
		if isFaulty(m.Reader) && slices.ContainsFunc(m.items, elsewhere) {
			spread = append(spread, m.Reader)
		}
		if m.Mark >= 0 {
			scanned := slices.ContainsFunc(m.items, func(it *item) bool { return it.scanned })
			in.Mends[m.Reader] = &Mending{Lines: m.Mended, Scanned: scanned}
		}
	}

	in.Shares = nil
	byOrigin := map[int][]*share.Reader{}
	for _, it := range in.items {
		for _, r := range it.readers {
			in.noteSources(r, it)
		}
		readers := slices.Concat(it.readers, mended[it])
		in.Shares = append(in.Shares, readers...)
		byOrigin[it.origin] = append(byOrigin[it.origin], readers...)
	}
	for _, readers := range byOrigin {
		share.FromOneSource(readers)
	}
	share.FromOneSource(spread) // otherwise a planted file could pass for the origin of a real share's fault
	in.dropSealed()
}

func (in *Inputs) noteSources(r *share.Reader, items ...*item) {
	in.origin[r] = items[0].origin
	for _, it := range items {
		if !slices.Contains(in.sources[r], it.source) {
			in.sources[r] = append(in.sources[r], it.source)
		}
	}
}

// A result is a share or a fault, with the texts that it came from.
type result struct {
	share.Mended
	items []*item
}

func (it *item) results() (results []result) {
	for _, m := range it.mendAlone() {
		results = append(results, result{Mended: m, items: []*item{it}})
	}
	return results
}

// mend returns what the texts give: each by itself if all are clean, and otherwise all together.
func (in *Inputs) mend() (results []result) {
	var items []*item
	var texts []share.Text
	var known []*share.Reader
	allClean := true
	for _, it := range in.items {
		known = append(known, it.readers...)
		if it.text != nil {
			items = append(items, it)
			texts = append(texts, share.Text{Name: it.name, Data: it.text})
			allClean = allClean && it.alone != nil && it.isClean()
		}
	}
	if allClean {
		for _, it := range items {
			results = append(results, it.results()...)
		}
		return results
	}
	for _, m := range share.Mend(texts, known) {
		in.joint = append(in.joint, m.Reader)
		joint := result{Mended: m}
		for _, i := range m.Texts {
			joint.items = append(joint.items, items[i])
		}
		results = append(results, in.separateCopies(joint)...)
	}
	return results
}

// separateCopies undoes the joining of several texts if one of them has the whole
// share. The others are then damaged copies, which their owners must hear of.
// A poor picture is no damaged copy, and gets a warning.
func (in *Inputs) separateCopies(joint result) []result {
	if len(joint.items) == 1 || isFaulty(joint.Reader) {
		return []result{joint}
	}
	var copies []result
	var poor []*item
	for _, it := range joint.items {
		for _, own := range it.results() {
			switch {
			case own.Mark != joint.Mark:
			case it.scanned && isFaulty(own.Reader):
				poor = append(poor, it)
			default:
				copies = append(copies, own)
			}
		}
	}
	if !slices.ContainsFunc(copies, func(own result) bool { return !isFaulty(own.Reader) }) {
		return []result{joint}
	}
	for _, it := range poor {
		in.warnf(it.source, "%s gives only a part of the share of %s, which is whole in another file",
			it.name, idOf(joint.Reader).holder)
	}
	return copies
}

// dropSealed takes a sealed file out of the shares, where "shares/*" puts it.
func (in *Inputs) dropSealed() {
	for _, sound := range slices.Clone(in.Shares) {
		if sound.Header() == nil {
			continue
		}
		for _, at := range in.sealedFiles(&sound.Header().Info) {
			in.Shares = slices.DeleteFunc(in.Shares, func(r *share.Reader) bool {
				return r.Name() == at.Name && r.Header() == nil
			})
		}
	}
}

// sealedFiles returns the files that have the name of a split's sealed file.
func (in *Inputs) sealedFiles(info *share.Info) (files []file) {
	// A planted split must not make a real share pass for its sealed file.
	if info.Kind != share.SealedKey || NamedAsShare(info.SealedFile) || filepath.Ext(info.SealedFile) != ".age" {
		return nil
	}
	for _, at := range in.seen {
		if at.base == info.SealedFile && at.open != nil {
			files = append(files, at)
		}
	}
	return files
}
