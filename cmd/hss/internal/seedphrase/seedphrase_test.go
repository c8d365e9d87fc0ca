package seedphrase

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	bip39 "github.com/cosmos/go-bip39"
)

// Phrases of BIP-39's published vectors.
var published = []string{
	strings.Repeat("abandon ", 11) + "about",
	"legal winner thank year wave sausage worth useful legal winner thank yellow",
	"vessel ladder alter error federal sibling chat ability sun glass valve picture",
	strings.Repeat("zoo ", 17) + "when",
	"scissors invite lock maple supreme raw rapid void congress muscle digital elegant little brisk hair mango congress clump",
	strings.Repeat("zoo ", 23) + "vote",
	"void come effort suffer camp survey warrior heavy shoot primary clutch crush " +
		"open amazing screen patrol group space point ten exist slush involve unfold",
}

func each(format func(i int, word string) string) func([]string) string {
	return func(words []string) (text string) {
		for i, word := range words {
			text += format(i+1, word)
		}
		return text
	}
}

var layouts = map[string]func(words []string) string{
	"plain":    func(words []string) string { return strings.Join(words, " ") },
	"caption":  func(words []string) string { return "\ufeffMy old wallet:\n" + strings.Join(words, ",\u00a0") },
	"capitals": each(func(_ int, word string) string { return strings.ToUpper(word) + "\r\n" }),
	"numbered": each(func(i int, word string) string { return fmt.Sprintf("%02d: %s\n", i, word) }),
	"short":    each(func(i int, word string) string { return fmt.Sprintf("%d.%.4s ", i, word) }),
	"UTF-16": func(words []string) string {
		return "\xff\xfe" + strings.Join(strings.Split(strings.Join(words, " "), ""), "\x00") + "\x00"
	},
	"columns": func(words []string) (text string) {
		for row := range 6 {
			for i := row; i < len(words); i += 6 {
				text += fmt.Sprintf("%d) %s\t", i+1, words[i])
			}
			text += "\n"
		}
		return text
	},
}

func TestPublishedPhrasesAndSlipsInThem(t *testing.T) {
	for _, phrase := range published {
		words := strings.Fields(phrase)
		n := len(words)
		with := func(changes map[int]string) []string {
			changed := slices.Clone(words)
			for position, word := range changes {
				changed[position-1] = word
			}
			return changed
		}
		// The next word of the list differs only in the checksum's bits.
		neighbour := bip39.EnglishWordList[slices.Index(bip39.EnglishWordList, words[n-1])^1]
		for name, layout := range layouts {
			for _, c := range []struct {
				words []string
				want  Slip
			}{
				{words, Slip{}},
				{with(map[int]string{7: "wroth"}), Slip{Kind: Misspelt, Words: n, Positions: []int{7}}},
				{with(map[int]string{1: "z0o", n: "xxxxabstract"}), Slip{Kind: Misspelt, Words: n, Positions: []int{1, n}}},
				{with(map[int]string{n: neighbour}), Slip{Kind: WrongChecksum, Words: n}},
				{words[1:], Slip{Kind: WrongCount, Words: n - 1}},
				{slices.Insert(slices.Clone(words), 4, words[4]), Slip{Kind: WrongCount, Words: n + 1}},
				{slices.Replace(slices.Clone(words), 4, 6, "x"+words[4]+words[5]), Slip{Kind: Misspelt, Words: n - 1, Positions: []int{5}}},
			} {
				got := Check([]byte(layout(c.words)))
				isRagged := name == "columns" && len(c.words)%6 != 0 // its short rows may pass for other lines
				if isRagged && got.Kind != None && c.want.Kind != None {
					continue
				}
				if !reflect.DeepEqual(got, c.want) {
					t.Errorf("%s %q: got %+v, want %+v", name, c.words, got, c.want)
				}
			}
		}
	}
}

