package picture

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
)

// maxJPEGScans bounds the passes over a whole picture. Encoders write about ten.
const maxJPEGScans = 100

// JPEG decodes a JPEG file, and counts it in t.
func JPEG(data []byte, t *Counter) (*image.Gray, error) {
	layout := jpegLayoutOf(data)
	if layout.scans > maxJPEGScans {
		return nil, TooLarge(maxJPEGScans, "passes in a progressive JPEG")
	}
	img, err := decode("JPEG", jpeg.DecodeConfig, jpeg.Decode, bytes.NewReader(data), t)
	if form := layout.unsupported(); form != "" && err != nil && !errors.Is(err, ErrTooLarge) {
		return nil, Unsupported(form)
	}
	return img, err
}

// A jpegLayout is what the markers of a JPEG file say of it (ITU T.81, annex B).
type jpegLayout struct {
	frame    []byte // precision, height, width, components, and three bytes for each
	scans    int
	huffman  bool // it has Huffman tables
	restarts bool // it sets a restart interval
	complete bool // it has its end marker
}

// jpegLayoutOf stops at the end of the first picture, and skips the contents of
// segments. Phones put thumbnails in segments, and videos after the end.
func jpegLayoutOf(data []byte) (l jpegLayout) {
	const baseline, extended, progressive, huffman = 0xc0, 0xc1, 0xc2, 0xc4
	const firstRestart, start, end, scan, restartInterval = 0xd0, 0xd8, 0xd9, 0xda, 0xdd
	for {
		_, data, _ = bytes.Cut(data, []byte{0xff})
		l.complete = len(data) > 0 && data[0] == end
		if l.complete || len(data) < 3 {
			return l
		}
		marker, length := data[0], int(data[1])<<8|int(data[2])
		if hasLength := marker != 0 && marker != 0xff && (marker < firstRestart || marker > start); !hasLength {
			continue
		}
		segment := data[3:min(max(1+length, 3), len(data))]
		data = data[3+len(segment):]
		switch marker {
		case baseline, extended, progressive:
			l.frame = segment
		case huffman:
			l.huffman = true
		case scan:
			l.scans++
		case restartInterval:
			l.restarts = true
		}
	}
}

// unsupported names a valid form that image/jpeg reports as a format error, or
// returns "". For the other forms that it lacks, it returns a typed error.
func (l jpegLayout) unsupported() string {
	const firstSampling, oneByOne = 7, 0x11
	switch {
	case !l.complete || l.scans == 0 || len(l.frame) <= firstSampling:
		return ""
	case l.restarts && l.scans > 1 && l.frame[firstSampling] != oneByOne:
		// In a scan of one subsampled component, image/jpeg miscounts the restart interval.
		return "a progressive or multi-scan JPEG with restart markers"
	case !l.huffman:
		return "a JPEG without Huffman tables, as in a frame of a video"
	case l.frame[1] == 0 && l.frame[2] == 0:
		return "a JPEG that gives its height after its pixels"
	}
	return ""
}
