package splitpage

import (
	"io"

	"github.com/hss/hss/cmd/hss/internal/readout"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// The types in this file are all that the page shows, and its view.js mirrors
// them. Their texts are to be shown as text. Only a Readout is secret.

// A Rule answers the first step's form. It has one of Unfinished, Problem and Meaning.
type Rule struct {
	Groups []Group  `json:"groups"`
	Ways   [][]Need `json:"ways"` // what a plain choice comes to

	Unfinished string   `json:"unfinished,omitempty"` // what is still to be filled in
	Problem    string   `json:"problem,omitempty"`
	Excerpt    string   `json:"excerpt,omitempty"` // of a typed rule, with a mark under the problem
	Meaning    *Meaning `json:"meaning,omitempty"`
	Trial      *Trial   `json:"trial,omitempty"` // nil if nobody is ticked
}

// A Group is the people, by ID, who were given the same group in the list.
type Group struct {
	Name   string `json:"name"`
	People []int  `json:"people"`
}

// A Meaning says a policy back to its author.
type Meaning struct {
	People   []string `json:"people"`
	Ways     []string `json:"ways"`     // to open the secret
	MoreWays bool     `json:"moreWays"` // may exist
	OnSheets []string `json:"onSheets"` // the policy as shares say it, with no names
	Written  []string `json:"written"`  // the rule in its language, if the policy is one
	Losses   string   `json:"losses"`
	Warnings []string `json:"warnings"`
}

// A Trial says whether the people who are ticked open the secret.
type Trial struct {
	Opens  bool   `json:"opens"`
	Needed string `json:"needed,omitempty"`
}

// A Review answers the second step's form: it is what would be split.
type Review struct {
	Problem string `json:"problem,omitempty"` // if set, nothing else is

	Readout  *readout.Readout `json:"readout,omitempty"` // of a secret that was typed
	About    string           `json:"about,omitempty"`
	Warnings []string         `json:"warnings"`
}

// A Handout is the set of shares that has been made, and what has become of it.
type Handout struct {
	Problem string `json:"problem,omitempty"` // if set, nothing else is

	Fingerprint string   `json:"fingerprint"`
	Mark        string   `json:"mark"`             // the start of the fingerprint, which is in each file's name
	Sealed      string   `json:"sealed,omitempty"` // the name of the sealed file
	Holders     []Holder `json:"holders"`
	Summary     Item     `json:"summary"`
	Policy      Item     `json:"policy"`
	Warnings    []string `json:"warnings"`

	IsStarted   bool     `json:"isStarted"`             // some share has been saved
	IsSafe      bool     `json:"isSafe"`                // nothing is unsaved, nor is the owner's page, so this one may be closed
	Unsaved     []string `json:"unsaved"`               // in sentences: the shares and the sealed file that only this page has
	IfForgotten string   `json:"ifForgotten,omitempty"` // to be said afterwards

	// Prefixes start the names of the files to delete in the end: this set's, and the discarded ones'.
	Prefixes []string `json:"prefixes"`

	// Discarded has the marks of earlier sets of which a share was saved.
	Discarded []string `json:"discarded"`
}

// A Holder is one person's sheet and kit.
type Holder struct {
	Name  string `json:"name"`
	Sheet Item   `json:"sheet"`
	Kit   Item   `json:"kit"`
}

// An Item is a file that can be saved.
type Item struct {
	Name  string `json:"name"`
	Saved bool   `json:"saved"` // it has been handed to the browser, which tells no more
}

// A Download is an item's contents.
type Download struct {
	Handout *Handout  `json:"handout"`
	Output  io.Writer `json:"-"` // from [Host.NewOutput]; nil if the handout has a problem
}

// A Drill is the last step: the recovery page's list of shares, and what they have shown.
type Drill struct {
	*recoverpage.View
	Proof *Proof `json:"proof,omitempty"`
}

// A Proof says that some shares gave back the secret, and what that leaves untried.
type Proof struct {
	Title   string   `json:"title"`
	Tried   []string `json:"tried"`
	Untried []string `json:"untried"`
}
