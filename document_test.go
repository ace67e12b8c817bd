package settle

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/settle-solver/settle/problem"
)

func TestStreamedDocumentIsWhatTheLibraryWouldWrite(t *testing.T) {
	for _, assignment := range []Assignment{nil, {}, {{Name: "a", Value: problem.Int(1)}, {Name: "<\"é\n", Value: problem.Text("x&y")}}} {
		r := &Result{Chosen: "\n  \"assignment\": {", Assignment: assignment}
		want, err := json.MarshalIndent(r, "", "  ")
		var got bytes.Buffer
		if err != nil || r.Write(&got, nil, "json") != nil || got.String() != string(want)+"\n" {
			t.Errorf("got\n%s\nwant\n%s", &got, want)
		}
	}
}
