package table_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"wardrop/stdlib/table"
)

func Example() {
	t := table.New("line", "flow", "buses", "wait")
	t.Add("express", 202.77239133, 16, 90*time.Second)
	t.Add("各駅", float32(0.1), nil, "two\nlines")
	fmt.Println(t)
	// Output:
	// line         flow  buses  wait
	// express  202.7724     16  1m30s
	// 各駅       0.1            two\nlines
}

func ExampleTable_closeNumbers() {
	fmt.Println(table.New("ratio").Add(1.00000001).Add(1.00000002))
	// Output:
	//      ratio
	// 1.00000001
	// 1.00000002
}

func ExampleTable_maxRows() {
	t := table.New("n")
	for i := range 9 {
		t.Add(i)
	}
	t.MaxRows = 3
	fmt.Println(t)
	// Output:
	// n
	// 0
	// 1
	// ...
	// 8
	// 9 rows, of which the first 2 and the last 1 are shown.
}

func TestTextIsEscaped(t *testing.T) {
	tab := table.New("<b>").Add("<b>")
	tab.Title = "<b>"
	b, err := tab.Bundle()
	if err != nil || strings.Count(b["text/html"], "&lt;b&gt;") != 3 {
		t.Errorf("got %s, %v", b, err)
	}
}

func TestRaggedRowIsAnError(t *testing.T) {
	_, err := table.New("a", "b").Add(1, 2).Add(1).Bundle()
	if err == nil || !strings.Contains(err.Error(), "row 2") {
		t.Errorf("got %v", err)
	}
}
