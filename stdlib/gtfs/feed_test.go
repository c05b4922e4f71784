package gtfs

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

type files map[string]string

const callsHeader = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type\n"

// town is a made-up feed that runs on the weekdays of September 2018.
func town() files {
	return files{
		"stops.txt": "stop_id,stop_name,location_type,parent_station\n" +
			"A,Plaza Martín,1,\nA1,Plaza Martín,0,A\nA2,Plaza bay 2,0,A\nAE,Plaza gate,2,A\n" +
			"B,\"Harbour, East\",,\nC,Mill,,\nD,Mill,,\n",
		"routes.txt": "route_id,route_short_name,route_long_name\n01,X,Express\n1,,Local\n",
		"calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n" +
			"week,1,1,1,1,1,0,0,20180903,20180928\n",
		"trips.txt": "route_id,service_id,trip_id\n01,week,t\n01,week,u\n01,week,v\n1,week,w\n",
		"stop_times.txt": callsHeader +
			"t,1,A1,7:00:00,7:00:00,,\nt,2,B,7:10:00,7:11:00,,\n" +
			"u,1,A2,07:09:00,07:10:00,,\nu,2,B,07:22:00,07:22:00,,\n" +
			"v,1,A1,07:40:00,07:40:00,,\nv,2,B,07:54:00,07:54:00,,\n" +
			"w,1,A1,08:00:00,08:00:00,,\nw,9,C,,,,\nw,10,B,08:30:00,08:30:00,,\n",
	}
}

var morning = Query{From: "A", To: "B", Date: "2018-09-12", Start: "07:00", End: "09:00"}

const townRoutes = "01: 3 in 12 min; 1: 1 in 30 min"

// with returns the feed with some files replaced. An empty one is removed.
func (f files) with(changes files) files {
	f = maps.Clone(f)
	maps.Copy(f, changes)
	maps.DeleteFunc(f, func(_, content string) bool { return content == "" })
	return f
}

func (f files) mapped(change func(name, content string) (string, string)) files {
	changed := files{}
	for name, content := range f {
		name, content = change(name, content)
		changed[name] = content
	}
	return changed
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f files) folder(t testing.TB) string {
	dir := t.TempDir()
	for name, content := range f {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return dir
}

func (f files) zipped(t testing.TB, method uint16) []byte {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		must(t, err)
		w.Write([]byte(f[name]))
	}
	must(t, z.Close())
	return b.Bytes()
}

