package pdf

import (
	"cmp"
	"errors"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

const (
	maxValues  = 600_000  // numbers, names and so on, in all objects
	maxContent = 32 << 20 // bytes of streams other than images
	maxDepth   = 32       // of nested arrays, forms, pages or references
)

// A quota is what is left of one of the limits on a file.
type quota struct {
	left int
	err  error // for a file that passes it
}

// quotas are the limits on a PDF, beside those of package picture.
type quotas struct {
	values, unpacked, run, text, betweenFilters quota
	images, imageBytes, painted                 quota
}

func newQuotas() quotas {
	of := func(limit, size int, unit string) quota {
		return quota{left: limit * size, err: picture.TooLarge(limit, unit)}
	}
	const mib, mega, content = 1 << 20, 1_000_000, "MiB of text and drawing in a PDF"
	return quotas{
		values:         of(maxValues, 1, "values in a PDF's structure"),
		unpacked:       of(maxContent/mib, 2*mib, content), // each stream, and its copy in a page
		run:            of(maxContent/mib, mib, content),   // counting each call of a form
		text:           of(4, mib, "MiB of text in a PDF"),
		betweenFilters: of(200, mib, "MiB that are compressed twice over"),
		images:         of(50_000, 1, "pictures in a PDF"),       // a printer's driver may cut each page into strips
		imageBytes:     of(400, mib, "MiB of pictures in a PDF"), // counting each use
		painted:        of(picture.MaxTotalPixels/mega, mega, "megapixels in a file"),
	}
}

// spend takes n from q, and reports whether the file is still within all limits.
func (d *Document) spend(q *quota, n int) bool {
	q.left = max(q.left-n, -1)
	if q.left < 0 {
		d.report(q.err)
	}
	return d.tooLarge == nil
}

// report keeps the first limit that is passed, and the first other error.
func (d *Document) report(err error) {
	if errors.Is(err, picture.ErrTooLarge) {
		d.tooLarge = cmp.Or(d.tooLarge, err)
	} else {
		d.firstErr = cmp.Or(d.firstErr, err)
	}
}
