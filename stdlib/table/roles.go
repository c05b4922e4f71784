package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A role is what a column says about a line.
type role int

const (
	nameRole role = iota
	timeRole
	rateRole
	headwayRole
	capacityRole
	modelRole
	exponentRole
	roles
)

// For each role: its name, the headers that mean it, written without spaces, and
// parts of a header that suggest it. Of several names, the first listed is taken.
var vocabulary = [roles]struct{ name, headers, signs string }{
	{"name", "name linename routename routeshortname shortname servicename line route service lines routes routelongname label lineid routeid linenumber routenumber lineno routeno busline busroute id linie ligne linea linha nom nombre", "name line route"},
	{"time", "time t times traveltime traveltimes invehicletime invehicletraveltime ivt ivtt ridetime ridingtime runtime runningtime journeytime triptime duration tripduration travel zeit fahrzeit reisezeit temps tempsdeparcours duree tiempo tiempodeviaje tempo", ""},
	{"rate", "rate mu frequency freq servicefrequency nominalfrequency servicerate vehiclerate frequenz frequence frecuencia frequencia", ""},
	{"headway", "headway headways hdwy interval serviceinterval every takt taktzeit intervalle intervalo intervallo intervall", ""},
	{"capacity", "capacity cap k vehiclecapacity vehcapacity buscapacity traincapacity passengercapacity freecapacity sparecapacity places freeplaces spaces seats freeseats vehiclesize kapazitat kapazitaet platze capacite capacidad capacidade capacita plazas capaciteit kapacitet kapacita pojemnosc fassungsvermogen fassungsvermoegen lotacao aforo posti capienza lugares вместимость 定員 sitzplatze sitzplaetze plaetze", "cap kap pacit acity seat place space room size pax passenger standing stehpl platz"},
	{"model", "model modeltype frequencymodel congestionmodel crowdingmodel modell modele modelo", "model"},
	{"exponent", "exponent beta exp power crowdingexponent exponentbeta betaexponent exposant exponente", "expon beta"},
}

// A column is where a role is found, with its header's unit.
type column struct {
	index int // -1 if the file has none
	unit  unit
}

// classify returns the role of a header, or -1, and its rank among the synonyms.
func classify(header string) (r role, u unit, rank int) {
	w := words(header)
	if len(w) > 1 && slices.Contains([]string{"avg", "average", "mean", "scheduled"}, w[0]) {
		w = w[1:]
	}
	switch u, ok := unitOf(w); {
	case ok && u.per && !u.people:
		return rateRole, u, 0
	case ok && u.seconds != 0 && !u.per && len(w[0]) > 1:
		return timeRole, u, 0
	case ok && u.people && u.seconds == 0 && len(w) > 1:
		return capacityRole, u, 0
	}
	name, u := heading(strings.Join(w, " "))
	for r, v := range vocabulary {
		if rank := slices.Index(strings.Fields(v.headers), strings.ReplaceAll(name, " ", "")); rank >= 0 {
			if role(r) == rateRole && u.short() && !u.per && isFrequency(header) && !minimum.MatchString(header) {
				return headwayRole, u, rank
			}
			return role(r), u, rank
		}
	}
	return -1, unit{}, 0
}

// minimum matches freq_min, which may be the least frequency, or one per minute.
var minimum = regexp.MustCompile(`(?i)fr[eé]q\pL*[ _.]*m(?:in)?\.?$`)

// isFrequency reports whether a header has the word that people use for both a
// rate and a headway.
func isFrequency(header string) bool {
	return containsAny(strings.Join(words(header), " "), "freq frec")
}

// stopHeader returns the record with the most headers that describe a line.
func (s *sheet) stopHeader() int {
	best, most := s.header(), 1
	for i, r := range s.records[:min(len(s.records), headerRows)] {
		found := map[role]bool{}
		for _, text := range r.texts() {
			if role, _, _ := classify(text); role >= 0 && !isQuantity(text) {
				found[role] = true
			}
		}
		if len(found) > most {
			best, most = i, len(found)
		}
	}
	return best
}

