package matroidio

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hss/hss/field"
)

// A matrix may have tens of millions of coefficients, so these functions write
// it a row at a time. A buffered writer keeps the first error for its Flush.

// WriteMatrixJSON writes a matrix and its field as docs/mathematics.md describes.
func WriteMatrixJSON(to io.Writer, a *field.Matrix) error {
	w := bufio.NewWriter(to)
	f := a.Field()
	fmt.Fprintf(w, "{\n  \"p\": \"%v\",\n", f.Characteristic())
	entry := func(e field.Element) string { return `"` + e.String() + `"` }
	if base := f.Base(); base != nil {
		if base.Base() != nil {
			fmt.Fprintf(w, "  \"base_modulus\": %s,\n", numberList(base.Modulus()))
		}
		fmt.Fprintf(w, "  \"modulus\": %s,\n", numberList(f.Modulus()))
		entry = func(e field.Element) string { return numberList(e.Coefficients()) }
	}
	fmt.Fprint(w, `  "matrix": [`)
	writeMatrixRows(w, a, entry)
	fmt.Fprint(w, "\n  ]\n}\n")
	return w.Flush()
}

// WriteMatrixSage writes code that sets K to the field, A to the matrix and M
// to its matroid.
func WriteMatrixSage(to io.Writer, a *field.Matrix) error {
	w := bufio.NewWriter(to)
	f := a.Field()
	switch base := f.Base(); {
	case base == nil:
		fmt.Fprintf(w, "K = GF(%v, proof=False)\n", f.Order())
	case base.Base() == nil:
		fmt.Fprintf(w, "K = GF(%v**%d, 'a', modulus=%s, proof=False)\n",
			base.Order(), f.Degree(), numberList(f.Modulus()))
	default:
		p := f.Characteristic()
		fmt.Fprintf(w, "F = GF(%v**%d, 'b', modulus=%s, proof=False)\n",
			p, base.Degree(), numberList(base.Modulus()))
		fmt.Fprint(w, "def poly(numbers):\n")
		fmt.Fprintf(w, "    return F['x']([F(F.prime_subfield()['y'](ZZ(k).digits(%v))) for k in numbers])\n", p)
		fmt.Fprintf(w, "K = F['x'].quotient(poly(%s), 'a')\n", numberList(f.Modulus()))
	}
	rows, cols := a.Size()
	fmt.Fprintf(w, "A = matrix(K, %d, %d, [", rows, cols)
	writeMatrixRows(w, a, func(e field.Element) string {
		switch base := f.Base(); {
		case base == nil || e.IsZero():
			return e.String()
		case base.Base() == nil:
			return "K(" + numberList(e.Coefficients()) + ")"
		}
		return "K(poly(" + numberList(e.Coefficients()) + "))"
	})
	fmt.Fprintf(w, "\n])\nM = Matroid(groundset=range(1, %d), matrix=A)\n", cols+1)
	return w.Flush()
}

// writeMatrixRows writes each row as a bracketed list on a line of its own.
func writeMatrixRows(w *bufio.Writer, a *field.Matrix, entry func(field.Element) string) {
	rows, _ := a.Size()
	for j := range rows {
		if j > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintf(w, "\n    [%s]", strings.Join(matrixRow(a, j, entry), ", "))
	}
}

func matrixRow(a *field.Matrix, j int, entry func(field.Element) string) []string {
	_, cols := a.Size()
	row := make([]string, cols)
	for x := range row {
		row[x] = entry(a.At(j, x))
	}
	return row
}

func numberList(elements []field.Element) string {
	list := []byte{'['}
	for i, e := range elements {
		if i > 0 {
			list = append(list, ',')
		}
		list = append(list, e.String()...)
	}
	return string(append(list, ']'))
}

// WriteMatrixText writes a matrix for people, with polynomials as its entries.
func WriteMatrixText(to io.Writer, a *field.Matrix) error {
	w := bufio.NewWriter(to)
	f := a.Field()
	if base := f.Base(); base == nil {
		fmt.Fprintf(w, "Over %v:\n\n", f)
	} else {
		fmt.Fprintf(w, "Over %v, where %s = 0", f, polynomialText(f.Modulus(), "a"))
		if base.Base() != nil {
			fmt.Fprintf(w, " and, in GF(%v), %s = 0", base.Order(), polynomialText(base.Modulus(), "b"))
		}
		fmt.Fprint(w, ":\n\n")
	}
	entry := func(e field.Element) string { return polynomialText(e.Coefficients(), "a") }
	if f.Base() == nil {
		entry = field.Element.String
	}

	// Columns are aligned if the lines then stay short enough to read.
	const longest = 400
	rows, cols := a.Size()
	widths, total := make([]int, cols), 0
	for j := 0; j < rows && total <= longest; j++ {
		for x, text := range matrixRow(a, j, entry) {
			grow := max(len(text)-widths[x], 0)
			widths[x] += grow
			total += grow
		}
	}
	for j := range rows {
		fmt.Fprint(w, "[")
		for x, text := range matrixRow(a, j, entry) {
			if total > longest {
				widths[x] = 0
			}
			fmt.Fprintf(w, " %*s ", widths[x], text)
		}
		fmt.Fprint(w, "]\n")
	}
	return w.Flush()
}

// polynomialText writes a polynomial as 2a^2+(b+1)a+1, where b is the root of
// the coefficients' field.
func polynomialText(coefficients []field.Element, variable string) string {
	var terms []string
	for k, c := range slices.Backward(coefficients) {
		if c.IsZero() {
			continue
		}
		term := c.String()
		if inner := c.Coefficients(); len(inner) > 1 {
			term = polynomialText(inner, "b")
			if k > 0 && strings.Contains(term, "+") {
				term = "(" + term + ")"
			}
		}
		if k > 0 {
			if term == "1" {
				term = ""
			}
			term += variable
			if k > 1 {
				term += fmt.Sprint("^", k)
			}
		}
		terms = append(terms, term)
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, "+")
}
