package table_test

import (
	"slices"
	"testing"

	"wardrop/stdlib/table"
)

func TestObservations(t *testing.T) {
	for _, text := range []string{
		"stop,flow,wait\n007,1200,0.025\n1.10,80.5,0.1\n",
		"Counts, May\n\nStop;Flow (pax/h);Wait (min)\n007;1.200;1,5\n1.10;80,5;6\nTotal;1.280,5;\n",
		"Year,2024\nBy,survey,team\n\nstop,flow,wait\n007,\"1,200\",90 s\n1.10,80.5,0:06\n",
		"stop\tflow\twait\n\tpax/h\ts\n007\t1 200\t90\n1.10\t80.5\t360\n",
	} {
		data, err := table.Read(file(t, text))
		must(t, err)
		stops, err1 := data.Text("stop")
		flows, err2 := data.Numbers("flow")
		waits, err3 := data.Hours("wait")
		if !slices.Equal(stops, []string{"007", "1.10"}) || !slices.Equal(flows, []float64{1200, 80.5}) || !slices.Equal(waits, []float64{0.025, 0.1}) {
			t.Errorf("%q gave %q %v %v; %v %v %v", text, stops, flows, waits, err1, err2, err3)
		}
	}
}

func TestColumnRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"a,x\n1,2\n\n3,\n":         "row 4, column B (x): the cell is empty",
		"a;x\n1;1,500\n":           "may mean 1.5 or 1500",
		"a,x\n1,2\nTotal,9\n":      "marks a summary",
		"a,x (min)\n1,2\n":         "not in hours",
		"a,x\n1,2 min\n":           "Hours reads",
		"x,x\n1,2\n":               "column 1 (x) or column 2",
		"a,b\n1,2\n":               `the columns are ["a" "b"]`,
		"1,2\n3,4\n":               "needs a header",
		"x\n1,5\n2,5\n":            "beyond the 1 columns",
		"a,x\nb,1,5\nc,2,5\nd,3,5": "beyond the 2 columns",
	} {
		data, err := table.Read(file(t, text))
		if err == nil {
			_, err = data.Numbers("x")
		}
		wantError(t, err, want)
	}
}

func TestColumnsFollowEdits(t *testing.T) {
	data, err := table.Read(file(t, "route,x\n1.10,1\n1.20,2\n"))
	must(t, err)
	slices.Reverse(data.Rows)
	data.Rows[0][0] = 5.0
	data.Add("new", 3)
	routes, _ := data.Text("route")
	x, _ := data.Numbers("x")
	if !slices.Equal(routes, []string{"5", "1.10", "new"}) || !slices.Equal(x, []float64{2, 1, 3}) {
		t.Errorf("got %q and %v", routes, x)
	}
}
