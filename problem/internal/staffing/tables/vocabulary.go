package tables

import (
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem/internal/staffing"
)

// A role is what a table is for.
type role struct {
	name  string
	hints string // words that the name of such a table may hold
	// fields are its columns. The first names the rows.
	fields []field
}

// A field is a column that settle knows.
type field struct {
	name string
	// headers are its other spellings between bars, the surest first. Order, plurals and
	// fillers do not matter.
	headers string
	// fits, if set, must hold of some cell under such a header.
	fits func(cell string) bool
	// common says that its own name has other uses, and so must fit too.
	common bool
	many   bool // it may stand in several columns
}

var (
	courseField = field{name: "course", headers: "course code|course id|course number|course no|module code|unit code|class code|course section|code|course name|" +
		"module|class|unit|section|section name|section id|lab|tutorial|session|duty|name|course title|title|subject"}
	nameFields = []field{
		{name: "assistant", headers: "ta|ta name|assistant name|teaching assistant|gta|gsi|tutor|tutor name|demonstrator|grader|student|student name|name|full name|applicant|person|staff"},
		{name: "first_name", headers: "given name|forename"},
		{name: "last_name", headers: "surname|family name"},
		{name: "alias", headers: "email|email address|e mail|id|student id|student number|ta id|netid|username", many: true},
	}
	answerFields = []field{
		{name: "timestamp", common: true, headers: "submitted|submitted at|completion time|recorded date|submission date|date submitted", fits: hasDigit},
		{name: "preferred", headers: "preferred courses|preferred sections|preferences|course preferences|favourite courses|favorite courses|wants|want teach|would like teach|prefer teach|top courses", many: true},
		{name: "acceptable", headers: "acceptable courses|acceptable sections|willing|willing teach|courses willing teach|can teach|courses can teach|could teach|ok courses|qualified|qualified courses", many: true},
		{name: "deficient", headers: "cannot teach|cant teach|courses cannot teach|cannot|not qualified|unqualified|excluded courses|unwilling|will not teach|avoid", many: true},
		{name: "enrolled", headers: "enroled|courses taking|classes taking|taking|currently taking|enrolled courses|enrolled classes|registered courses|attending|own courses|own classes", many: true},
		{name: "away", headers: "unavailable|unavailability|not available|times unavailable|times not available|busy|busy times|conflicts|time conflicts|schedule conflicts|blocked times|commitments", many: true},
		{name: "available", common: true, headers: "availability|available times|free|free times", fits: func(cell string) bool { return !flagWords.has(cell) }, many: true},
	}
	timeFields = []field{
		{name: "days", headers: "meeting days|weekday|day week|class days"},
		{name: "start", headers: "start time|begin|begin time|from|time start|starting", fits: isTime},
		{name: "end", headers: "end time|finish|finish time|until|to|till|ending", fits: isTime},
		{name: "meets", headers: "meeting time|meeting|when|time|schedule|day time|time slot|timeslot|slot|class time|lab time|meeting pattern|meeting day time", fits: hasDigit, many: true},
	}

	courseRole = &role{"courses", "course courses section sections class classes module modules labs tutorials offerings", slices.Concat([]field{
		courseField,
		{name: "load", headers: "ta load|ta hours|workload|course load|hours|hrs|hours week|weekly hours|hours needed|hours required|hours ta|fte|effort|share", fits: isAmount},
		{name: "section", headers: "sec|section number|section no|group"},
		{name: "kind", headers: "type|course type|section type|class type|activity|activity type|component|duty type|format", fits: kindWords.has},
		{name: "half", headers: "part term|term part|half term|term|period", fits: halfWords.has},
		{name: "needs_certificate", headers: "certificate required|requires certificate|certificate needed|certification required|requires certification|needs certification|certificate|certification|certified|certified only|cert required|ita required", fits: flagWords.has},
		{name: "assigned", headers: "assigned ta|assigned assistant|fixed|fixed ta|preassigned|pre assigned|locked"},
		{name: "closed", headers: "cancelled|canceled|dropped|not offered|not running|inactive", fits: flagWords.has},
		{name: "offered", common: true, headers: "active|running", fits: flagWords.has},
		{name: "status", common: true, headers: "course status|section status|state", fits: statusWords.has},
		{name: "assistants_needed", headers: "tas needed|tas required|number tas|num tas|no tas|tas|number tas needed|ta count|positions|ta positions|ta slots|openings|" +
			"assistants required|number assistants|assistants|tutors needed|tutors|graders needed|staff needed|demonstrators", fits: isAmount},
	}, timeFields)}

	assistantRole = &role{"assistants", "assistant assistants ta tas gtas tutors students staff roster people graders demonstrators applicants", slices.Concat(nameFields, []field{
		{name: "capacity", headers: "max load|maximum load|max hours|maximum hours|max hours week|contract hours|contracted hours|hours available|hours|hrs|hours week|weekly hours|fte|appointment|load", fits: isAmount},
		{name: "most", common: true, headers: "max courses|maximum courses|max sections|maximum sections|max classes|max labs|max assignments|max number courses|max number sections|number courses|number sections|course limit", fits: isAmount},
		{name: "least", common: true, headers: "least load|min load|minimum load|min hours|minimum hours|min hours week|guaranteed hours|min|minimum", fits: isAmount},
		{name: "fewest", common: true, headers: "min courses|minimum courses|min sections|minimum sections|min classes|min labs|min assignments", fits: isAmount},
		{name: "certified", headers: "certificate|has certificate|certification|cert|ita certified", fits: flagWords.has},
		{name: "active", common: true, headers: "available|eligible|hired", fits: flagWords.has},
		{name: "status", common: true, headers: "ta status", fits: statusWords.has},
	}, answerFields)}

	preferenceRole = &role{"preferences", "preference preferences prefs ratings rankings choices responses answers survey form wishes", slices.Concat(nameFields, []field{
		courseField,
		{name: "preference", headers: "rating|score|pref|interest|liking|willingness", fits: isPreference},
		{name: "rank", common: true, headers: "ranking|choice", fits: isAmount},
	}, answerFields)}

	availabilityRole = &role{"availability", "availability available unavailable unavailability busy conflicts free away", slices.Concat(nameFields, answerFields, timeFields)}

	ruleRole = &role{"rules", "rule rules constraints", []field{
		{name: "rule", headers: "type|kind|constraint|rule type"},
		{name: "courses", headers: "sections|classes|course list|course 1|course 2|course 3|course b", many: true},
	}}

	roles = []*role{courseRole, assistantRole, preferenceRole, availabilityRole, ruleRole}
)

