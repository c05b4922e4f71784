package render

import (
	"math"
	"strings"
	"testing"

	"wardrop/solver/sim"
	"wardrop/stdlib/internal/cell"
)

func TestSimulationIsATable(t *testing.T) {
	nan := math.NaN()
	r := sim.Result{
		Wait: sim.Estimate{Mean: 4, Margin: 0.5, Predicted: 3}, Cost: sim.Estimate{Mean: 7, Margin: 1, Predicted: nan},
		Lines:        []sim.Line{{Name: "<b>", Flow: sim.Estimate{Mean: 2, Predicted: 1.99999}, Wait: sim.Estimate{Mean: nan}, Frequency: sim.Estimate{Mean: nan}}},
		Replications: 40, Warnings: []string{"Too short."},
	}
	g, _ := solverGrid(r)
	bundle := g.Bundle()
	text := strings.Join(strings.Fields(bundle[cell.Plain]), " ")
	for _, want := range []string{"Do not rely", "mean wait 4 0.5 3 -25 social cost 7 1 flow on <b> 2 0 2.000 0 Too short."} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %q", want, text)
		}
	}
	if strings.Contains(bundle[cell.HTML], "<b>") {
		t.Error("a line's name became markup")
	}
}
