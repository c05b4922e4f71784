package page

import (
	"fmt"
	"slices"
	"strings"

	"wardrop/cmd/internal/notebook"
	"wardrop/interp"
)

// What a page keeps of one cell. The rest is counted and dropped, so that a
// runaway loop fills neither memory nor the browser.
const (
	maxText     = 1 << 20 // bytes printed
	maxDisplays = 1000    // charts, tables and values, and stretches of text between them
	maxData     = 64 << 20
)

// A Cell is a cell of a notebook with what came of running it.
type Cell struct {
	notebook.Cell
	Ran bool
	Err error

	outputs            []*kept
	text, data         int // bytes kept
	lostText, lostData int // bytes of text, and displays, dropped
}

// kept is an output whose text may still grow.
type kept struct {
	interp.Output
	more strings.Builder
}

// Add records an output of the cell, as far as the limits allow.
func (c *Cell) Add(o interp.Output) {
	switch o.Kind {
	case interp.Progress:
	case interp.Display, interp.Result:
		size := 0
		for _, form := range o.Data {
			size += len(form)
		}
		// There is one result at most, and it is what the cell was for.
		if c.data+size > maxData || len(c.outputs) >= maxDisplays && o.Kind != interp.Result {
			c.lostData++
			return
		}
		c.data += size
		c.outputs = append(c.outputs, &kept{Output: o})
	default:
		c.addText(o.Kind, o.Text)
	}
}

func (c *Cell) addText(kind interp.Kind, text string) {
	n := len(c.outputs)
	continues := n > 0 && c.outputs[n-1].Kind == kind && kind != interp.Warning
	room := min(len(text), maxText-c.text)
	if c.lostText > 0 || !continues && n >= maxDisplays {
		room = 0
	}
	c.text, c.lostText = c.text+room, c.lostText+len(text)-room
	if room == 0 {
		return
	}
	if !continues {
		c.outputs = append(c.outputs, &kept{Output: interp.Output{Kind: kind}})
	}
	c.outputs[len(c.outputs)-1].more.WriteString(text[:room])
}

// Note puts a warning before the cell's outputs, whatever the limits.
func (c *Cell) Note(text string) {
	note := &kept{Output: interp.Output{Kind: interp.Warning}}
	note.more.WriteString(text)
	c.outputs = slices.Insert(c.outputs, 0, note)
}

// Cut says what the page leaves out of the cell's output, or returns "".
func (c *Cell) Cut() string {
	var lost []string
	if c.lostText > 0 {
		lost = append(lost, fmt.Sprintf("%d bytes of printed text", c.lostText))
	}
	if c.lostData > 0 {
		lost = append(lost, fmt.Sprintf("%d of the charts, tables and values", c.lostData))
	}
	if lost == nil {
		return ""
	}
	return fmt.Sprintf("the page leaves out %s: of one cell it keeps %d MiB of text, and %d outputs of %d MiB in all",
		strings.Join(lost, " and "), maxText>>20, maxDisplays, maxData>>20)
}

// Outputs returns what the limits kept, with each stretch of text as one output.
func (c *Cell) Outputs() []interp.Output {
	list := make([]interp.Output, len(c.outputs))
	for i, k := range c.outputs {
		list[i] = k.Output
		list[i].Text = k.more.String()
	}
	return list
}

// fragments renders what the cell produced.
func (c *Cell) fragments() []Fragment {
	var list []Fragment
	for _, o := range c.Outputs() {
		list = append(list, Output(o))
	}
	if cut := c.Cut(); cut != "" {
		list = append(list, preformatted("warning", "Output cut: "+cut+"."))
	}
	return list
}
