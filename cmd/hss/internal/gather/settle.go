package gather

import (
	"path/filepath"
	"slices"

	"github.com/hss/hss/share"
)

// Settle makes shares of everything that has been added. It can be called again
// after more has, and then replaces those that it made from lines before.
func (in *Inputs) Settle() {
	var texts []share.Text
	var textItems []*item
	var known []*share.Reader
	for _, it := range in.items {
		known = append(known, it.readers...)
		if it.text != nil {
			texts = append(texts, share.Text{Name: it.name, Data: it.text})
			textItems = append(textItems, it)
		}
	}
	closeAll(slices.DeleteFunc(in.Shares, func(r *share.Reader) bool { return slices.Contains(known, r) }))

	in.Mends = map[*share.Reader]*Mending{}
	in.sources = map[*share.Reader][]Source{}
	mended := map[*item][]*share.Reader{}
	var spread []*share.Reader // faults that are of several origins
	for _, m := range in.mend(texts, textItems, known) {
		first := textItems[m.Texts[0]]
		if first.armored && isNotShare(m.Reader) {
			continue
		}
		mended[first] = append(mended[first], m.Reader)
		for _, i := range m.Texts {
			if !slices.Contains(in.sources[m.Reader], textItems[i].source) {
				in.sources[m.Reader] = append(in.sources[m.Reader], textItems[i].source)
			}
		}
		elsewhere := func(i int) bool { return textItems[i].origin != first.origin }
		if isFaulty(m.Reader) && slices.ContainsFunc(m.Texts, elsewhere) {
			spread = append(spread, m.Reader)
		}
		if m.Mark >= 0 {
			scanned := slices.ContainsFunc(m.Texts, func(i int) bool { return textItems[i].scanned })
			in.Mends[m.Reader] = &Mending{Lines: m, Scanned: scanned}
		}
	}

	in.Shares = nil
	byOrigin := map[int][]*share.Reader{}
	for _, it := range in.items {
		for _, r := range it.readers {
			in.sources[r] = []Source{it.source}
		}
		readers := slices.Concat(it.readers, mended[it])
		in.Shares = append(in.Shares, readers...)
		byOrigin[it.origin] = append(byOrigin[it.origin], readers...)
	}
	for _, readers := range byOrigin {
		share.FromOneSource(readers)
	}
	share.FromOneSource(spread) // or a planted file could make a real share's fault its own
	in.dropSealed()
}

// mend is share.Mend, but a copy in text that is beyond mending is not lost in a
// whole copy of the same share: it is for its owner to hear of.
func (in *Inputs) mend(texts []share.Text, items []*item, known []*share.Reader) (results []share.Mended) {
	for _, joint := range share.Mend(texts, known) {
		if len(joint.Texts) == 1 || isFaulty(joint.Reader) {
			results = append(results, joint)
			continue
		}
		var apart []share.Mended
		var poor []*item
		for _, i := range joint.Texts {
			for _, own := range share.Mend(texts[i:i+1], known) {
				own.Texts = []int{i}
				switch {
				case own.Mark != joint.Mark:
					_ = own.Reader.Close()
				case items[i].scanned && isFaulty(own.Reader):
					poor = append(poor, items[i])
				default:
					apart = append(apart, own)
				}
			}
		}
		if slices.ContainsFunc(apart, func(m share.Mended) bool { return !isFaulty(m.Reader) }) {
			_ = joint.Reader.Close()
			results = append(results, apart...)
			in.warnOfPoor(poor, joint.Reader.Header().Holder)
		} else {
			results = append(results, joint)
		}
	}
	return results
}

// warnOfPoor tells, once, of pictures that nothing else will mention.
func (in *Inputs) warnOfPoor(pictures []*item, holder string) {
	for _, it := range pictures {
		in.warnf(it.source, "%s gives only a part of the share of %s, which is whole in another file", it.name, holder)
	}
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
