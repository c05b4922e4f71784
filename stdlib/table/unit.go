package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A unit is what a header or a cell says of a number. The zero unit says nothing.
type unit struct {
	seconds float64 // in the unit of time, or in the first part of a clock time
	per     bool    // a rate: so many in that time
	clock   bool    // h:mm or mm:ss
	people  bool    // counts passengers or places
}

var (
	spans = map[float64]map[string]bool{
		1:    set("s, sec, secs, second, seconds, sek, sekunden, secondes, seg, segundos, secondi, сек, 秒"),
		60:   set("m, mn, min, mins, minute, minutes, minuten, minutos, minuti, minuto, minuut, minut, minuter, мин, минут, минуты, минутах, 分, 分钟"),
		3600: set("h, hr, hrs, hour, hours, std, stunde, stunden, heure, heures, hora, horas"),
	}
	clocks   = map[string]float64{"h mm": 3600, "hh mm": 3600, "h min": 3600, "h mm ss": 3600, "hh mm ss": 3600, "hms": 3600, "m ss": 60, "mm ss": 60, "min s": 60, "min sec": 60}
	hourly   = set("vph, bph, tph, ph, hourly")
	vehicles = set("1, veh, vehs, vehicle, vehicles, bus, buses, train, trains, tram, trams, trip, trips, dep, departures, services, runs, fahrten")
	people   = set("pax, pass, passenger, passengers, people, persons, pers, places, seats, spaces, riders")

	primes = map[string]string{"'": "min", "′": "min", "’": "min", `"`: "s", "''": "s", "″": "s", "”": "s"}
	primed = regexp.MustCompile(`[(\[] *(?:''|['′’"″”]) *[)\]]|(?:^| )(?:''|['′’"″”])$`)

	camel    = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	spelling = strings.NewReplacer("/", " per ", "^-1", " inverse", "−1", " inverse", "h-1", "h inverse", "min-1", "min inverse", "β", "beta", "μ", "mu")
)

// words returns the words of a header, without case, accents or punctuation.
func words(text string) []string {
	if strings.ContainsAny(text, `'′’"″”`) {
		text = primed.ReplaceAllStringFunc(text, func(mark string) string { return " " + primes[strings.Trim(mark, "()[] ")] + " " })
	}
	text = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Mn, unicode.Cf) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(camel.ReplaceAllString(text, "$1 $2")))
	return strings.FieldsFunc(spelling.Replace(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' })
}

func span(word string) float64 {
	for seconds, names := range spans {
		if names[word] {
			return seconds
		}
	}
	return 0
}

func parseUnit(text string) (unit, bool) {
	if len(text) > 40 || strings.ContainsAny(text, "?<>~+") {
		return unit{}, false
	}
	return unitOf(words(text))
}

func unitOf(w []string) (u unit, ok bool) {
	if len(w) > 1 && (w[0] == "in" || w[0] == "decimal") {
		w = w[1:]
	}
	if seconds := clocks[strings.Join(w, " ")]; seconds != 0 {
		return unit{seconds: seconds, clock: true}, true
	}
	if len(w) == 1 && span(w[0]) != 0 {
		return unit{seconds: span(w[0])}, true
	}
	if len(w) > 0 && (vehicles[w[0]] || people[w[0]]) {
		if u.people, w = people[w[0]], w[1:]; len(w) == 0 {
			return u, u.people
		}
	}
	u.per = true
	switch {
	case len(w) == 1 && hourly[w[0]]:
		u.seconds = 3600
	case len(w) == 1, len(w) == 2 && w[1] == "inverse": // veh_h, or h⁻¹
		u.seconds = span(w[0])
	case len(w) == 2 && w[0] == "per" && vehicles[w[1]]:
		return unit{people: true}, true
	case len(w) == 2 && (w[0] == "per" || w[0] == "pro" || w[0] == "par" || w[0] == "por"):
		u.seconds = span(w[1])
	}
	return u, u.seconds != 0
}

// heading divides a header into a name and the unit with which it ends, if any.
func heading(header string) (name string, u unit) {
	w := words(header)
	for i := max(1, len(w)-5); i < len(w); i++ {
		if u, ok := unitOf(w[i:]); ok {
			return strings.Join(w[:i], " "), u
		}
	}
	return strings.Join(w, " "), unit{}
}

var compound = regexp.MustCompile(`(?i)^(?:(\d+)\pZ*(?:h|hrs?|hours?)\pZ*)?(?:(\d+)\pZ*(?:m|mn|mins?|minutes?|'|′)\pZ*)?(?:(\d+)\pZ*(?:s|secs?|seconds?|"|″))?$|^(\d+) ?h ?([0-5]\d)$|^(\d+) ?(?:mn|min|'|′) ?([0-5]\d)$`)

// hours reads a duration in a column whose header gives the unit u. A clock time
// of two parts is h:mm, unless it comes to more than likely hours. The same holds
// for one that ends in :00, since a spreadsheet turns 12:30 into 12:30:00.
func (n notation) hours(f field, u unit, likely float64) (float64, error) {
	part := func(s string) float64 {
		x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
		return x
	}
	if m := clock.FindStringSubmatch(f.text); m != nil {
		h, short := (3600*part(m[1])+60*part(m[2])+part(m[3]))/3600, m[3] == ""
		switch {
		case u.seconds == 3600:
		case short && u.clock && !f.number:
			return (60*part(m[1]) + part(m[2])) / 3600, nil
		case m[3] == "00" && h > 0 && (h > likely || u.clock && (h >= 1 || !f.number)):
			return 0, fmt.Errorf("%q may be minutes and seconds that a spreadsheet took for hours and minutes; write it as 0:03:45 or 3.75 min, or end the header with (h:mm:ss)", f.text)
		case short && u.seconds != 0, h > likely && (short || u.seconds != 0):
			return 0, fmt.Errorf("%q may be hours and minutes, or minutes and seconds; write it as 0:03:45 or 3.75 min, or end the header with (h:mm) or, for text, (mm:ss)", f.text)
		}
		return h, nil
	}
	if number, rest := cut(f.text); rest == "m" && part(number) >= 100 {
		return 0, fmt.Errorf("%q may be metres; write min for minutes", f.text)
	}
	if m := compound.FindStringSubmatch(f.text); m != nil && f.text != "" {
		return (3600*part(m[1]+m[4]) + 60*part(m[2]+m[5]+m[6]) + part(m[3]+m[7])) / 3600, nil
	}
	n.small = u.seconds != 1
	x, rest, err := n.quantity(f)
	if err != nil {
		return 0, err
	}
	if rest != "" {
		var ok bool
		if u, ok = parseUnit(rest); !ok || u.per || u.people || u.clock {
			if date.MatchString(f.text) {
				return 0, notNumber(f)
			}
			return 0, fmt.Errorf("%.60q is not a time; write one as 0.25, 15 min, 900 s or 0:15", f.text)
		}
	}
	if u.clock && x != 0 {
		return 0, fmt.Errorf("%q is not a clock time, as the header says that it is", f.text)
	}
	if u.seconds != 0 {
		x /= 3600 / u.seconds
	}
	return x, nil
}

// hasUnit reports whether a cell is more than a bare number.
func hasUnit(f field) bool {
	_, rest := cut(f.text)
	return rest != ""
}
