package formats_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

type files = map[string]string

// plainTerm is in settle's own words. A and B overlap, and Yew is away during C.
var plainTerm = files{
	"courses.csv":     "course,load,kind,days,start,end\nA 1,1,lab,MW,09:00,10:15\nB 2,1,lab,W,10:00,11:00\nC 3,1,lab,T,19:00,20:15\n",
	"assistants.csv":  "assistant,capacity,away\nO'Ak,2,\nYew,2,T 18:00-21:00\n",
	"preferences.csv": "assistant,A 1,B 2,C 3\nO'Ak,5,3,5\nYew,3,5,3\n",
}

// loadChanged loads plainTerm with some files replaced, or removed if empty.
func loadChanged(t *testing.T, changes files) (*problem.Problem, error) {
	all := maps.Clone(plainTerm)
	maps.Copy(all, changes)
	maps.DeleteFunc(all, func(_, text string) bool { return text == "" })
	dir, o := folder(t, all), formats.Options{}
	if all["columns.yaml"] != "" {
		o.Columns = filepath.Join(dir, "columns.yaml")
	}
	return formats.Load(dir, o)
}

func TestOtherSpellingsAreTheSameTerm(t *testing.T) {
	const present = "assistant,capacity\nO'Ak,2\nYew,2\n"
	plain, err := loadChanged(t, nil)
	must(t, err)
	for name, changes := range map[string]files{
		"one cell":        {"courses.csv": "Module code,Workload,Schedule\nA 1,1,Mon/Wed 9-10:15am\nB 2,1,10:00 to 11:00 Wednesday\nC 3,1,Tu 7–8:15 p.m.\n"},
		"days and a time": {"courses.csv": "Class,FTE,Activity,Day,Time\nA 1,1,Practical,MW,0900-1015\nB 2,1,Tutorial,W,1000-1100\nC 3,1,LEC,T,1900-2015\n"},
		"headings": {"courses.csv": "course,load,days,start,end\nFirst year:\nA 1,1,MW,09:00,10:15\nSub-total,1\nLevel 2\nB 2,1,W,10:00,11:00\n" +
			"course,load,days,start,end\nC 3,1,T,7:00,8:15 PM\nTotal load,3\n"},
		"twice a week": {"courses.csv": "course,load,days,start,end\nA 1,1,M,09:00,10:15\n,,W,09:00,10:15\nB 2,1,W,10:00,11:00\nC 3,1,T,19:00,20:15\n"},
		"words":        {"preferences.csv": "Tutor,A 1,B 2,C 3\nO’Ak,Preferred,Willing,5 - keen\nyew,OK,high,maybe\n"},
		"lists":        {"preferences.csv": "Name,Would like to teach,Can teach\nO'Ak,\"A 1, C 3\",B 2\nYew,B 2,A 1; C 3\n"},
		"choices":      {"preferences.csv": "TA,Choice 1,3rd choice\nO'Ak,A 1; C 3,B 2\nYew,B 2,A 1; C 3\n"},
		"ranks":        {"preferences.csv": "", "rankings.csv": "TA,A 1,B 2,C 3\nO'Ak,1,3,1\nYew,3,1,3\n"},
		"form": {"preferences.csv": "", "Form Responses 1.csv": "Timestamp,Your name,Interest - A 1,Interest - B 2,Interest - C 3\n" +
			"13/08/2026 9:00,Yew,3,5,3\n02/08/2026 9:00,Yew,1,1,1\n03/08/2026 9:00,O'Ak,5,3,5\n"},
		"roster":    {"preferences.csv": "", "assistants.csv": "", "Staff.csv": "Tutor,Max load,Busy times,A 1,B 2,C 3\nO'Ak,2,,yes,maybe,yes\nYew,2,Tuesday evening,maybe,yes,maybe\n"},
		"free grid": {"assistants.csv": present, "free.csv": "TA,Mon,Tue,Wed\nO'Ak,x,x,x\nYew,all day,9am-5pm,x\n"},
		"two rows":  {"assistants.csv": present, "availability.csv": ",Tue,\nTA,09:00-17:00,17:00-22:00\nO'Ak,y,y\nYew,y,n\n"},
		"busy form": {"assistants.csv": present, "survey.csv": "Name,When are you busy? [Monday],When are you busy? [Tuesday]\nO'Ak,,\nYew,,\"Morning, Evening\"\n"},
		"busy rows": {"assistants.csv": present, "conflicts.csv": "TA,Day,From,To\nYew,Tue,6pm,9pm\n"},
		"hours": {
			"assistants.csv": "assistant,Max hours,away\nO'Ak,2 h,\nYew,2:00,T 18:00-21:00\n", "columns.yaml": "hours: 1",
		},
		"glossary": {
			"preferences.csv": "", "Wünsche.csv": "Wer,A 1,B 2,C 3\nO'Ak,gern,3,gern\nEibe,3,gern,3\n",
			"columns.yaml": "format: 1\ntable Wünsche: preferences\ncolumn Wer: assistant\nword gern: 5\nword Eibe: Yew\n",
		},
	} {
		if p, err := loadChanged(t, changes); err != nil || !bytes.Equal(encode(t, p), encode(t, plain)) {
			t.Errorf("%s: another problem, or the error %v", name, err)
		}
	}
}