func saved(t testing.TB, data []byte) string {
	return filepath.Join(files{"feed.zip": string(data)}.folder(t), "feed.zip")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestFormsOfAFeed(t *testing.T) {
	content := func(change func(string) string) files {
		return town().mapped(func(n, c string) (string, string) { return n, change(c) })
	}
	replace := func(pairs ...string) files { return content(strings.NewReplacer(pairs...).Replace) }
	for name, f := range map[string]files{
		"plain":           town(),
		"subfolder":       town().mapped(func(n, c string) (string, string) { return "a/b/" + n, c }),
		"capitals":        town().mapped(func(n, c string) (string, string) { return strings.ToUpper(n), c }),
		"from a Mac":      town().with(files{"__MACOSX/._stop_times.txt": "x"}),
		"old feed inside": town().with(files{"old/stop_times.txt": "x"}),
		"mark and quotes": content(func(c string) string { return "\ufeff\"" + strings.Replace(c, ",", "\",", 1) }),
		"no last newline": content(strings.TrimSpace),
		"UTF-16": content(func(c string) string {
			c, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(c)
			return c
		}),
		"Windows-1252":  replace("í", "\xed"),
		"CRLF":          replace("\n", "\r\n"),
		"blank rows":    replace("\n", "\n\n,,\n"),
		"spaces":        replace(",", ", "),
		"semicolons":    replace(",", ";"),
		"tabs":          replace(",", "\t"),
		"short rows":    replace(",,\n", "\n"),
		"bare quotes":   replace("Mill", `The "Mill"`),
		"two-line name": replace("Mill", "\"Old\nMill\""),
	} {
		t.Run(name, func(t *testing.T) {
			q := morning
			q.From = "Plaza Martín"
			for _, path := range []string{f.folder(t), saved(t, f.zipped(t, zip.Deflate))} {
				if got := summary(Corridor(path, q)); got != townRoutes {
					t.Errorf("got %s, want %s", got, townRoutes)
				}
			}
		})
	}
}

func TestBadFeeds(t *testing.T) {
	edit := func(name, old, new string) files { return files{name: strings.Replace(town()[name], old, new, 1)} }
	for want, changes := range map[string]files{
		"no stop_times.txt":                           {"stop_times.txt": ""},
		"the feed has no trips.txt":                   {"trips.txt": ""},
		"neither calendar.txt":                        {"calendar.txt": ""},
		"several feeds":                               {"stop_times.txt": "", "a/stop_times.txt": "x", "b/stop_times.txt": "x"},
		"has no row for any trip":                     {"stop_times.txt": callsHeader},
		"longer than 1 MiB":                           {"stop_times.txt": callsHeader + strings.Repeat("x", 2<<20)},
		"lone carriage return":                        {"stops.txt": strings.ReplaceAll(town()["stops.txt"], "\n", "\r")},
		"line 1: the header has no column stop_id":    edit("stop_times.txt", "stop_id", "stop"),
		"two columns stop_id":                         edit("stop_times.txt", "pickup_type", "stop_id"),
		`line 3: arrival_time is "7:70:00"`:           edit("stop_times.txt", "7:10:00", "7:70:00"),
		`line 3: departure_time is "soon"`:            edit("stop_times.txt", "7:11:00", "soon"),
		`stop_sequence is "-1"`:                       edit("stop_times.txt", "t,1", "t,-1"),
		`pickup_type is "no"`:                         edit("stop_times.txt", ",,\n", ",no,\n"),
		"two different rows with stop_sequence 1":     edit("stop_times.txt", "t,2", "t,1"),
		"600 seconds before it leaves":                edit("stop_times.txt", "7:10:00", "6:50:00"),
		`trip "w" has no time at its first or last`:   edit("stop_times.txt", "08:30:00,08:30:00", ","),
		"line 3: the row has 2 values":                edit("stop_times.txt", ",B,7:10:00,7:11:00,,", ""),
		"line 2: the row has 4 values":                edit("routes.txt", "Express", "Up, down"),
		"line 2: a quotation mark is left open":       edit("routes.txt", "Express", `"Express`),
		"go round in a circle":                        edit("stops.txt", "1,\n", "1,A1\n"),
		`start_date is "3/9/2018"`:                    edit("calendar.txt", "20180903", "3/9/2018"),
		`trip "t" is listed twice`:                    edit("trips.txt", "1,week,w", "1,week,t"),
		`line 3: the period from start_time 8:00:00`:  {"frequencies.txt": periodsHeader + "t,7:00:00,9:00:00,600\nt,8:00:00,9:00:00,600\n"},
		`frequencies.txt, line 2: headway_secs is "0`: {"frequencies.txt": periodsHeader + "t,7:00:00,8:00:00,0\n"},
		"both added and removed":                      {"calendar_dates.txt": datesHeader + "week,20180912,1\nweek,20180912,2\n"},
	} {
		_, err := Corridor(town().with(changes).folder(t), morning)
		wantError(t, err, want)
	}
}

// A flipped bit either does no harm or is reported.
func TestDamagedArchives(t *testing.T) {
	data := town().zipped(t, zip.Store)
	_, err := Corridor(saved(t, data[:len(data)/2]), morning)
	wantError(t, err, "damaged or cut short")
	for _, garbled := range []string{"07:55:00", "07,,,,,,"} {
		_, err = Corridor(saved(t, bytes.Replace(data, []byte("07:54:00"), []byte(garbled), 1)), morning)
		wantError(t, err, "damaged in stop_times.txt")
	}

	// The answer depends on an optional file.
	data = town().with(files{"frequencies.txt": periodsHeader + "w,8:00:00,9:00:00,1800\n"}).zipped(t, zip.Deflate)
	path := saved(t, data)
	for i := range data {
		data[i] ^= 4
		must(t, os.WriteFile(path, data, 0o666))
		data[i] ^= 4
		if routes, err := Corridor(path, morning); err == nil && summary(routes, nil) != "01: 3 in 12 min; 1: 2 in 30 min" {
			t.Errorf("with byte %d changed, got %s", i, summary(routes, nil))
		}
	}
}

func TestSizeLimit(t *testing.T) {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	_, err := z.CreateRaw(&zip.FileHeader{Name: "stop_times.txt", Method: zip.Deflate, UncompressedSize64: 17 << 30})
	must(t, errors.Join(err, z.Close()))
	_, err = Corridor(saved(t, b.Bytes()), morning)
	wantError(t, err, "17.0 GiB unpacked, and the limit is 16 GiB")
}

func TestProgressAndInterrupt(t *testing.T) {
	path := generated(t, 2000, false)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var done, total int
	_, err := CorridorContext(ctx, path, generatedQuery, func(d, t int) { done, total = d, t })
	if err != nil || done == 0 || done != total {
		t.Errorf("ended at %d of %d, with the error %v", done, total, err)
	}
	_, err = CorridorContext(ctx, path, generatedQuery, func(d, t int) { done = d; cancel() })
	if err != context.Canceled || done == total {
		t.Errorf("stopped at %d of %d, with the error %v", done, total, err)
	}
}

func TestNamesInOtherEncodings(t *testing.T) {
	for given, want := range map[string]string{
		"Esta\xe7\xe3o":  "Estação",
		"7 \xcc\xe8\xf0": "7 \ufffd", // Windows-1251
		"Martín caf\xe9": "Martín caf\ufffd",
	} {
		if got := text(given); got != want {
			t.Errorf("%q: got %q, want %q", given, got, want)
		}
	}
}