// assign finds the column of each role in the header, which is the record head.
func (s *sheet) assign(head record) (found [roles]column, err error) {
	for r := range found {
		found[r].index = -1
	}
	nameRank := 0
	var others []int
	for j, header := range s.columns {
		r, u, rank := classify(header)
		if r < 0 {
			others = append(others, j)
			continue
		}
		if k := found[r].index; k >= 0 && (r != nameRole || rank == nameRank) {
			return found, s.fault(head, j, fmt.Errorf("column %d (%s) gives the %s too; delete or rename one", k+1, s.columns[k], vocabulary[r].name))
		} else if k >= 0 && rank > nameRank {
			continue
		}
		if r == nameRole {
			nameRank = rank
		}
		if err := checkUnit(r, u); err != nil {
			return found, s.fault(head, j, err)
		}
		found[r] = column{j, u}
	}
	if found[timeRole].index < 0 {
		return found, fmt.Errorf(`%s: row %d: none of the columns %.40q gives the time in the vehicle; name one "time", with a unit of (h), (min) or (s)`, s.name, head.row, s.columns)
	}
	if found[rateRole].index < 0 && found[headwayRole].index < 0 && found[modelRole].index < 0 {
		return found, fmt.Errorf(`%s: row %d: none of the columns %.40q says how often vehicles come; name one "rate (per hour)" or "headway (min)"`, s.name, head.row, s.columns)
	}
	found[nameRole].index = s.distinctNames(found[nameRole].index)
	// To pass over a misspelt optional column would change the model in silence.
	for _, j := range others {
		header := strings.Join(words(s.columns[j]), "")
		if k := found[capacityRole].index; k >= 0 && rivals(s.columns[k], header) && slices.ContainsFunc(s.records, func(r record) bool { return isQuantity(r.at(j).text) }) {
			return found, s.fault(head, j, fmt.Errorf(`standing places may or may not count with %q; give the free places in one column "capacity", and delete the other`, s.columns[k]))
		}
		if k := found[headwayRole].index; k >= 0 && isFrequency(s.columns[k]) && isFrequency(header) && strings.HasSuffix(header, "max") {
			return found, s.fault(head, k, fmt.Errorf(`beside %q, this may be the least rate; name it "headway (min)" or "rate (per hour)"`, s.columns[j]))
		}
		for r, v := range vocabulary {
			if found[r].index >= 0 || v.signs == "" {
				continue
			}
			if role(r) == modelRole && !slices.ContainsFunc(s.records, func(r record) bool { return models[strings.Join(words(r.at(j).text), " ")] != "" }) {
				continue // the make of a bus
			}
			unnamed := header == "" && role(r) == capacityRole && slices.ContainsFunc(s.records, func(r record) bool { return j > 0 && isQuantity(r.at(j).text) })
			suggests := containsAny(header, v.signs)
			if unnamed || suggests || role(r) != nameRole && misspelt(header, v.name) {
				return found, s.fault(head, j, fmt.Errorf("this column may give the %s; if so, name it %[1]q, and if not, add a column %[1]q, which may be empty", v.name))
			}
		}
	}
	return found, nil
}

// rivals reports whether the capacity column may count seats alone, while the
// other header gives more places.
func rivals(capacity, other string) bool {
	capacity = strings.Join(words(capacity), "")
	return containsAny(capacity, "seat sitz place platz plaetz plaza posti lugar") &&
		containsAny(other, "standing standee stehpl debout depie empe piedi capac kapaz crush fassung aforo lotacao maxload totalpl totalpa gesamtpl") ||
		strings.Contains(capacity, "seat") && (other == "stand" || other == "total")
}

// distinctNames returns the column of names j or, if routes share a name there,
// a column of route numbers that tells them apart.
func (s *sheet) distinctNames(j int) int {
	distinct := func(k int) bool {
		seen := map[string]bool{}
		for _, r := range s.records {
			name := r.at(k).text
			if seen[name] && name != "" {
				return false
			}
			seen[name] = true
		}
		return true
	}
	if distinct(j) {
		return j
	}
	for k, header := range s.columns {
		// A bare id may only count the rows.
		if r, _, _ := classify(header); r == nameRole && !strings.EqualFold(header, "id") && distinct(k) &&
			!slices.ContainsFunc(s.records, func(r record) bool { return r.at(k).text == "" && r.at(j).text != "" && summary(r) < 0 }) {
			return k
		}
	}
	return j
}

// misspelt reports whether a header has the letters of a long word, but for two.
func misspelt(header, word string) bool {
	count, wrong := map[rune]int{}, 0
	for _, r := range header {
		count[r]++
	}
	for _, r := range word {
		count[r]--
	}
	for _, n := range count {
		wrong += max(n, -n)
	}
	return wrong == 0 || wrong <= 2 && len(word) > 5
}

func checkUnit(r role, u unit) error {
	switch {
	case u == unit{}, r == nameRole:
	case r == rateRole && !u.per && !u.people:
		return fmt.Errorf(`a rate in a unit of time is ambiguous; name the column "headway (min)" for the time between vehicles, or "rate (per hour)"`)
	case r == capacityRole && u.seconds != 0:
		return fmt.Errorf("the capacity is the free places in one vehicle, not in a span of time; divide it by the rate")
	case r == rateRole && u.people, (r == timeRole || r == headwayRole) && (u.per || u.seconds == 0), r > capacityRole:
		return fmt.Errorf("this unit does not fit the %s of a line", vocabulary[r].name)
	}
	return nil
}
