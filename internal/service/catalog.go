package service

import (
	"maps"
	"net/http"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/param"
)

// An example is a generated problem, with the options that the page suggests for it.
type example struct {
	Name         string            `json:"name"`
	Title        string            `json:"title"`
	About        string            `json:"about"`
	Options      map[string]string `json:"options"`
	spec, advice string
}

var examples = []example{
	{
		Name: "term", Title: "A term", About: "Staff 24 courses with too few assistants, and steer the plan.", spec: "gen:staffing,courses=24,ratio=0.9,willing=6,seed=3",
	},
	{
		Name: "colouring", Title: "Colouring a graph", About: "GENET on four shards, in a simulation that you can slow down.", spec: "gen:geometric,vertices=70,edges=140",
		Options: stepped("genet", "4", nil), advice: "Each shard soon mends its own conflicts. Those that cross shards wait for messages.",
	},
	{
		Name: "livelock", Title: "Livelock", About: "Without the back-off, neighbours keep undoing each other.", spec: "gen:coloring,vertices=16,edges=26",
		Options: stepped("genet", "each", map[string]string{"params": "backoff=off", "unaided": "true", "seed": "1"}),
		advice:  "Step: both ends of a conflict move at once, and meet again. Then lower the delay to 1 µs, so that one hears of the other first.",
	},
	{
		Name: "deadlock", Title: "Deadlock", About: "Under ERA, courses chase too few assistants for ever.", spec: "gen:staffing,courses=8,ratio=0.6,seed=1",
		Options: stepped("era", "each", map[string]string{"params": "on-deadlock=stop", "seed": "1"}),
		advice:  "Step: an overload only moves from one assistant to the next. At full speed settle soon proves why. ERA counts all who share an overload as empty, so it can waste an assistant.",
	},
	{
		Name: "large", Title: "A large graph", About: "200,000 vertices on two node processes, shown by region.", spec: "gen:geometric,vertices=200000,edges=480000",
		Options: map[string]string{"algorithm": "genet", "nodes": "2"},
	},
	{Name: "tour", Title: "A tour", About: "The shortest way round 1,000 cities, on a map.", spec: "gen:tsp,cities=1000", Options: map[string]string{"timeout": "10s"}},
}

// stepped returns the options of a simulation that starts paused.
func stepped(algorithm, shards string, more map[string]string) map[string]string {
	options := map[string]string{"algorithm": algorithm, "shards": shards, "simulate": "true", "delay": "200us", "paused": "true", "timeout": "1s"}
	maps.Copy(options, more)
	return options
}

func exampleNamed(name string) (*example, error) {
	var names []string
	for i, e := range examples {
		if names = append(names, e.Name); e.Name == name {
			return &examples[i], nil
		}
	}
	return nil, param.Unknown("example", name, names)
}

func (s *Service) catalog(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, struct {
		Version       string    `json:"version"`
		Cluster       bool      `json:"cluster"`
		LargestUpload int       `json:"largest_upload"`
		Formats       []string  `json:"formats"`
		Examples      []example `json:"examples"`
	}{settle.Version(), s.Cluster != "", largestUpload, formats.Names(), examples})
}
