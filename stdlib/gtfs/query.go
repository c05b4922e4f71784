package gtfs

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// A Query names a journey and when it is made.
type Query struct {
	// From and To are each a stop_id or a stop's name, in any letter case. A
	// station stands for all its platforms.
	From, To string

	// Date is written 20180912 or 2018-09-12.
	Date string

	// Start and End are times such as 07:00 or 07:00:30. A vehicle counts if it
	// leaves From at Start or later, and before End. They default to 00:00 and
	// 24:00, and may run to 48:00: 25:00 is one o'clock on the next morning.
	Start, End string
}

const (
	hour = 3600
	day  = 24 * hour
)

// A window is the time of a query.
type window struct {
	date       time.Time
	start, end float64 // seconds from the date's midnight
}

func (q Query) window() (window, error) {
	date, ok := parseDate(strings.TrimSpace(q.Date))
	if !ok {
		return window{}, fmt.Errorf("the date %q is not one such as 2018-09-12 or 20180912", q.Date)
	}
	first, last := cmp.Or(strings.TrimSpace(q.Start), "00:00"), cmp.Or(strings.TrimSpace(q.End), "24:00")
	var ends [2]float64
	for i, s := range []string{first, last} {
		t, ok := parseClock(s)
		if !ok || t > 2*day {
			return window{}, fmt.Errorf("%q is not a time from 00:00 to 48:00, such as 07:30", s)
		}
		ends[i] = float64(t)
	}
	if ends[1] <= ends[0] {
		return window{}, fmt.Errorf("the window ends at %s, which is not after its start at %s; to pass midnight, write 01:00 as 25:00", last, first)
	}
	return window{date, ends[0], ends[1]}, nil
}

func parseDate(s string) (time.Time, bool) {
	layout := "20060102"
	if len(s) > len(layout) {
		layout = time.DateOnly
	}
	date, err := time.Parse(layout, s)
	return date, err == nil
}

// parseClock returns the seconds in H:MM or H:MM:SS, for up to three digits of hours.
func parseClock(s string) (int32, bool) {
	i := strings.IndexByte(s, ':')
	if i < 1 || i > 3 || len(s) != i+3 && (len(s) != i+6 || s[i+3] != ':') {
		return 0, false
	}
	h, m, sec := digits(s[:i]), digits(s[i+1:i+3]), int32(0)
	if len(s) == i+6 {
		sec = digits(s[i+4:])
	}
	return h*hour + m*60 + sec, h >= 0 && m >= 0 && m < 60 && sec >= 0 && sec < 60
}

// digits returns the value of a few digits, or -1.
func digits(s string) (n int32) {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return -1
		}
		n = 10*n + int32(s[i]-'0')
	}
	return n
}