func TestNothingOfATermIsDroppedInSilence(t *testing.T) {
	for want, changes := range map[string]files{
		"column Office in assistants: ignore": {"assistants.csv": "assistant,capacity,Office\nO'Ak,2,B12\nYew,2,\n"},
		"table budget: ignore":                {"budget.csv": "item,sum\nchalk,3\n"},
		"courses old.csv is not used":         {"courses old.csv": "course,load\nZ,1\n"},
		`"word gern" matches nothing`:         {"columns.yaml": "word gern: 5"},
		"get no course: 1, such as Yew":       {"preferences.csv": "assistant,A 1\nO'Ak,5\n"},
		`taken for the course "A 1"`:          {"preferences.csv": "assistant,course,preference\nYew,A 1 (lab),5\n"},
		"does not ask about":                  {"availability.csv": "TA,Tue\nO'Ak,y\nYew,y\n"},
	} {
		p, err := loadChanged(t, changes)
		if must(t, err); !strings.Contains(strings.Join(p.Warnings, "\n"), want) {
			t.Errorf("want %q, got %q", want, p.Warnings)
		}
	}
}

func TestATermInDoubtIsRefused(t *testing.T) {
	for want, changes := range map[string]files{
		"morning or afternoon":       {"courses.csv": "course,load,when\nA 1,1,M 2-3pm\nB 2,1,M 7:00-8:15\nC 3,1,\n"},
		"who is free or who is busy": {"times.csv": "TA,Mon,Tue\nYew,x,\n"},
		"hours: 20":                  {"assistants.csv": "assistant,Hours\nO'Ak,20\nYew,10\n"},
		"which of 2 answers":         {"preferences.csv": "Timestamp,TA,A 1\n3/4/2026,Yew,1\n4/3/2026,Yew,2\n1/1/2026,O'Ak,2\n"},
		"word keen in preferences":   {"preferences.csv": "TA,A 1\nYew,keen\n"},
		"could be the preferences":   {"preferences.csv": "", "prefs 1.csv": "TA,A 1\nYew,1\n", "prefs 2.csv": "TA,A 1\nYew,2\n"},
		"where their least is 3":     {"assistants.csv": "assistant,capacity,Min load,away\nO'Ak,2,,\nYew,3,3,T\n"},
		"(cell B3)":                  {"assistants.csv": "assistant,capacity\nO'Ak,many\nYew,few\n"},
	} {
		_, err := loadChanged(t, changes)
		wantError(t, err, want)
	}
}

func TestAnAccountComesWithEveryFault(t *testing.T) {
	all := maps.Clone(plainTerm)
	all["preferences.csv"] = "assistant,course,preference\n" + strings.Repeat("Elm,A 1,5\n", 1200)
	_, err := formats.Load(folder(t, all), formats.Options{Account: new(bytes.Buffer)})
	wantError(t, err, "(cell A1201)")
}

