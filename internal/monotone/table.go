package monotone

// A table maps three numbers to a ref. It is a hash table with linear probing,
// which is several times as fast here as a Go map. No key is all zeros.
type table struct {
	slots []slot // a power of two of them, at most half in use
	used  int
}

type slot struct {
	key   [3]ref
	value ref
}

// find returns the slot that has the key, or else the empty one where it belongs.
func (t *table) find(key [3]ref) *slot {
	hash := uint64(key[0])*0x9e3779b97f4a7c15 + uint64(key[1])*0xc2b2ae3d27d4eb4f + uint64(key[2])*0x165667b19e3779f9
	for i := hash >> 32; ; i++ {
		s := &t.slots[i&uint64(len(t.slots)-1)]
		if s.key == key || s.key == [3]ref{} {
			return s
		}
	}
}

func (t *table) get(key [3]ref) (value ref, known bool) {
	if t.used == 0 {
		return never, false
	}
	s := t.find(key)
	return s.value, s.key == key
}

// put adds a key that t does not have.
func (t *table) put(key [3]ref, value ref) {
	t.used++
	if 2*t.used > len(t.slots) {
		old := t.slots
		t.slots = make([]slot, max(2*len(old), 128))
		for _, s := range old {
			if s.key != [3]ref{} {
				*t.find(s.key) = s
			}
		}
	}
	*t.find(key) = slot{key: key, value: value}
}
