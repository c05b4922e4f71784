package gtfs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"wardrop/solver"
)

const (
	periodsHeader = "trip_id,start_time,end_time,headway_secs\n"
	datesHeader   = "service_id,date,exception_type\n"
)

func summary(routes []Route, err error) string {
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, r := range routes {
		parts = append(parts, fmt.Sprintf("%s: %d in %.6g min", r.ID, r.Departures, 60*r.Time))
	}
	return strings.Join(parts, "; ")
}

func TestRoute(t *testing.T) {
	routes, err := Corridor(town().folder(t), morning)
	must(t, err)
	// The express has headways of 10 and 30 minutes: 20, give or take 10.
	want := "[{01 X 3 1.5 0.2 0.3333333333333333 0.5} {1 Local 1 0.5 0.5 NaN NaN}]"
	if got := fmt.Sprint(routes); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestConventions(t *testing.T) {
	const plain = "t,1,A1,7:00:00,7:00:00 t,2,B,7:10:00,7:10:00"
	const night = "t,1,A1,24:30:00,24:30:00 t,2,B,24:50:00,24:50:00"
	for _, c := range []struct {
		name, calls, when string
		others            files
		want              string
	}{
		{"the start counts", plain, "20180912 07:00 07:01", nil, "01: 1 in 10 min"},
		{"the end does not", plain, "20180912 06:00 07:00", nil, ""},
		{"other direction", "t,2,A1,7:10:00, t,1,B,7:00:00,", "", nil, ""},
		{"lone times", "t,1,A1,7:00:00, t,2,B,,7:10:00", "", nil, "01: 1 in 10 min"},
		{"Friday night on Saturday", night, "20180915 00:00 01:00", nil, "01: 1 in 20 min"},
		{"no Sunday night on Monday", night, "20180917 00:00 01:00", nil, ""},
		{"window past midnight", night, "20180917 23:00 25:00", nil, "01: 1 in 20 min"},
		{"next service day", plain, "20180916 30:00 32:00", nil, "01: 1 in 10 min"},
		{"third day of a trip", "t,1,A1,55:00:00, t,2,B,56:00:00,", "20180930 07:00 08:00", nil, "01: 1 in 60 min"},
		{"wrap on the way", "t,1,A1,23:50:00, t,2,B,00:10:00,", "20180912 23:00 24:00", nil, "01: 1 in 20 min"},
		{"wrap before boarding", "t,1,C,23:50:00, t,2,A1,00:10:00, t,3,B,00:15:00,", "20180915 00:00 01:00", nil, "01: 1 in 5 min"},
		{"blanks by position", "t,1,C,6:40:00,6:50:00 t,2,A1,, t,50,B,, t,51,D,7:20:00,7:30:00", "20180912 07:00 07:01", nil, "01: 1 in 10 min"},
		{"no pickup", "t,1,A1,7:00:00,,1,0 t,2,B,7:10:00,", "", nil, ""},
		{"no drop-off", "t,1,A1,7:00:00, t,2,B,7:10:00,,0,1", "", nil, ""},
		{"on request", "t,1,A1,7:00:00,,2,1 t,2,B,7:10:00,,1,3", "", nil, "01: 1 in 10 min"},
		{"last boarding", "t,1,A1,7:00:00, t,2,C,7:05:00, t,3,A2,7:10:00, t,4,B,7:14:00,", "", nil, "01: 1 in 4 min"},
		{"twice round", plain + " t,3,A1,7:20:00, t,4,B,7:40:00,", "", nil, "01: 2 in 15 min"},
		{"first alighting", plain + " t,3,C,7:20:00, t,4,B,7:40:00,", "", nil, "01: 1 in 10 min"},
		{"repeated rows", plain + " " + plain, "", nil, "01: 1 in 10 min"},
		{"scattered", "t,3,B,7:20:00, t,2,A1,, u,1,C,7:00:00, t,1,C,7:00:00,", "", nil, "01: 1 in 10 min"},
		{"fault elsewhere", plain + " u,1,C,noon, u,2,D,7:00:00,", "", nil, "01: 1 in 10 min"},
		// Vehicles reach A at 6:55, 7:05, … 7:55.
		{"frequencies", "t,1,C,0:00:00, t,2,A1,0:15:00, t,3,B,0:20:00,", "",
			files{"frequencies.txt": periodsHeader + strings.Repeat("t,6:40:00,7:50:00,600\n", 2)}, "01: 6 in 5 min"},
		{"periods that touch", plain, "",
			files{"frequencies.txt": periodsHeader + "t,7:00:00,7:30:00,600\nt,7:30:00,8:00:00,900\n"}, "01: 5 in 10 min"},
		{"frequencies of the night before", plain, "20180915 00:00 02:00",
			files{"frequencies.txt": periodsHeader + "t,23:00:00,25:00:00,1200\n"}, "01: 3 in 10 min"},
		{"dates alone", plain, "", files{"calendar.txt": "", "calendar_dates.txt": datesHeader + "week,20180912,1\n"}, "01: 1 in 10 min"},
		{"added date", plain, "20180915 07:00 08:00", files{"calendar_dates.txt": datesHeader + "week,20180915,1\n"}, "01: 1 in 10 min"},
		{"removed night", night, "20180912 00:00 01:00", files{"calendar_dates.txt": datesHeader + "week,20180911,2\n"}, ""},
	} {
		q := morning
		fmt.Sscan(c.when, &q.Date, &q.Start, &q.End)
		f := town().with(c.others).with(files{"stop_times.txt": callsHeader + strings.ReplaceAll(c.calls, " ", "\n")})
		if got := summary(Corridor(f.folder(t), q)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestQueries(t *testing.T) {
	path := town().folder(t)
	for q, want := range map[Query]string{
		{"plaza  MARTIN", "harbour east", "20180912", "", ""}: townRoutes,
		{"Plaza bay 2", "B", "20180912", "", ""}:              "01: 1 in 12 min",
		{"A1", "B", "20180912", "7:00:01", ""}:                "01: 1 in 14 min; 1: 1 in 30 min",
		{"A", "mill", "20180912", "", ""}:                     "2 stops are named \"mill\"; give the id of one:\n  \"C\"  \"Mill\"\n  \"D\"  \"Mill\"",
		{"A", "Harbor", "20180912", "", ""}:                   "the closest are:\n  \"B\"  \"Harbour, East\"",
		{"AE", "B", "20180912", "", ""}:                       "give the station:\n  \"A\"",
		{"A1", "A", "20180912", "", ""}:                       "ends where it starts",
		{"A", "", "20180912", "", ""}:                         "needs two stops",
		{"A", "B", "20180916", "", ""}:                        "2018-09-16, a Sunday; the feed covers 2018-09-03 to 2018-09-28",
		{"A", "B", "20200101", "", ""}:                        "the feed covers 2018-09-03 to 2018-09-28",
		{"A", "B", "2018-09-31", "", ""}:                      `the date "2018-09-31"`,
		{"A", "B", "20180912", "7", ""}:                       `"7" is not a time`,
		{"A", "B", "20180912", "23:00", "01:00"}:              "write 01:00 as 25:00",
	} {
		if got := summary(Corridor(path, q)); !strings.Contains(got, want) {
			t.Errorf("%v: got %q, want %q", q, got, want)
		}
	}
}

func TestSharedPairs(t *testing.T) {
	path := town().folder(t)
	for q, want := range map[Query]string{
		{Date: "20180912"}:                "[{A B Plaza Martín Harbour, East [X Local] 4} {A C Plaza Martín Mill [Local] 1}]",
		{Date: "20180912", From: "A2"}:    "[{A2 B Plaza bay 2 Harbour, East [X] 1}]",
		{Date: "20180912", To: "C"}:       "[{A C Plaza Martín Mill [Local] 1}]",
		{Date: "20180912", Start: "8:10"}: "[{C B Mill Harbour, East [Local] 1}]",
	} {
		if pairs, err := SharedPairs(path, q, 2); err != nil || fmt.Sprint(pairs) != want {
			t.Errorf("%v: got %v, %v, want %s", q, pairs, err, want)
		}
	}
}

// On random trips with loops and rules, the order of the rows does not matter,
// nor the size of a batch, and SharedPairs agrees with Corridor on every pair.
func TestRandomFeeds(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		var rows []string
		for _, id := range []string{"t", "u", "v", "w"} {
			at := 400 + random.IntN(100)
			for i := range 8 {
				at += random.IntN(15)
				clock := fmt.Sprintf("%d:%02d:00", at/60, at%60)
				if i%7 != 0 && random.IntN(3) == 0 {
					clock = ""
				}
				rows = append(rows, fmt.Sprintf("%s,%d,%s,%s,,%d,%d\n", id, i,
					[]string{"A1", "A2", "B", "C", "D"}[random.IntN(5)], clock, random.IntN(4), random.IntN(4)))
			}
		}
		f := town().with(files{"frequencies.txt": periodsHeader + "u,6:00:00,8:00:00,900\n"})
		sorted := f.with(files{"stop_times.txt": callsHeader + strings.Join(rows, "")}).folder(t)
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		shuffled := f.with(files{"stop_times.txt": callsHeader + strings.Join(rows, "")}).folder(t)

		q := morning
		q.From, q.To = "", ""
		pairs, err := SharedPairs(shuffled, q, 100)
		must(t, err)
		shared := map[string]Pair{}
		for _, p := range pairs {
			shared[p.From+p.To] = p
		}
		for _, ends := range strings.Fields("AB AC AD BA BC BD CA CB CD DA DB DC") {
			q.From, q.To = ends[:1], ends[1:]
			want, err := Corridor(sorted, q)
			must(t, err)
			must(t, withTimetable(t.Context(), shuffled, q, nil, func(table *timetable) error {
				c := &corridor{timetable: table}
				c.reset()
				err := table.scan(c, 10)
				if got := c.routes(); fmt.Sprint(got) != fmt.Sprint(want) {
					t.Errorf("seed %d, %s: shuffled rows give %v, want %v", seed, ends, got, want)
				}
				return err
			}))
			departures := 0
			for _, r := range want {
				departures += r.Departures
			}
			if p := shared[ends]; p.Departures != departures || len(p.Routes) != len(want) {
				t.Errorf("seed %d, %s: the pair is %v, and the routes are %v", seed, ends, p, want)
			}
		}
	}
}

func TestStop(t *testing.T) {
	routes := []Route{{ID: "1", Name: "X", Rate: 4, Time: 0.2}, {ID: "2", Name: "X", Rate: 5, Time: 0.3}, {ID: "3", Name: "1", Rate: 6, Time: 0.4}}
	got, err := Stop(routes, 50, map[string]float64{"1": 10, "X": 20})
	want := solver.Stop{
		{Name: "X (1)", Time: 0.2, Model: solver.Poisson{Rate: 4, Capacity: 10}},
		{Name: "X (2)", Time: 0.3, Model: solver.Poisson{Rate: 5, Capacity: 20}},
		{Name: "1", Time: 0.4, Model: solver.Poisson{Rate: 6, Capacity: 50}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
	_, err = Stop(routes, 50, map[string]float64{"x": 20})
	wantError(t, err, `a capacity for "x"`)
	_, err = Stop(routes, math.NaN(), map[string]float64{"X": 20})
	wantError(t, err, `the capacity of route "1" is NaN`)
	_, err = Stop(nil, 50, nil)
	wantError(t, err, "no route links")
}
