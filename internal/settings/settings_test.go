package settings

import (
	"strings"
	"testing"
)

func TestBadShardsAreToldEveryWord(t *testing.T) {
	var c Call
	refusal := c.setShards("agent")
	for _, word := range []string{"each", "agents"} {
		if err := c.setShards(word); err != nil {
			t.Errorf("%s: %v", word, err)
		}
		if refusal == nil || !strings.Contains(refusal.Error(), word) {
			t.Errorf("the refusal does not offer %q: %v", word, refusal)
		}
	}
}
