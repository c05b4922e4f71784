package table_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"wardrop/solver"
	"wardrop/stdlib/table"
)

var twoLines = solver.Stop{
	{Name: "express", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 1500}},
	{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
}

const (
	head  = "name,time,rate,capacity\n"
	clean = head + "express,0.25,16,1500\nlocal,0.5,10,20\n"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func file(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "lines.csv")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func wantStop(t *testing.T, path string, want solver.Stop) {
	t.Helper()
	if got, err := table.ReadStop(path); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v; want one with %q", err, part)
	}
}

func TestStopInEveryForm(t *testing.T) {
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean":        clean,
		"UTF-16":       little,
		"UTF-16 bare":  big,
		"old Mac":      strings.ReplaceAll(clean, "\n", "\r"),
		"sep line":     "\ufeffsep=|\r\n" + strings.ReplaceAll(clean, ",", "|"),
		"Windows-1252": "Ligne;Dur\xe9e;Fr\xe9quence;Capacit\xe9\nexpress;0,25;16;1\xa0500\nlocal\xa0;0,5;10;20\n",
		"German":       "Peak, north, May\n;;;\nName;Time;Rate;Capacity\nexpress;0,25;16;1.500\n\nlocal;0,500;10;20\n;;;\n",
		"thousands":    head + "express,0.25,16,\"1,500\"\nlocal,.5,1e1,20\n",
		"header units": "Capacity (pax/veh),route_id,Route Name,travelTimeMin,Headway [s],Notes\n1500,1,express,15,225,a;b\n20,2,local,30,360,5\" step\n",
		"cell units":   head + "express,15\u00a0min,16/h,1'500 seats\nlocal,0h30,every 6 min,20\n",
		"units row":    head + ",min,veh/h,pax\nexpress,15,16,1500\nlocal,30,10,20\n",
		"clock":        "line\ttime\theadway (mm:ss)\tK\nexpress\t0:15\t3:45\t1500\nlocal\t00:30:00\t06:00\t20\n",
		"both":         "line,time,buses per hour,headway_min,cap\nexpress,0.25,16,3.75,1500\nlocal,0.5,,6,20\n",
		"unit twice":   "name,time (min),rate,capacity\n-,[min],-,-\nexpress,15,16,1500\nlocal,30,10,20\n",
		"rule":         head + ",-,-,-\n" + clean[len(head):],
		"remark":       "name,time,rate,capacity,notes\n" + clean[len(head):] + ",,,,checked\n",
		"totals":       clean + "Total,0.75,26,1520\nAverage,,13,\n\nSource: counts, May\n",
	} {
		t.Run(name, func(t *testing.T) { wantStop(t, file(t, text), twoLines) })
	}
}

func TestModels(t *testing.T) {
	want := solver.Stop{
		{Name: "007", Time: 1.125, Model: solver.Constant{Rate: 30}},
		{Name: "=b", Time: 1, Model: solver.Power{Rate: 60, Capacity: 20, Exponent: 0.2}},
		{Name: "Walk", Time: 2, Model: solver.Walk{}},
		{Name: "vélo", Time: 3, Model: solver.Walk{}},
	}
	wantStop(t, file(t, "name,time,rate (per minute),capacity,beta,model\n007,1.125,0.5,-,,\n=b,1,1,20,0.2,\nWalk,2\nvélo,3,,,,WALK\n"), want)
	for _, ext := range extensions {
		path := filepath.Join(t.TempDir(), "stop"+ext)
		must(t, table.Write(path, want))
		wantStop(t, path, want)
	}
}

func TestStopRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                         "empty",
		head:                                       "no lines",
		"name;time;rate;capacity\na;1;6;1.500\n":   `row 2, column D (capacity): "1.500" may mean 1.5 or 1500`,
		head + "a,1,6,\"1,500\"\n":                 "may mean",
		head + "a,1,6,1.500\n":                     "may mean",
		"name;time;rate\na;0,5;6\nb;1.250;6\n":     "row 3, column B",
		head + "a,0,25,16,20\n":                    "beyond the 4 columns",
		head + "a,0.25,20\n":                       "a cell may be missing",
		head + "a,15:00,6,20\n":                    "minutes and seconds",
		head + "a,15 min,6,20\nb,30,6,20\n":        "has no unit",
		"Times in minutes\n" + head + "a,15,6,20":  "has no unit",
		"name,time,unit,rate\na,15,min,6\n":        "has no unit",
		head + "a,15-20,6,20\n":                    "not a time",
		head + "a,2024-05-01,6,20\n":               "is a date",
		head + "walk,400 m,,\n":                    "may be metres",
		head + "a,-1,6,20\n":                       "negative",
		head + "a,1,0,20\n":                        "above zero",
		head + "a,1,6 min,20\n":                    "not a rate",
		head + "a,1,6,n/a\n":                       "not a number",
		head + "a,1,,20\n":                         "needs a rate",
		head + "\"a,1,6,20\nb,1,6,20\n":            "row 2: a quoted cell",
		head + "\xcf\xf0\xe8\xe2\xe5\xf2,1,6,20\n": "not text in",
		clean + "local,1,6,20\n":                   "row 3 too",
		clean + ",0.75,26,1520\n":                  "no name",
		clean + "Mean,0.375,13,760\n":              "summary",
		"time,rate,headway (min)\n1,6,6\n":         "10 vehicles an hour, but the rate is 6",
		"time,travel time,rate\n1,1,6\n":           "gives the time too",
		"time,rate (min)\n1,6\n":                   "ambiguous",
		"time (days),rate\n1,6\n":                  "none of the columns",
		"time (min),rate\n3:45,6\n":                "minutes and seconds",
		"time,rate,capacity (pax/h)\n1,6,120\n":    "in one vehicle",
		"time,rate,capcity\n1,6,20\n":              "may give the capacity",
		"time,rate,seats,standing\n1,6,20,30\n":    "standing places",
		"time,rate,model\n1,6,poison\n":            "not a model",
		"time,rate,model\n1,6,poisson\n":           "needs a capacity",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := table.ReadStop(file(t, text))
			wantError(t, err, want)
		})
	}
}
