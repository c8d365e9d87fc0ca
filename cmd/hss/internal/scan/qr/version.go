package qr

const maxVersion = 40

func sizeOf(version int) int { return 17 + 4*version }
func versionOf(size int) int { return (size - 17) / 4 }

// blockLayouts has, for each version at the levels L, M, Q and H, the number of
// check bytes in a block and the number of blocks (ISO/IEC 18004, table 9).
var blockLayouts = [maxVersion][4][2]uint8{
	{{7, 1}, {10, 1}, {13, 1}, {17, 1}},
	{{10, 1}, {16, 1}, {22, 1}, {28, 1}},
	{{15, 1}, {26, 1}, {18, 2}, {22, 2}},
	{{20, 1}, {18, 2}, {26, 2}, {16, 4}},
	{{26, 1}, {24, 2}, {18, 4}, {22, 4}},
	{{18, 2}, {16, 4}, {24, 4}, {28, 4}},
	{{20, 2}, {18, 4}, {18, 6}, {26, 5}},
	{{24, 2}, {22, 4}, {22, 6}, {26, 6}},
	{{30, 2}, {22, 5}, {20, 8}, {24, 8}},
	{{18, 4}, {26, 5}, {24, 8}, {28, 8}},
	{{20, 4}, {30, 5}, {28, 8}, {24, 11}},
	{{24, 4}, {22, 8}, {26, 10}, {28, 11}},
	{{26, 4}, {22, 9}, {24, 12}, {22, 16}},
	{{30, 4}, {24, 9}, {20, 16}, {24, 16}},
	{{22, 6}, {24, 10}, {30, 12}, {24, 18}},
	{{24, 6}, {28, 10}, {24, 17}, {30, 16}},
	{{28, 6}, {28, 11}, {28, 16}, {28, 19}},
	{{30, 6}, {26, 13}, {28, 18}, {28, 21}},
	{{28, 7}, {26, 14}, {26, 21}, {26, 25}},
	{{28, 8}, {26, 16}, {30, 20}, {28, 25}},
	{{28, 8}, {26, 17}, {28, 23}, {30, 25}},
	{{28, 9}, {28, 17}, {30, 23}, {24, 34}},
	{{30, 9}, {28, 18}, {30, 25}, {30, 30}},
	{{30, 10}, {28, 20}, {30, 27}, {30, 32}},
	{{26, 12}, {28, 21}, {30, 29}, {30, 35}},
	{{28, 12}, {28, 23}, {28, 34}, {30, 37}},
	{{30, 12}, {28, 25}, {30, 34}, {30, 40}},
	{{30, 13}, {28, 26}, {30, 35}, {30, 42}},
	{{30, 14}, {28, 28}, {30, 38}, {30, 45}},
	{{30, 15}, {28, 29}, {30, 40}, {30, 48}},
	{{30, 16}, {28, 31}, {30, 43}, {30, 51}},
	{{30, 17}, {28, 33}, {30, 45}, {30, 54}},
	{{30, 18}, {28, 35}, {30, 48}, {30, 57}},
	{{30, 19}, {28, 37}, {30, 51}, {30, 60}},
	{{30, 19}, {28, 38}, {30, 53}, {30, 63}},
	{{30, 20}, {28, 40}, {30, 56}, {30, 66}},
	{{30, 21}, {28, 43}, {30, 59}, {30, 70}},
	{{30, 22}, {28, 45}, {30, 62}, {30, 74}},
	{{30, 24}, {28, 47}, {30, 65}, {30, 77}},
	{{30, 25}, {28, 49}, {30, 68}, {30, 81}},
}

// alignmentPlaces returns the rows, which are also the columns, of the centres
// of alignment patterns (annex E). All but the first are evenly spaced.
func alignmentPlaces(version int) []int {
	if version == 1 {
		return nil
	}
	gaps, last := version/7+1, sizeOf(version)-7
	// Half the step is rounded up, unless it is less than a quarter over.
	step := 2 * ((2*(last-6) + 3*gaps) / (4 * gaps))
	places := []int{6}
	for i := gaps - 1; i >= 0; i-- {
		places = append(places, last-i*step)
	}
	return places
}

// inFinder reports whether a module is in a finder, its border, or the format
// information beside it.
func inFinder(size, x, y int) bool {
	return x < 9 && y < 9 || x >= size-8 && y < 9 || x < 9 && y >= size-8
}

// reserved returns, row by row, whether each module holds something other than data.
func reserved(size int) []bool {
	version := versionOf(size)
	out := make([]bool, size*size)
	for y := range size {
		for x := range size {
			versionInformation := version >= 7 && min(x, y) < 6 && max(x, y) >= size-11
			out[y*size+x] = x == 6 || y == 6 || inFinder(size, x, y) || versionInformation
		}
	}
	places := alignmentPlaces(version)
	for _, y := range places {
		for _, x := range places {
			for i := 0; i < 25 && !inFinder(size, x, y); i++ {
				out[(y-2+i/5)*size+x-2+i%5] = true
			}
		}
	}
	return out
}
