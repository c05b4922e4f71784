package table_test

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"wardrop/solver"
	"wardrop/stdlib/table"
)

const (
	timed = "Line,Time (min),Headway (min)"
	sized = timed + ",Capacity"
	pair  = "Line,Time (min),Rate,Capacity\nA,12,10,80\nB,14,6,60\n"
)

func TestDoubtfulStops(t *testing.T) {
	for _, c := range [][2]string{
		{timed + ",Max load\nA,12,10,80", "row 1, column D (Max load): no column is known"},
		{timed + ",Charge max\nA,12,10,1.200", "could be the places"},
		{timed + ",Seats,Total capacity\nA,12,10,40,100", "column E (Total capacity): standing places"},
		{timed + ",Seats,Crush capacity\nA,12,10,40,100", "standing places"},
		{timed + ",Sitzplätze,Stehplätze\nA,12,10,40,60", "standing places"},
		{timed + ",Plätze,Stehplätze\nA,12,10,40,60", "standing places"},
		{pair + "Avg,13,8,70", "row 4, column A (Line): \"Avg\" looks like a summary"},
		{pair + "Mittelwert,13,8,70", "summary"},
		{pair + "Moyenne,13,8,70", "summary"},
		{pair + "Média,13,8,70", "summary"},
		{pair + "Yhteensä,26,16,140", "sum or the mean of those above"},
		{"Frequencies in minutes\nLine,Time (min),Frequency\nA,12,10", "row 3, column C (Frequency)"},
		{"Line,Time (min),Frequency,Einheit\nA,12,10,min", "means vehicles an hour"},
		{"Line,Time (min),Frequency\nA,12,10 min\nB,12,5", "means vehicles an hour"},
		{"Rates per minute\nLine,Time (min),Rate\nA,12,1", "means vehicles an hour"},
		{"time,freq_min\n1,6", "ambiguous"},
		{"time,frequency (h)\n1,6", "ambiguous"},
		{"time,frequency (min),frequency (max)\n1,6,8", "least rate"},
		{"Line,Time (min),Takt\nA,12,10", "row 2, column C (Takt): \"10\" has no unit"},
		{"Line,Time,Headway (min)\nA,12,10", "row 2, column B (Time): \"12\" has no unit"},
		{"Line,Time,Headway\nA,12,10 min", "has no unit"},
		{"Line,Time,Rate\nA,12:30:00,6", "a spreadsheet took"},
		{"Line,Time (mm:ss),Rate\nA,00:45:00,6", "a spreadsheet took"},
		{sized + "\nA,12.5,10,1.200", "may mean 1.2 or 1200"},
		{"Line;Time;Rate;Capacity\nA;0,5;10;1,200", "may mean 1.2 or 1200"},
		{sized + ",Notes\nA,12,5,1,200", "row 2, column E (Notes)"},
		{timed + ",Rate\nA,12,11.0,5.6", "but the rate is 5.6"},
		{timed + ",Rate\nA,12,40,2", "but the rate is 2"},
		{timed + ",ID\nA,12,10,1\nA,12,10,2", "row 2 too"},
		{sized + ",Line model\nA,12,10,80,constant", "may give the model"},
	} {
		t.Run(c[0], func(t *testing.T) {
			_, err := table.ReadStop(file(t, c[0]))
			wantError(t, err, c[1])
		})
	}
}

func TestPlainStops(t *testing.T) {
	one := func(m solver.Model) solver.Stop { return solver.Stop{{Name: "A", Time: 0.125, Model: m}} }
	for _, text := range []string{
		timed + ",Fassungsvermögen\nA,7.5,7.5,80",
		timed + ",Lotação\nA,7.5,7.5,80",
		timed + ",Aforo\nA,7.5,7.5,80",
		timed + ",Posti\nA,7.5,7.5,80",
		timed + ",Вместимость\nA,7.5,7.5,80",
		sized + ",Bus model,Max load\nA,7.5,7.5,80.000,Citaro,60",
		"Line,Time ('),Headway (′),Capacity\nA,7.5,7.5,80",
		"Line;Time;Headway;Capacity\nA;7,5';7 min 30;80",
		"Line,Time,Headway (min),Capacity\nA,0.125,7.5,80",
		"Line,Time,Fréquence (mn),Capacity\nA,0.125,7.5,80",
		"Line,Time,Frecuencia (min),Capacity\nA,0.125,7.5,80",
		"Line,Time,frequency in min,Capacity\nA,0.125,7.5,80",
		"Line,Time,Frequency,Capacity\nA,0.125,7.5 min,80",
		"Times in minutes; buses per hour\nLine,Time (min),Frequency,Capacity\nA,7.5,8,80",
	} {
		t.Run(text, func(t *testing.T) { wantStop(t, file(t, text), one(solver.Poisson{Rate: 8, Capacity: 80})) })
	}
	wantStop(t, file(t, "name,time,rate,fare,id,length,year,stops,other\nA,0.125,8,250,41,18,2019,24,2.5"), one(solver.Constant{Rate: 8}))
	wantStop(t, file(t, timed+",Rate\nA,7.5,11,5.5"), one(solver.Constant{Rate: 5.5}))
	wantStop(t, file(t, timed+",Rate\nA,7.5,45,1.3"), one(solver.Constant{Rate: 1 / 0.75}))
	wantStop(t, file(t, clean+"Gesamtergebnis,0.75,26,1520"), twoLines)
	wantStop(t, file(t, clean+"Total (2 lines),0.75,26,1520"), twoLines)
	wantStop(t, file(t, "Route,Route name,time,rate,capacity\nexpress,Airport,0.25,16,1500\nlocal,Airport,0.5,10,20"), twoLines)
}

func TestUnitsInFormats(t *testing.T) {
	for _, format := range []string{`"every "0 "min"`, `0\'`, `0"'"`, `0"′"`, `"alle "0 "Min."`} {
		t.Run(format, func(t *testing.T) {
			wantStop(t, workbook(t, func(b *excelize.File) {
				b.SetCellValue(tab, "C3", "Frequency")
				styled(b, "C4", 3.75, format)
				styled(b, "C5", 6, format)
				styled(b, "D4", 1500, `#\'##0`)
			}), twoLines)
		})
	}
	_, err := table.ReadStop(workbook(t, func(b *excelize.File) { styled(b, "B4", 15, `"about "0 "min"`) }))
	wantError(t, err, "not a time")
}

func TestDoubtfulObservations(t *testing.T) {
	for text, want := range map[string]string{
		"flow,wait\n100,2:30":                                 "minutes and seconds",
		"flow,wait (mm:ss)\n100,02:30:00":                     "a spreadsheet took",
		"flow,wait,Einheit\n100,2,min":                        "has no unit",
		"flow,wait,ride (min)\n100,5,20":                      "has no unit",
		"flow,wait (min)\n950,2.5\n1.200,3.5":                 "may mean 1.2 or 1200",
		"stop,flow,wait\na,100,1\nb,200,2\nMoyenne,150,1.5":   "summary",
		"stop,flow,wait\na,10,1\nb,20,2\nc,40,3\nToplam,70,6": "summary",
	} {
		data, err := table.Read(file(t, text))
		must(t, err)
		if _, err = data.Numbers("flow"); err == nil {
			_, err = data.Hours("wait")
		}
		wantError(t, err, want)
	}
	data, err := table.Read(file(t, "flow,wait (')\n100,15\n200,30\n300,45"))
	must(t, err)
	if waits, err := data.Hours("wait"); err != nil || waits[0] != 0.25 {
		t.Errorf("got %v, %v; want 0.25 first", waits, err)
	}
}