// Words, between spaces, that a name or a header may mention.
const (
	staleWords   = "old backup bak copy previous archive archived last draft plan"
	busyWords    = "unavailable unavailability busy conflict conflicts away blocked cannot cant not"
	freeWords    = "available availability free can"
	hourWords    = "hour hours hrs"
	rankWords    = "rank ranks ranking rankings"
	headingWords = "courses sections classes modules labs lectures tutorials level year undergraduate graduate postgraduate students tas assistants phd masters"
	closedWords  = "cancelled canceled closed dropped inactive not former"
	totalWords   = "total totals subtotal subtotals sum"
	// summedWords may stand beside a word for a total.
	summedWords = "grand sub hours load capacity fte " + headingWords + " " + totalWords
)

var (
	fillers = strings.Fields("a an the to of per for in is are you your do and what which please")
	// essentials are the fields whose own names mark a row as the header.
	essentials = strings.Fields("course load assistant capacity preference rule courses")
	blanks     = []string{"", "-", "–", "—", "n/a", "none", "tba", "tbd"}
	// untimed stand in place of a meeting.
	untimed = newLexicon(map[string]bool{"online|async|asynchronous|arranged|by arrangement|arr|no meeting": true})

	flagWords = newLexicon(map[string]bool{
		"yes|y|true|t|1|1.0|x|✓|✔|☑|required": true,
		"no|n|false|f|0|0.0|☐|not required":   false,
	})
	// statusWords say whether a course runs, or an assistant works.
	statusWords = newLexicon(map[string]bool{
		"open|active|offered|running|confirmed|scheduled|hired":                   true,
		"cancelled|canceled|dropped|inactive|not offered|withdrawn|on leave|left": false,
	})
	// freedomWords say whether somebody is free, whatever the question was.
	freedomWords = newLexicon(map[string]bool{
		"available|free|ok|if need be|if needed|maybe|preferred": true,
		"unavailable|not available|busy|class|conflict|away":     false,
	})
	kindWords = newLexicon(map[string]staffing.Kind{
		"grading|grader|marking|marker|reader": staffing.Grading,
		"lecture|lec":                          staffing.Lecture,
		"lab|laboratory|practical|studio":      staffing.Lab,
		"recitation|rec|tutorial|tut|discussion|dis|disc|seminar|workshop": staffing.Recitation,
		"class": staffing.Class,
	})
	halfWords = newLexicon(map[string]staffing.Half{
		"full|full term|whole|whole term|both":                        staffing.Full,
		"first|first half|first term|first half term|1st half|h1":     staffing.First,
		"second|second half|second term|second half term|2nd half|h2": staffing.Second,
	})
	ruleWords = newLexicon(map[string]staffing.RuleKind{
		"same|same ta|same assistant|together":                staffing.Same,
		"different|different ta|different tas|apart|separate": staffing.Different,
		"confine|exclusive":                                   staffing.Confine,
	})
	preferenceWords = newLexicon(map[string]float64{
		"high|very high|preferred|prefer|strongly prefer|love|ideal|very interested|p": 5,
		"yes|y|x|true|✓|✔|like|good|interested":                                        yes,
		"maybe|medium|med|ok|okay|acceptable|willing|neutral|somewhat interested|w":    3,
		"low|if needed|if need be|if necessary|rather not|prefer not|last resort":      1,
		"no|n|false|never|cannot|cant|unable|unwilling|not interested|not qualified|u": 0,
	})
	ordinals = newLexicon(map[string]int{"first|1st|1|top": 1, "second|2nd|2": 2, "third|3rd|3": 3, "fourth|4th|4": 4, "fifth|5th|5": 5, "sixth|6th|6": 6, "seventh|7th|7": 7, "eighth|8th|8": 8})
	dayWords = newLexicon(map[string]uint8{"weekdays": weekdays, "weekends|weekend": allWeek &^ weekdays, "every day|any day": allWeek})
	// dayParts turns parts of the day into times.
	dayParts = strings.NewReplacer("mornings", "00:00-12:00pm", "morning", "00:00-12:00pm", "afternoons", "12:00pm-17:00", "afternoon", "12:00pm-17:00",
		"evenings", "17:00-24:00", "evening", "17:00-24:00", "all day", "00:00-24:00", "noon", "12:00pm", "midnight", "24:00", "—", "-", "–", "-", "−", "-")
)

// yes is the preference of a plain yes, which becomes 5 in a table that has no stronger word.
const yes = 4
