package picture

import (
	"encoding/binary"
	"math"
	"slices"
)

// The TIFF tags that are read.
const (
	tagWidth         = 256
	tagHeight        = 257
	tagBits          = 258
	tagCompression   = 259
	tagPhotometric   = 262
	tagFillOrder     = 266
	tagOffsets       = 273
	tagSamples       = 277
	tagRowsPerStrip  = 278
	tagLengths       = 279
	tagPlanar        = 284
	tagGroup3Options = 292
	tagGroup4Options = 293
	tagPredictor     = 317
	tagPalette       = 320
	tagTileWidth     = 322
	tagTileHeight    = 323
	tagTileOffsets   = 324
	tagTileLengths   = 325
	tagExtraSamples  = 338
	tagSampleFormat  = 339
	tagJPEGTables    = 347
	tagOldJPEG       = 513
)

// A directory describes one page of a TIFF file.
type directory struct {
	file   []byte
	order  binary.ByteOrder
	fields map[uint16]field
}

// A field is a list of unsigned numbers.
type field struct {
	width int // of each, in bytes
	data  []byte
}

// directories returns the pages of a file, up to the first that is damaged.
func directories(file []byte) ([]directory, error) {
	const headerLen, entryLen, maxEntries = 8, 12, 1000
	broken := Broken("its list of pages")
	if len(file) < headerLen {
		return nil, broken
	}
	var order binary.ByteOrder = binary.BigEndian
	if file[0] == 'I' {
		order = binary.LittleEndian
	}
	var pages []directory
	var seen []uint32
	for offset := order.Uint32(file[4:]); offset != 0 || pages == nil; {
		if len(pages) == MaxPages {
			return nil, TooLarge(MaxPages, "pages")
		}
		if int64(offset)+2 > int64(len(file)) || slices.Contains(seen, offset) {
			return pages, broken
		}
		seen = append(seen, offset)
		n, entries := int(order.Uint16(file[offset:])), file[offset+2:]
		if n > maxEntries || n*entryLen+4 > len(entries) {
			return pages, broken
		}
		d := directory{file: file, order: order, fields: map[uint16]field{}}
		for entry := range slices.Chunk(entries[:n*entryLen], entryLen) {
			d.fields[order.Uint16(entry)] = d.field(entry)
		}
		pages, offset = append(pages, d), order.Uint32(entries[n*entryLen:])
	}
	return pages, nil
}

// field returns an empty field for an entry of another type, or outside the file.
func (d directory) field(entry []byte) field {
	var width int
	switch d.order.Uint16(entry[2:]) {
	case 1, 7:
		width = 1
	case 3:
		width = 2
	case 4:
		width = 4
	}
	size, offset := int64(width)*int64(d.order.Uint32(entry[4:])), int64(d.order.Uint32(entry[8:]))
	switch {
	case size <= 4:
		return field{width: width, data: entry[8:][:size]}
	case offset+size <= int64(len(d.file)):
		return field{width: width, data: d.file[offset:][:size]}
	}
	return field{}
}

// value returns a tag's number i, or absent.
func (d directory) value(tag uint16, i, absent int) int {
	f := d.fields[tag]
	switch {
	case i*f.width >= len(f.data):
		return absent
	case f.width == 1:
		return int(f.data[i])
	case f.width == 2:
		return int(d.order.Uint16(f.data[2*i:]))
	}
	return int(min(d.order.Uint32(f.data[4*i:]), math.MaxInt32))
}

func (d directory) first(tag uint16, absent int) int { return d.value(tag, 0, absent) }
