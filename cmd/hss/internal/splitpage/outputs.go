package splitpage

import (
	"io"
	"slices"
)

// outputs is a deal.Destination in the browser's memory, where a long file takes none of
// Go's. The page drops it unless the deal is committed, so it has nothing to undo.
type outputs struct {
	host  Host
	files []*output
}

type output struct {
	*tally
	name string
	host Host
	dst  io.Writer
}

func (o *outputs) Begin(names []string) (warnings []string, err error) {
	for _, name := range names {
		o.files = append(o.files, &output{tally: newTally(), name: name, host: o.host, dst: o.host.NewOutput()})
	}
	return nil, nil
}

func (o *outputs) Path(i int) string      { return o.files[i].name }
func (o *outputs) Writer(i int) io.Writer { return io.MultiWriter(o.files[i].dst, o.files[i].tally) }
func (o *outputs) Reader(i int) io.Reader { return o.files[i].member().reader() }
func (o *outputs) Commit() error          { return nil }
func (o *outputs) Undo()                  {}
func (o *outputs) Abort()                 {}

func (o *outputs) named(name string) *output {
	return o.files[slices.IndexFunc(o.files, func(file *output) bool { return file.name == name })]
}

// member returns what has been written so far.
func (o *output) member() member {
	return member{name: o.name, size: o.size, data: o.host.ReadBack(o.dst), sum: o.sum.Sum(nil)}
}
