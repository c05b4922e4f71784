package gtfs

import (
	"fmt"
	"strings"
	"time"
)

// The service days that can reach a window: no time in a feed is above 999:59:59,
// and no window ends after 48:00.
const (
	firstDay = -42
	lastDay  = 1
)

// days is a set of service days, each counted from the query's date.
type days uint64

func oneDay(offset int) days       { return 1 << (offset - firstDay) }
func (d days) has(offset int) bool { return d&oneDay(offset) != 0 }

// A calendar says when each service runs.
type calendar struct {
	services    map[string]days
	first, last time.Time // the dates that the feed covers; zero if there are none
}

func (c *calendar) cover(first, last time.Time) {
	if c.first.IsZero() || first.Before(c.first) {
		c.first = first
	}
	if last.After(c.last) {
		c.last = last
	}
}

// noService is the error for a date on which nothing runs.
func (c *calendar) noService(date time.Time) error {
	if c.first.IsZero() {
		return fmt.Errorf("nothing runs on %s: the feed's calendar covers no dates", date.Format(time.DateOnly))
	}
	return fmt.Errorf("nothing runs on %s, a %s; the feed covers %s to %s",
		date.Format(time.DateOnly), date.Weekday(), c.first.Format(time.DateOnly), c.last.Format(time.DateOnly))
}

func (f *feed) readCalendar(date time.Time) (*calendar, error) {
	c := &calendar{services: map[string]days{}}
	if err := c.readWeeks(f, date); err != nil {
		return nil, err
	}
	return c, c.readExceptions(f, date)
}

func feedDate(column, s string) (time.Time, error) {
	date, ok := parseDate(s)
	if !ok {
		return date, fmt.Errorf("%s is %.40q, which is not a date such as 20180912", column, s)
	}
	return date, nil
}

func (c *calendar) readWeeks(f *feed, date time.Time) error {
	// The days come first, in the order of time.Weekday.
	columns := []string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday",
		"start_date", "end_date", "service_id"}
	return f.rows("calendar.txt", columns, func(_ int, v []string) error {
		first, err := feedDate("start_date", v[7])
		if err != nil {
			return err
		}
		last, err := feedDate("end_date", v[8])
		if err != nil {
			return err
		}
		for i, runs := range v[:7] {
			if runs == "1" {
				c.cover(first, last)
			} else if runs != "0" && runs != "" {
				return fmt.Errorf("%s is %.40q, and must be 0 or 1", columns[i], runs)
			}
		}
		var set days
		for offset := firstDay; offset <= lastDay; offset++ {
			if d := date.AddDate(0, 0, offset); v[d.Weekday()] == "1" && !d.Before(first) && !d.After(last) {
				set |= oneDay(offset)
			}
		}
		c.services[strings.Clone(v[9])] |= set
		if len(c.services) > maxEntries {
			return errTooMany
		}
		return nil
	})
}

func (c *calendar) readExceptions(f *feed, date time.Time) error {
	added, removed := map[string]days{}, map[string]days{}
	err := f.rows("calendar_dates.txt", []string{"service_id", "date", "exception_type"}, func(_ int, v []string) error {
		d, err := feedDate("date", v[1])
		if err != nil {
			return err
		}
		change := removed
		if v[2] == "1" {
			change = added
			c.cover(d, d)
		} else if v[2] != "2" {
			return fmt.Errorf("exception_type is %.40q, and must be 1 or 2", v[2])
		}
		offset := (d.Unix() - date.Unix()) / day
		if offset < firstDay || offset > lastDay {
			return nil
		}
		change[strings.Clone(v[0])] |= oneDay(int(offset))
		if offset >= -1 && (added[v[0]] & removed[v[0]]).has(int(offset)) {
			return fmt.Errorf("service %q is both added and removed on %s", v[0], v[1])
		}
		if len(change) > maxEntries {
			return errTooMany
		}
		return nil
	})
	for id, set := range added {
		c.services[id] |= set
	}
	for id, set := range removed {
		c.services[id] &^= set
	}
	return err
}
