package recoverpage

import "io"

// A View is all that the page shows. Nothing in it is secret. Its texts hold no
// character that could reorder others, and are to be shown as text. The types
// in the page's view.js mirror these.
type View struct {
	Step    Step   `json:"step"`
	Problem string `json:"problem,omitempty"` // with what the person has just done

	Rows   []Row   `json:"rows"`
	Splits []Split `json:"splits"`

	Standing    string `json:"standing,omitempty"` // how far the shares are from the secret
	IsEnough    bool   `json:"isEnough"`           // they are a quorum, and nothing is in doubt
	CanContinue bool   `json:"canContinue"`

	// Unfinished says what is lacking, if the text just typed or filmed is not whole
	// shares. NoShare is true if it had nothing of a share, and has been forgotten.
	Unfinished string `json:"unfinished,omitempty"`
	NoShare    bool   `json:"noShare,omitempty"`

	// Fingerprint is the one to compare by eye. If it is "", the one on record must
	// be typed: because of Doubt, or because that has been done before.
	Fingerprint string `json:"fingerprint,omitempty"`
	Doubt       string `json:"doubt,omitempty"`
	Recorded    string `json:"recorded,omitempty"`

	// These come after a recovery.
	Assurance   string   `json:"assurance,omitempty"` // what has been checked, and what has not
	Unconfirmed bool     `json:"unconfirmed,omitempty"`
	Sealed      string   `json:"sealed,omitempty"` // the name of the file that the split was made for
	OpensFiles  bool     `json:"opensFiles,omitempty"`
	Files       []string `json:"files,omitempty"` // that the secret opens: see [Page.Open]
	Secret      *Secret  `json:"secret,omitempty"`
}

// A Step is one screen of the page.
type Step string

// The steps, in order.
const (
	AddShares Step = "shares"
	Compare   Step = "compare"
	AddSealed Step = "sealed"
	Done      Step = "secret"
)

// A Row is a file, folder or text that was added, and what was found in it.
type Row struct {
	Name       string    `json:"name"`
	LeftOut    bool      `json:"leftOut"`
	HasMembers bool      `json:"hasMembers"` // it is a folder or archive, and other rows are in it
	IsNews     bool      `json:"isNews"`     // the last change made a difference to it
	Findings   []Finding `json:"findings"`   // none, if it is not to be shown
}

// A Finding is about one share, or about something that is none.
type Finding struct {
	State  State  `json:"state"`
	Title  string `json:"title"`
	Detail string `json:"detail,omitempty"`
	Advice string `json:"advice,omitempty"`
	Locked string `json:"locked,omitempty"` // the share or key whose passphrase is needed
}

// A State is how a finding is marked.
type State string

// The states of a finding.
const (
	Sound           State = "sound"
	Worn            State = "worn" // it counts, but "hss verify" would have this copy replaced
	Contested       State = "contested"
	Remark          State = "remark"
	Unfinished      State = "unfinished"
	Faulty          State = "faulty"
	NeedsPassphrase State = "passphrase"
	NeedsKey        State = "key"
	UsedKey         State = "used" // it cannot be left out
	IdleKey         State = "idle"
)

// A Split is what its shares say, and how far they are from a quorum.
type Split struct {
	Title       string   `json:"title"`
	Foreign     bool     `json:"foreign"` // another fingerprint is on record
	Fingerprint string   `json:"fingerprint"`
	Label       string   `json:"label,omitempty"`
	Created     string   `json:"created"`
	SealedFile  string   `json:"sealedFile,omitempty"`
	Policy      []string `json:"policy"`
	Needed      string   `json:"needed,omitempty"` // "" for a quorum
	Levels      []Box    `json:"levels"`
}

// A Box is a level or a group in the picture of a policy. Shares do not name
// the other holders, so those who are absent are only counted.
type Box struct {
	Name    string   `json:"name,omitempty"`
	Caption string   `json:"caption,omitempty"`
	Present []string `json:"present"`
	Wanted  int      `json:"wanted"` // absent, and on some way to a quorum
	Absent  int      `json:"absent"` // the rest
	Boxes   []Box    `json:"boxes"`
}

// A Secret has been checked to its end.
type Secret struct {
	Output io.Writer `json:"-"` // from [Host.NewOutput]

	Name     string   `json:"name"` // to save it under
	Size     int64    `json:"size"`
	IsText   bool     `json:"isText"`           // and short enough to show
	IsKey    bool     `json:"isKey"`            // the split was made for a key
	Opened   string   `json:"opened,omitempty"` // the file that it was inside
	Report   []string `json:"report"`
	Warnings []string `json:"warnings"`
}
