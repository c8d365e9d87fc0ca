package recoverpage

import (
	"testing"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

func TestEveryAdviceIsWorded(t *testing.T) {
	for advice := problem.NoAdvice + 1; advice < problem.AdviceCount; advice++ {
		if wording[advice] == "" {
			t.Errorf("advice %d has no wording", advice)
		}
	}
}
