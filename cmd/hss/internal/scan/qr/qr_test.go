package qr

import (
	"flag"
	"image"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/boombuler/barcode/qr"
)

var all = flag.Bool("all", false, "try every version at every level")

func randomText(rng *rand.Rand, alphabet string, n int) string {
	var b strings.Builder
	for range n {
		b.WriteByte(alphabet[rng.IntN(len(alphabet))])
	}
	return b.String()
}

// encoded returns the grid of another implementation's code.
func encoded(t testing.TB, text string, level qr.ErrorCorrectionLevel) grid {
	t.Helper()
	code, err := qr.Encode(text, level, qr.Auto)
	if err != nil {
		t.Fatal(err)
	}
	g := grid{size: code.Bounds().Dx()}
	for i := range g.size * g.size {
		r, _, _, _ := code.At(i%g.size, i/g.size).RGBA()
		g.values = append(g.values, float64(r)/0x8000-1)
	}
	return g
}

// Every version is tried at one level, and with -all at all four.
func TestEveryVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for version := 1; version <= maxVersion; version++ {
		for i, level := range []qr.ErrorCorrectionLevel{qr.L, qr.M, qr.Q, qr.H} {
			if !*all && i != version%4 {
				continue
			}
			free := 0
			for _, taken := range reserved(sizeOf(version)) {
				if !taken {
					free++
				}
			}
			layout := blockLayouts[version-1][i]
			bits := 8*(free/8-int(layout[0])*int(layout[1])) - 20
			text := []string{
				randomText(rng, "0123456789", bits*3/10-1),
				"A" + randomText(rng, alphanumerics, bits*2/11-2),
				"a" + randomText(rng, "abc\x00\xff\n", bits/8-1),
			}[version%3]
			g := encoded(t, text, level)
			if got, ok := decode(g); g.size != sizeOf(version) || !ok || string(got) != text {
				t.Errorf("version %d, level %v: %d modules, read %v", version, level, g.size, ok)
			}
		}
	}
}

func TestCorrectsUpToItsBound(t *testing.T) {
	// The example of ISO/IEC 18004, annex I.
	want := []byte("\x10\x20\x0c\x56\x61\x80\xec\x11\xec\x11\xec\x11\xec\x11\xec\x11" +
		"\xa5\x24\xd4\xc1\xed\x36\xc7\x87\x2c\x55")
	const checks = 10
	rng := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		erased := rng.IntN(checks + 1)
		places, block := rng.Perm(len(want)), slices.Clone(want)
		for _, place := range places[:erased+rng.IntN((checks-erased)/2+1)] {
			block[place] = byte(rng.Uint32())
		}
		if !gf.correct(block, checks, places[:erased]) || !slices.Equal(block, want) {
			t.Fatalf("with %d erased, got %x", erased, block)
		}
	}
	if got, ok := readSegments(want[:16], 1); !ok || string(got) != "01234567" {
		t.Errorf("got %q", got)
	}
}

// A view is a way to see a code.
type view struct {
	module      float64 // pixels
	turn        float64 // radians
	tilt        float64 // the change of scale from the middle to an edge
	curl        float64 // modules
	noise       float64
	mirrored    bool
	squeeze     image.Point     // only one column in X+1 is kept, and one row in Y+1
	stain       image.Rectangle // in modules
	sampleWidth float64         // pixels that each one averages
}