func TestSeatsAndLeastLoads(t *testing.T) {
	p, err := loadChanged(t, files{
		"courses.csv":    "course,load,Number of TAs,Status\nA 1,1,2,open\nB 2,1,0,open\nC 3,1,1,Canceled\n",
		"assistants.csv": "assistant,capacity,least\nO'Ak,2,\nYew,2,1\n",
	})
	must(t, err)
	for second, violations := range map[string]int64{"Yew": 0, "O'Ak": 2} { // one in both seats, and the other with too little
		verdict, err := p.Verify(problem.Solution{Assignment: []problem.Binding{{Name: "A 1 #1", Value: problem.Text("O'Ak")}, {Name: "A 1 #2", Value: problem.Text(second)}}})
		if must(t, err); verdict.Violations != violations || verdict.Unassigned != 0 {
			t.Errorf("%s: got %+v", second, verdict)
		}
	}
}

func TestThePlanSaysWhatWouldFillACourse(t *testing.T) {
	p, err := loadChanged(t, files{"assistants.csv": "assistant,capacity,away\nO'Ak,1,\nYew,1,T\n"})
	must(t, err)
	var out bytes.Buffer
	plan := problem.Solution{Assignment: []problem.Binding{{Name: "A 1", Value: problem.Text("O'Ak")}, {Name: "B 2", Value: problem.Text("Yew")}}}
	must(t, formats.WriteSolution(&out, p, plan, "xlsx"))
	book, err := excelize.OpenReader(&out)
	must(t, err)
	defer book.Close()
	if got, _ := book.GetCellValue("unstaffed", "B2"); got != "raise the capacity of O'Ak from 1 to 2; then give C 3 to O'Ak" {
		t.Errorf("got %q", got)
	}
}

// loadEdited loads the template after an edit.
func loadEdited(t *testing.T, edit func(*excelize.File) error) (*problem.Problem, error) {
	var template bytes.Buffer
	must(t, formats.WriteTemplate(&template))
	book, err := excelize.OpenReader(&template)
	must(t, err)
	defer book.Close()
	must(t, edit(book))
	saved, err := book.WriteToBuffer()
	must(t, err)
	path := filepath.Join(t.TempDir(), "term.xlsx")
	must(t, os.WriteFile(path, saved.Bytes(), 0o600))
	return formats.Load(path, formats.Options{})
}

func styled(book *excelize.File, sheet, cell string, value float64, format int) error {
	style, _ := book.NewStyle(&excelize.Style{NumFmt: format})
	_ = book.SetCellFloat(sheet, cell, value, -1, 64)
	return book.SetCellStyle(sheet, cell, cell, style)
}

func TestCellsOfAWorkbookAreReadAsTheyShow(t *testing.T) {
	template, err := loadEdited(t, func(*excelize.File) error { return nil })
	if must(t, err); template.Warnings != nil {
		t.Errorf("the template has the warnings %q", template.Warnings)
	}
	for want, edit := range map[string]func(*excelize.File) error{
		"has made a date of it": func(b *excelize.File) error { return styled(b, "assistants", "B2", 46024, 16) },
		"cannot be read":        func(b *excelize.File) error { return b.SetCellFormula("courses", "H2", "A1") },
		`unknown course: "6.006"`: func(b *excelize.File) error {
			_ = b.SetCellStr("preferences", "A6", "TA 1")
			return b.SetCellDefault("preferences", "B6", "6.0060000000000002")
		},
		"morning or afternoon": func(b *excelize.File) error {
			_ = b.SetSheetRow("courses", "J1", &[]string{"days", "start", "end"})
			_ = b.SetCellStr("courses", "J2", "F")
			_ = styled(b, "courses", "K2", 1.5/24, 20)
			return styled(b, "courses", "L2", 2.5/24, 20)
		},
		`unknown course: "TA 1"`: func(b *excelize.File) error { return b.MergeCell("preferences", "A2", "B2") },
	} {
		_, err := loadEdited(t, edit)
		wantError(t, err, want)
	}
	p, err := loadEdited(t, func(b *excelize.File) error {
		_, _ = b.NewSheet("_courses")
		_ = b.SetSheetRow("_courses", "A1", &[]string{"course", "load"})
		_ = b.MoveSheet("_courses", "courses")
		b.SetActiveSheet(1)
		return b.SetSheetVisible("_courses", false)
	})
	if must(t, err); !bytes.Equal(encode(t, p), encode(t, template)) || len(p.Warnings) != 1 {
		t.Errorf("a hidden sheet gave another problem, or the warnings %q", p.Warnings)
	}
}
