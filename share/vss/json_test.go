package vss

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"
	"github.com/goccy/go-yaml"
)

var codecs = map[string]struct {
	marshal   func(any) ([]byte, error)
	unmarshal func([]byte, any) error
}{
	"json": {marshal: json.Marshal, unmarshal: json.Unmarshal},
	"cbor": {marshal: cbor.Marshal, unmarshal: cbor.Unmarshal},
	"yaml": {marshal: yaml.Marshal, unmarshal: yaml.Unmarshal},
	"gob": {
		marshal: func(v any) ([]byte, error) {
			var out bytes.Buffer
			err := gob.NewEncoder(&out).Encode(v)
			return out.Bytes(), err
		},
		unmarshal: func(data []byte, v any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(v) },
	},
}

type box[T any] struct{ Value T }

// placings returns p and its value, alone and in containers.
func placings[T any](p *T) []any {
	return []any{
		p, *p, box[*T]{Value: p}, box[T]{Value: *p}, &box[T]{Value: *p},
		[]*T{p}, []T{*p}, map[string]*T{"a": p}, map[string]T{"a": *p},
	}
}

func TestSecretsAreRefusedByEncoders(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	c, shares := mustSplit(v, randomKey(v))
	m := must(must(v.KeyGen([]byte("id"), []int{0, 1, 2})).Deal(0))[0]
	for _, value := range slices.Concat(placings(shares[0]), placings(m), placings(must(shares[0].NewNonce(nil)))) {
		for name, codec := range codecs {
			if out, err := codec.marshal(value); !errors.Is(err, errUnencodable) {
				t.Errorf("%s of %T gives %q, and the error %v", name, value, out, err)
			}
		}
		if err := xml.NewEncoder(io.Discard).EncodeElement(value, xml.StartElement{Name: xml.Name{Local: "a"}}); err == nil {
			t.Errorf("xml of %T gives no error", value)
		}
	}
	both := struct {
		*Share
		*Commitment
	}{Share: shares[0], Commitment: c}
	for _, name := range []string{"json", "gob"} {
		if _, err := codecs[name].marshal(both); !errors.Is(err, errUnencodable) {
			t.Errorf("%s of a share that is embedded beside its commitment: %v", name, err)
		}
	}
}

func TestSecretsAreDescribedInLogs(t *testing.T) {
	c, shares := bankKey(t)
	m := must(must(c.scheme.KeyGen(job, []int{0, 1, 2})).Deal(0))[0]
	for _, value := range []fmt.Stringer{shares[0], m, must(shares[0].NewNonce(job))} {
		var out strings.Builder
		slog.New(slog.NewTextHandler(&out, nil)).Info("", "a", value)
		if !strings.HasSuffix(out.String(), fmt.Sprintf(" a=%q\n", value.String())) {
			t.Errorf("a %T is logged as %s", value, &out)
		}
	}
}

func TestCommitmentsSurviveEncoders(t *testing.T) {
	v := must(New(named("group-in-a-level"), P256))
	c, shares := mustSplit(v, randomKey(v))
	type stored struct {
		Pointer *Commitment
		Map     map[string]Commitment
	}
	for name, codec := range codecs {
		var got stored
		data := must(codec.marshal(stored{Pointer: c, Map: map[string]Commitment{"a": *c}}))
		if err := codec.unmarshal(data, &got); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		inMap := got.Map["a"]
		if got.Pointer.Verify(shares[3]) != nil || inMap.Verify(shares[3]) != nil {
			t.Errorf("%s: the commitment is lost", name)
		}
	}
	for _, bad := range []string{`{}`, `"?"`, `"AAAA"`} {
		if err := json.Unmarshal([]byte(bad), c); err == nil || c.Verify(shares[0]) != nil {
			t.Errorf("%s: the error is %v, or the commitment is changed", bad, err)
		}
	}
}

// throughJSON passes a value through JSON in a map, where it has no address.
func throughJSON[T any](value T) *T {
	var got map[string]*T
	err := json.Unmarshal(must(json.Marshal(map[string]T{"a": value})), &got)
	return must(got["a"], err)
}

func TestPublicValuesSurviveJSON(t *testing.T) {
	v := must(New(named("bank"), Secp256k1))
	if got := throughJSON(*v); !reflect.DeepEqual(got.shape, v.shape) || got.curve != v.curve || got.holders[1] != "bo" {
		t.Errorf("the scheme is %v on %s", got.holders, got.curve)
	}
	k, in := startKeyGen(v, "first", 0, 2, 3)
	old := in.finish(throughJSON(*k).Finish)
	r, in := startRedeal(must(New(threshold(2, 3), Secp256k1)), "second", old, 1, 2, 4)
	if !bytes.Equal(keyOf(t, in.finish(throughJSON(*r).Finish)), keyOf(t, old)) {
		t.Error("the redeal gives another key")
	}
	for _, err := range []error{
		json.Unmarshal(must(json.Marshal(r)), new(KeyGen)),
		json.Unmarshal(must(json.Marshal(k)), new(Redeal)),
		json.Unmarshal([]byte("{}"), new(KeyGen)),
		json.Unmarshal([]byte("{}"), new(Scheme)),
	} {
		if !errors.Is(err, ErrMalformed) {
			t.Errorf("another value's JSON gives %v", err)
		}
	}

	_, refused, _ := old[0].Commitment().Combine(in.finish(r.Finish))
	got := throughJSON(*refused[1])
	wantBlame(t, got, ErrForeign, 1)
	if got.Error() != refused[1].Error() || errors.Is(got, ErrWrong) {
		t.Errorf("the error is %q", got)
	}
}

func TestZeroValuesSurviveJSON(t *testing.T) {
	type all struct {
		Scheme     Scheme
		Commitment Commitment
		KeyGen     KeyGen
		Redeal     Redeal
		Error      Error
		Absent     *Share
	}
	if got := throughJSON(all{}); !reflect.DeepEqual(*got, all{}) {
		t.Errorf("got %+v", got)
	}
}