func TestPhraseAmongOtherWords(t *testing.T) {
	for slip, want := range map[string]Slip{
		"wave sausage":         {},
		"wave sausge":          {Kind: Misspelt, Words: 12, Positions: []int{6}},
		"wavesausage":          {Kind: Misspelt, Words: 11, Positions: []int{5}},
		"wave sausage sausage": {Kind: WrongCount, Words: 13},
		"wave saus age":        {Kind: WrongCount, Words: 13},
		"sausage wave":         {Kind: WrongChecksum, Words: 12},
	} {
		words := strings.Fields(strings.Replace(published[1], "wave sausage", slip, 1))
		for _, around := range []string{
			"%s", "My Ledger\n%s", "%s\nPIN: 1234", "My 2nd wallet\n%s\nThe device is in the safe, behind the clock.",
		} {
			for _, name := range []string{"plain", "numbered"} {
				secret := fmt.Sprintf(around, layouts[name](words))
				if got := Check([]byte(secret)); !reflect.DeepEqual(got, want) {
					t.Errorf("%q: got %+v, want %+v", secret, got, want)
				}
			}
		}
		// A caption's words that are on the list may be counted as the phrase's.
		got := Check([]byte("Secret recovery phrase\n" + layouts["plain"](words)))
		if (got.Kind == None) != (want.Kind == None) {
			t.Errorf("%s: got %+v", slip, got)
		}
	}
}

func TestPhrasesOfAnotherImplementation(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for i := range 50 {
		entropy := make([]byte, 16+4*(i%5))
		_, _ = random.Read(entropy)
		phrase, err := bip39.NewMnemonic(entropy)
		if got := Check([]byte(phrase)); err != nil || got.Kind != None {
			t.Errorf("%q: got %+v, %v", phrase, got, err)
		}
	}
}

func TestOtherTextsPass(t *testing.T) {
	for name, text := range map[string]string{
		"nothing":           "",
		"Electrum":          "cycle rocket west magnet parrot shuffle foot correct salt library feed song",
		"Electrum, segwit":  "Wild father tree among universe such mobile favorite target dynamic credit identify\n",
		"Electrum, 2FA":     "science dawn member doll dutch real can brick knife deny drive list",
		"Electrum, shorter": "cram swing cover prefer miss modify ritual silly deliver chunk behind inform able",
		"SLIP-39": "eraser senior decision roster beard treat identify grumpy salt index fake aviation " +
			"theater cubic bike cause research dragon emphasis counter",
		"25 words":    published[6] + " zoo",
		"Spanish":     "ligero vista talar yogur venta queso yacer trozo ligero vista talar zafiro",
		"French":      "implorer visage sonnette voyage véloce pourpre volaille tribunal implorer visage sonnette voyelle",
		"prose":       "The spare key is under the blue flower pot behind our garage",
		"two phrases": "Ledger:\n" + published[1] + "\nTrezor:\n" + published[2],
		"letter": "Dear Amy,\nthe gold coin box is under the old piano. Please give half to your cousin, then sell the " +
			"house, the boat and the other things.\nBank: account 1234, phone code 99\nLove, Dad",
		"listed words in prose": "It is for Amy. When you have it, you must make sure that they can all help you, as I did.",
		"too long":              strings.Repeat("abandon ", 12) + strings.Repeat(" ", MaxLength),
	} {
		if got := Check([]byte(text)); got.Kind != None || got.Warning() != "" {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestWarningsGivePositions(t *testing.T) {
	for want, slip := range map[string]Slip{
		"word 7 is":             {Kind: Misspelt, Positions: []int{7}},
		"words 1, 2 and 24 are": {Kind: Misspelt, Positions: []int{1, 2, 24}},
		"checksum":              {Kind: WrongChecksum},
		"has 23 words":          {Kind: WrongCount, Words: 23},
	} {
		if !strings.Contains(slip.Warning(), want) {
			t.Errorf("%q lacks %q", slip.Warning(), want)
		}
	}
}
