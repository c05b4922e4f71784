package gtfs

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

const (
	generatedCalls  = 23  // of each trip
	generatedRoutes = 300 // each with stops of its own, between two that all share
)

var generatedQuery = Query{From: "first", To: "last", Date: "20180912"}

// generated writes a zip in which every trip serves generatedQuery, which is the
// worst case for memory. If scattered, no two rows of a trip are together.
func generated(t testing.TB, trips int, scattered bool) string {
	path := filepath.Join(t.TempDir(), "feed.zip")
	out, err := os.Create(path)
	must(t, err)
	z := zip.NewWriter(out)
	z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	write := func(name, header string, rows int, row func(i int) string) {
		entry, err := z.Create(name)
		must(t, err)
		w := bufio.NewWriter(entry)
		w.WriteString(header)
		for i := range rows {
			w.WriteString(row(i))
		}
		must(t, w.Flush())
	}
	const id = "GENERATED-FEED-WEEKDAY-00_%012d" // as long as New York's
	write("calendar.txt", town()["calendar.txt"], 0, nil)
	write("stops.txt", "stop_id\nfirst\nlast\n", generatedRoutes*generatedCalls, func(i int) string { return fmt.Sprintln(i) })
	write("trips.txt", "trip_id,route_id,service_id\n", trips, func(i int) string {
		return fmt.Sprintf(id+",%d,week\n", i, i%generatedRoutes)
	})
	write("stop_times.txt", callsHeader, trips*generatedCalls, func(i int) string {
		trip, n := i/generatedCalls, i%generatedCalls
		if scattered {
			trip, n = i%trips, i/trips
		}
		var stop any = trip%generatedRoutes*generatedCalls + n
		switch n {
		case 0:
			stop = "first"
		case generatedCalls - 1:
			stop = "last"
		}
		at := trip*7%1440 + 2*n
		return fmt.Sprintf(id+",%d,%v,%02d:%02d:00,%02[4]d:%02d:00,0,0\n", trip, n, stop, at/60, at%60)
	})
	must(t, errors.Join(z.Close(), out.Close()))
	return path
}

// BenchmarkLargeFeed reads 4,600,000 stop times, ten times the New York subway's.
// Its MB-from-OS is all the memory that the process has ever taken, which never
// falls: run one case at a time to tell them apart.
func BenchmarkLargeFeed(b *testing.B) {
	const trips = 200_000
	for _, order := range []string{"grouped", "scattered"} {
		b.Run(order, func(b *testing.B) {
			path := generated(b, trips, order == "scattered")
			for b.Loop() {
				routes, err := Corridor(path, generatedQuery)
				must(b, err)
				departures := 0
				for _, r := range routes {
					departures += r.Departures
				}
				if departures != trips {
					b.Fatalf("got %d departures, want %d", departures, trips)
				}
			}
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			b.ReportMetric(float64(m.Sys)/1e6, "MB-from-OS")
			if m.Sys > 200e6 {
				b.Errorf("took %d MB, and the budget is 200", m.Sys/1e6)
			}
		})
	}
}

// BenchmarkNewYork needs the path of the MTA's subway feed for September 2018.
func BenchmarkNewYork(b *testing.B) {
	path := os.Getenv("WARDROP_NYC_FEED")
	if path == "" {
		b.Skip("WARDROP_NYC_FEED is not set")
	}
	for b.Loop() {
		routes, err := Corridor(path, Query{From: "R36", To: "R31", Date: "20180912", Start: "07:00", End: "09:00"})
		if err != nil || len(routes) != 5 {
			b.Fatal(routes, err)
		}
	}
}
