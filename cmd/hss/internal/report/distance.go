package report

import "github.com/hss/hss/share"

// An Invitation is what a coordinator tells distant holders.
type Invitation struct {
	Recipient string `json:"recipient"`
	Code      string `json:"code"`
	File      string `json:"file"`
}

// String is what the holders must be told.
func (i Invitation) String() string { return "Recipient: " + i.Recipient + "\nCode:      " + i.Code }

// Advice tells the coordinator how to use the invitation.
func (i Invitation) Advice() string {
	var t text
	t.addf("Wrote the invitation %s. Keep it to yourself: it opens every share that is sent.", i.File)
	t.addf("Send each holder the recipient. Give them the code by another route, such as a call.")
	t.addf("Each holder runs:  hss send --to RECIPIENT SHARE")
	t.addf("With the replies:  %s", commandLine([]string{"hss", "combine", "--fingerprint", "FP", "-i", i.File, "REPLIES"}))
	t.addf("Anyone can write a reply, so take FP from your own record of the split, and never from a reply.")
	return t.String()
}

// Sending says what a holder is about to give away.
func Sending(own []*share.Header) string {
	var t text
	h := own[0]
	t.addf("This is the share of %s.", Holder(own...))
	t.addf("Split: %s", Split(&h.Info))
	t.addf("Whoever holds the recipient's key can keep this share for good. It cannot be taken back.")
	return t.String()
}