func (v view) of(g grid, rng *rand.Rand) *image.Gray {
	size := float64(g.size)
	side := int(v.module * (size + 8) * (1 + 2*v.tilt) * (math.Abs(math.Sin(v.turn)) + math.Abs(math.Cos(v.turn))))
	img := image.NewGray(image.Rect(0, 0, side, side))
	g.mirrored = v.mirrored
	back := cmplx.Rect(1/v.module, v.turn)
	for i := range img.Pix {
		sum := 0.0
		for j := range 9 {
			at := (xy(i%side-side/2, i/side-side/2) + scaled(xy(j%3-1, j/3-1), v.sampleWidth/3)) * back
			at = scaled(at, 1/(1+2*v.tilt*real(at)/size))
			x := int(math.Floor(real(at) + size/2))
			y := int(math.Floor(imag(at) + size/2 + v.curl*math.Cos(math.Pi*real(at)/size)))
			inked := min(x, y) >= 0 && max(x, y) < g.size && g.at(x, y) < 0
			if !inked && !image.Pt(x, y).In(v.stain) {
				sum++
			}
		}
		light := 0.5 + 0.5*float64(i%side)/float64(side)
		img.Pix[i] = byte(max(0, min(255, (30+22*sum)*light+v.noise*rng.NormFloat64())))
	}
	dx, dy := v.squeeze.X+1, v.squeeze.Y+1
	kept := image.NewGray(image.Rect(0, 0, side/dx, side/dy))
	for i := range kept.Pix {
		kept.Pix[i] = img.Pix[i/kept.Stride*dy*side+i%kept.Stride*dx]
	}
	return kept
}

func TestViews(t *testing.T) {
	for name, v := range map[string]view{
		"small":              {module: 2, sampleWidth: 1},
		"large":              {module: 9, turn: 0.1},
		"wide pixels":        {module: 6, turn: 0.1, squeeze: image.Pt(1, 0), sampleWidth: 1},
		"tall pixels":        {module: 8, turn: 0.5, squeeze: image.Pt(0, 2), sampleWidth: 1},
		"mirrored":           {module: 3, mirrored: true},
		"on its corner":      {module: 3, turn: 3.9, sampleWidth: 1},
		"tilted":             {module: 4, turn: 1.7, tilt: 0.12, sampleWidth: 1},
		"curled":             {module: 4, curl: 2, sampleWidth: 1},
		"blurred and noisy":  {module: 3.5, turn: 0.2, noise: 10, sampleWidth: 5},
		"no corner finder":   {module: 3, stain: image.Rect(-2, -2, 10, 10)},
		"no right finder":    {module: 3, stain: image.Rect(48, -2, 60, 10)},
		"no lower finder":    {module: 3, stain: image.Rect(-2, 48, 10, 60)},
		"no alignment there": {module: 3, turn: 0.3, stain: image.Rect(46, 46, 57, 57)},
	} {
		rng := rand.New(rand.NewPCG(3, 3))
		text := randomText(rng, alphanumerics, 300) // 57 modules a side
		budget := Budget(1e8)
		got := Find(v.of(encoded(t, text, qr.M), rng), &budget)
		if len(got) != 1 || string(got[0]) != text {
			t.Errorf("%s: found %d codes", name, len(got))
		}
	}
}

func TestAWallOfFindersRunsOutOfBudget(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 900, 900))
	for i := range img.Pix {
		x, y := i%900/3%14-3, i/900/3%14-3
		if ring := max(x, -x, y, -y); ring == 2 || ring > 3 {
			img.Pix[i] = 255
		}
	}
	budget := Budget(2e6)
	if got := Find(img, &budget); got != nil || budget >= 0 || budget < -1e6 {
		t.Errorf("found %d codes, and left %d", len(got), budget)
	}
}

func FuzzFind(f *testing.F) {
	rng := rand.New(rand.NewPCG(4, 4))
	seed := view{module: 2, sampleWidth: 1}.of(encoded(f, "HSS", qr.M), rng)
	f.Add(seed.Pix, uint8(seed.Stride))
	f.Fuzz(func(t *testing.T, pix []byte, width uint8) {
		w := max(int(width), 1)
		budget := Budget(1e6)
		Find(&image.Gray{Pix: pix, Stride: w, Rect: image.Rect(0, 0, w, len(pix)/w)}, &budget)
	})
}

func FuzzSegments(f *testing.F) {
	f.Add([]byte("\x10\x20\x0c\x56\x61\x80"), uint8(1))
	f.Fuzz(func(t *testing.T, data []byte, version uint8) {
		if content, _ := readSegments(data, int(version)); cap(content) > 3*len(data) {
			t.Error("the content outgrew its buffer, and left a copy")
		}
	})
}
