package matroidio

import (
	"fmt"
	"slices"
	"strings"
)

// A region is the grid between two bounding paths.
type region struct {
	width, height int

	// The upper and the lower path take their j-th north steps, from 0, at
	// these distances to the east.
	left, right []int
}

func newRegion(upper, lower string) region {
	height := strings.Count(upper, "N")
	return region{width: len(upper) - height, height: height, left: northSteps(upper), right: northSteps(lower)}
}

func northSteps(path string) (easts []int) {
	for k := range path {
		if path[k] == 'N' {
			easts = append(easts, k-len(easts))
		}
	}
	return easts
}

// The most characters across and down that a shaded region takes.
const shadeColumns, shadeLines = 72, 16

func (r region) draw() string {
	if r.width > 19 || r.height > 16 {
		return r.shade()
	}
	return r.grid()
}

// grid draws each step, and marks each north step with its element.
func (r region) grid() string {
	var b strings.Builder
	left, right := slices.Concat([]int{0}, r.left), slices.Concat(r.right, []int{r.width})
	for j := r.height; ; j-- {
		indent := strings.Repeat("    ", left[j])
		b.WriteString(indent + "+" + strings.Repeat("---+", right[j]-left[j]) + "\n")
		if j == 0 {
			return b.String()
		}
		row := indent
		for east := left[j]; east <= right[j-1]; east++ {
			row += fmt.Sprintf("%-4d", east+j)
		}
		b.WriteString(strings.TrimRight(row, " ") + "\n")
	}
}

// shade draws the region to scale, with several steps to a character.
func (r region) shade() string {
	var b strings.Builder
	across := r.width/shadeColumns + 1
	down := max((r.height+shadeLines-1)/shadeLines, 1)
	lines := (r.height + down - 1) / down
	for j := (lines - 1) * down; j >= 0; j -= down {
		from, to := r.left[j]/across, r.right[min(j+down, r.height)-1]/across
		b.WriteString(strings.Repeat(" ", from) + strings.Repeat("#", to-from+1) + "\n")
	}
	fmt.Fprintf(&b, "(%d steps east and %d north; a character is %d by %d)\n", r.width, r.height, across, down)
	return b.String()
}
