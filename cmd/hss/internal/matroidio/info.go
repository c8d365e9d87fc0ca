package matroidio

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"

	"github.com/hss/hss/matroid"
	"github.com/hss/hss/scheme"
)

// An Info describes a matroid. Its JSON keys are documented in
// docs/mathematics.md.
type Info struct {
	Elements      int                     `json:"elements"`
	Rank          int                     `json:"rank"`
	Bases         *string                 `json:"bases"` // null if there are too many sets to try
	Connected     bool                    `json:"connected"`
	Nested        bool                    `json:"nested"`
	LatticePath   bool                    `json:"lattice_path"`
	Intervals     [][2]int                `json:"intervals,omitempty"`
	Paths         []string                `json:"paths,omitempty"`
	Loops         []int                   `json:"loops"`
	ClonalClasses [][]int                 `json:"clonal_classes"`
	Methods       map[string]*methodNeeds `json:"methods"`  // null where one does not apply
	Smallest      []string                `json:"smallest"` // the methods whose tight field is smallest

	policy *scheme.Scheme // nil unless the matroid comes from one
}

// methodNeeds has the fields that one method is proven to work in.
type methodNeeds struct {
	Tight *fieldNeed `json:"tight"` // null if too large to work out
	Paper *fieldNeed `json:"paper"` // the same, or if the method is not in the paper
}

// A fieldNeed is GF(Q^Degree), or else GF(p) for a prime p that exceeds Above.
type fieldNeed struct {
	Q      string `json:"q,omitempty"`
	Degree int    `json:"degree,omitempty"`
	Above  string `json:"p_above,omitempty"`
	Bits   int64  `json:"bits"`

	logOrder float64 // the base-2 logarithm of the number of elements
}

// Info describes the matroid. It leaves out a figure that would take too long.
func (s *Input) Info() *Info {
	m := s.Matroid
	info := &Info{
		Elements:      m.Size(),
		Rank:          m.Rank(),
		Connected:     m.Connected(),
		Nested:        m.Nested(),
		Loops:         append([]int{}, m.Loops()...),
		ClonalClasses: m.ClonalClasses(),
		Methods:       map[string]*methodNeeds{},
		policy:        s.policy,
	}
	if count, err := m.CountBases(); err == nil {
		info.Bases = new(count.String())
	}
	if l, ok := m.LatticePath(); ok {
		m = l // so that no method has to recognise it again
		upper, lower := l.Paths()
		info.LatticePath = true
		info.Paths = []string{upper, lower}
		for _, row := range l.Rows() {
			info.Intervals = append(info.Intervals, [2]int{row.First, row.Last})
		}
	}
	for method, name := range Methods() {
		info.Methods[name] = needsOf(m, matroid.Method(method))
	}
	info.Smallest = smallest(info.Methods)
	return info
}

// smallest names the methods whose tight field has the fewest elements.
func smallest(methods map[string]*methodNeeds) []string {
	logOrder := func(name string) float64 {
		if needs := methods[name]; needs != nil && needs.Tight != nil {
			return needs.Tight.logOrder
		}
		return math.Inf(1)
	}
	least := math.MaxFloat64 / 2
	for name := range methods {
		least = min(least, logOrder(name))
	}
	const rounding = 1 + 1e-14 // so that 9^3 ties with 3^6
	return slices.DeleteFunc(Methods(), func(name string) bool { return logOrder(name) > least*rounding })
}

// needsOf returns nil if the method does not apply.
func needsOf(m matroid.Matroid, method matroid.Method) *methodNeeds {
	var needs methodNeeds
	tight, err := matroid.Requires(m, matroid.Options{Method: method})
	if errors.Is(err, matroid.ErrMethod) {
		return nil
	}
	if err == nil {
		needs.Tight = newFieldNeed(tight)
	}
	if method == matroid.SumRank {
		return &needs
	}
	if paper, err := matroid.Requires(m, matroid.Options{Method: method, Paper: true}); err == nil {
		needs.Paper = newFieldNeed(paper)
	}
	return &needs
}

// maxShownBits is the length of the longest bound that is written out.
const maxShownBits = 8192

func newFieldNeed(r matroid.Requirement) *fieldNeed {
	if r.Q != nil {
		bits := float64(r.Degree) * math.Log2(float64(r.Q.Int64()))
		return &fieldNeed{Q: r.Q.String(), Degree: r.Degree, Bits: int64(math.Ceil(bits)), logOrder: bits}
	}
	need := &fieldNeed{Bits: int64(r.Above.BitLen()), logOrder: logPrimeAbove(r.Above)}
	if need.Bits <= maxShownBits {
		need.Above = r.Above.String()
	}
	return need
}

// logPrimeAbove returns the base-2 logarithm of the least prime above a bound.
// Past 64 bits, a float64 cannot tell that prime from the bound.
func logPrimeAbove(bound *big.Int) float64 {
	one := big.NewInt(1)
	p := new(big.Int).Add(bound, one)
	for p.BitLen() <= 64 && !p.ProbablyPrime(0) {
		p.Add(p, one)
	}
	dropped := max(p.BitLen()-64, 0)
	leading, _ := p.Rsh(p, uint(dropped)).Float64()
	return math.Log2(leading) + float64(dropped)
}

// WriteJSON writes info as an indented JSON document.
func (info *Info) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(info)
}
