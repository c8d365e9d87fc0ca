package gather

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
)

// An Envelope is a request, reply or receipt of a joint key's job, sound or not.
type Envelope struct {
	Name string
	envelope.Envelope
}

// envelopesIn returns the sound envelopes of a text and its readings, and as many
// damaged ones as it takes to make up the most that any of them has.
func envelopesIn(text []byte, thorough bool) (sound []envelope.Envelope) {
	var damaged []envelope.Envelope
	most := 0
	look := func(text []byte) {
		found := envelope.Find(text)
		var bad []envelope.Envelope
		count := 0
		for i, e := range found {
			switch {
			case e.Data == nil:
				bad = append(bad, e)
			case slices.ContainsFunc(found[:i], e.Equal):
				continue
			case !slices.ContainsFunc(sound, e.Equal):
				sound = append(sound, e)
			}
			count++
		}
		if count > most {
			most, damaged = count, bad
		}
	}
	look(text)
	if damaged != nil || thorough && sound == nil {
		for reading := range transport.Readings(text) {
			look(reading.Data)
		}
	}
	lacking := min(max(most-len(sound), 0), len(damaged))
	return append(sound, damaged[:lacking]...)
}

// takeEnvelopes reports whether a text has any.
func (in *Inputs) takeEnvelopes(given input, text []byte) bool {
	found := envelopesIn(text, in.OnlyEnvelopes)
	for i, e := range found {
		name := given.name
		if len(found) > 1 {
			name = fmt.Sprintf("%s, message %d", name, i+1)
		}
		why := JobMessage.because(fmt.Sprintf(`it is a %s of a joint key's job, and no share; `+
			`"hss inspect" describes it, and "hss joint" uses it`, e.Kind))
		in.Envelopes = append(in.Envelopes, Envelope{Name: name, Envelope: e})
		in.Passed = append(in.Passed, Note{Source: given.Source, Err: fmt.Errorf("%s: %w", name, why)})
	}
	return found != nil
}

// takeOnlyEnvelopes is takeEnvelopes for a text that has no line of a share. It
// leaves one that may have a share in another form.
func (in *Inputs) takeOnlyEnvelopes(given input, it *item) bool {
	if it.hasLines() || it.score().sound > 0 || envelope.Find(it.text) == nil || showsSign(it.text) {
		return false
	}
	return in.takeEnvelopes(given, it.text)
}

// isLongEnvelope reports whether a text that is too long to be mended starts as an envelope.
func isLongEnvelope(start []byte) bool {
	return len(start) > MaxText && envelope.Starts(start)
}

// unwrapEnvelopes looks for nothing else in an input, given its start.
func (in *Inputs) unwrapEnvelopes(given input, start []byte) []*item {
	all := &wiping.Buffer{Data: bytes.Clone(start)}
	defer all.Wipe()
	if len(start) > MaxText {
		if _, err := wiping.Copy(all, io.LimitReader(given.src, envelope.MaxText)); err != nil {
			return in.refuse(given, unreadable(err))
		}
	}
	if in.takeEnvelopes(given, all.Data) {
		return nil
	}
	return in.refuse(given, notShare("it holds no request or reply"))
}

// settleEnvelopes is for a mail with no share in it. It reports
// whether that has envelopes, which are those from the index first on, and drops
// the copies that other forms of one text gave.
func (in *Inputs) settleEnvelopes(first int) bool {
	kept := slices.Clone(in.Envelopes[:first])
	for _, e := range in.Envelopes[first:] {
		if !slices.ContainsFunc(kept[first:], func(old Envelope) bool { return e.Data != nil && old.Equal(e.Envelope) }) {
			kept = append(kept, e)
		}
	}
	in.Envelopes = kept
	return len(kept) > first
}
