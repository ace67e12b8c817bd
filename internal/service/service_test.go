package service

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle"
)

const (
	token    = "a-token-for-tests"
	triangle = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
	paused   = `{"example": "livelock", "algorithm": "genet", "params": {"backoff": "off"}, "shards": "each", "simulate": true, "delay": "200us", "paused": true, "seed": 1, "timeout": "1s"}`
)

func TestMain(m *testing.M) {
	settle.ServeIfLaunched()
	os.Exit(m.Run())
}

// A client has a server of its own.
type client struct {
	*testing.T
	url string
}

func serve(t *testing.T, c Config) client {
	t.Helper()
	ctx, end := context.WithCancel(context.Background())
	c.Token = token
	s := New(ctx, c)
	server := httptest.NewServer(s)
	t.Cleanup(func() { end(); s.Wait(); server.Close() })
	return client{t, server.URL}
}

func (c client) must(err error) {
	if c.Helper(); err != nil {
		c.Fatal(err)
	}
}

// open sends a request with the token, unless a header replaces that.
func (c client) open(method, path string, body io.Reader, headers ...string) *http.Response {
	c.Helper()
	r, err := http.NewRequestWithContext(c.Context(), method, c.url+"/api/v1"+path, body)
	c.must(err)
	r.Header.Set("Authorization", "Bearer "+token)
	for pair := range slices.Chunk(headers, 2) {
		if r.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			r.Host = pair[1]
		}
	}
	response, err := http.DefaultClient.Do(r)
	c.must(err)
	return response
}

func (c client) call(status int, method, path, body string, headers ...string) string {
	c.Helper()
	response := c.open(method, path, strings.NewReader(body), headers...)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if c.must(err); response.StatusCode != status {
		c.Errorf("%s %s %v: status %d, not %d: %.300s", method, path, headers, response.StatusCode, status, text)
	}
	return string(text)
}

// upload takes the options, and then the name and the text of each file. One named keep is that part.
func (c client) upload(status int, path, options string, files ...string) string {
	c.Helper()
	var body strings.Builder
	form := multipart.NewWriter(&body)
	for pair := range slices.Chunk(files, 2) {
		part := "problem"
		if pair[0] == "keep" {
			part = "keep"
		}
		w, err := form.CreateFormFile(part, pair[0])
		c.must(err)
		_, _ = io.WriteString(w, pair[1]) // a Builder takes all
	}
	c.must(form.WriteField("options", options))
	c.must(form.Close())
	return c.call(status, "POST", path, body.String(), "Content-Type", form.FormDataContentType())
}

func (c client) submit(options string, files ...string) (path string) {
	c.Helper()
	return "/jobs/" + decode[summary](c, c.upload(http.StatusCreated, "/jobs", options, files...)).ID
}

func decode[T any](c client, text string) (value T) {
	c.Helper()
	c.must(json.Unmarshal([]byte(text), &value))
	return value
}

// await returns the first of a job's events of some kind that holds.
func await[T any](c client, job, kind string, holds func(T) bool) T {
	c.Helper()
	response := c.open("GET", job+"/events", nil)
	defer response.Body.Close()
	lines, at := bufio.NewScanner(response.Body), ""
	for lines.Buffer(nil, 1<<24); lines.Scan(); {
		switch field, text, _ := strings.Cut(lines.Text(), ": "); {
		case field == "event":
			at = text
		case field == "data" && at == kind && holds(decode[T](c, text)):
			return decode[T](c, text)
		}
	}
	c.Fatalf("the events have ended without such a %s", kind)
	return *new(T)
}

type shown struct {
	summary
	Result *settle.Result
}

func (c client) finish(job string) shown {
	c.Helper()
	await(c, job, "state", func(s summary) bool { return s.State != running })
	return decode[shown](c, c.call(http.StatusOK, "GET", job, ""))
}

func (c client) contains(text string, parts ...string) {
	c.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			c.Errorf("%q is not in %.600s", part, text)
		}
	}
}

func TestAJobIsSolvedChangedAndCancelled(t *testing.T) {
	for _, options := range []string{`{"colors": 3}`, `{"colors": 3, "algorithm": "genet", "nodes": 2}`} {
		c := serve(t, Config{})
		job := c.submit(options, "triangle.col", triangle)
		if first := c.finish(job); first.State != finished || first.Result.Status != settle.Solved || first.Name != "triangle.col" {
			t.Fatalf("%+v", first)
		}
		c.contains(c.call(http.StatusBadRequest, "POST", job+"/changes", `{"fix": {"4": 1}}`), "unknown variable")
		c.contains(c.call(http.StatusOK, "POST", job+"/changes", `{"fix": {"1": 1, "2": 1}}`), `"revision":1,"status":"unsatisfiable"`, "must all differ")
		await(c, job, "frame", func(f frame) bool { return f.Graph.Conflicts == 1 && f.Graph.Vertices[0].Value == "1" })
		c.contains(c.call(http.StatusOK, "POST", job+"/changes", `{"fix": {"2": 3}}`), `"status":"solved"`)
		await(c, job, "revision", func(r settle.Revision) bool { return r.Revision == 2 })
		c.contains(c.call(http.StatusOK, "GET", job+"/result.csv", ""), "1,1\n2,3\n3,2")
		c.contains(c.call(http.StatusOK, "GET", job+"/result.xlsx", ""), "PK")
		c.contains(c.call(http.StatusOK, "GET", "/jobs", ""), `"revision":2`)
		c.contains(c.call(http.StatusOK, "DELETE", job, ""), `"changeable":false`, `"assignment":{"1":1,"2":3,"3":2}`)
		c.call(http.StatusConflict, "POST", job+"/changes", `{}`)
		c.call(http.StatusNotFound, "GET", "/jobs/none", "")
	}
}

func TestAResultCanStateAnInfinityOfInf(t *testing.T) {
	c := serve(t, Config{})
	job := c.submit(`{"infinity": "inf"}`, "model.yaml", "domains: {d: {values: [1, 2]}}\nvariables: {x: {domain: d}}\n")
	if got := c.finish(job).Result.Input.Infinity; got != math.MaxFloat64 {
		t.Errorf("the result has the infinity %v", got)
	}
}

func TestAnUploadKeepsAnEarlierResult(t *testing.T) {
	c := serve(t, Config{})
	job := c.submit(`{"colors": 3}`, "triangle.col", triangle, "keep", `{"format": 1, "assignment": {"1": 3, "2": 1, "3": 1}}`)
	if r := c.finish(job).Result; r.Status != settle.Solved || len(r.Changed) != 1 {
		t.Errorf("%s after the changes %v", r.Status, r.Changed)
	}
	for kept, cause := range map[string]string{`{"format": 2, "assignment": {}}`: "has format 2", `{"format": 1}`: "no result document", "{": "damaged"} {
		c.contains(c.upload(http.StatusBadRequest, "/jobs", `{"colors": 3}`, "triangle.col", triangle, "keep", kept), cause)
	}
}

func TestARunningJobHasItsBestResultAndKeepsIt(t *testing.T) {
	c := serve(t, Config{})
	job := c.submit(`{"example": "tour", "timeout": "5m", "threads": 1}`)
	await(c, job, "frame", func(f frame) bool { return f.Tour != nil && len(f.Tour.Stops) == 1000 })
	await(c, job, "state", func(s summary) bool { return s.Status == settle.Solved })
	best, last := decode[shown](c, c.call(http.StatusOK, "GET", job, "")), decode[shown](c, c.call(http.StatusOK, "DELETE", job, ""))
	if best.State != running || last.State != cancelled || len(last.Result.Tour) != 1000 || last.Result.Cost > best.Result.Cost {
		t.Errorf("from %+v to %+v", best.summary, last.summary)
	}
}

func TestASimulationStepsByItsDelay(t *testing.T) {
	c := serve(t, Config{})
	job := c.submit(paused)
	step := func(pace string, after float64) float64 {
		c.call(http.StatusOK, "POST", job+"/pace", pace)
		return await(c, job, "frame", func(f frame) bool { return f.Seconds > after }).Seconds
	}
	if at := step(`{"step": 5}`, 0.00099); at != 0.001 {
		t.Errorf("five steps of 200 µs have taken %v s", at)
	}
	if at := step(`{"step": 3, "delay": "10ms"}`, 0.03); at != 0.031 {
		t.Errorf("three more of 10 ms end at %v s", at)
	}
	c.call(http.StatusBadRequest, "POST", job+"/pace", `{"delay": 5}`)
	c.call(http.StatusOK, "POST", job+"/pace", `{"paused": false, "delay": "200us"}`)
	await(c, job, "progress", func(p point) bool { return strings.HasPrefix(p.Event, "livelock") })
	c.call(http.StatusOK, "POST", job+"/stop", "")
	if last := c.finish(job); !last.Changeable {
		t.Errorf("%+v", last.summary)
	}
}

func TestALargeGraphIsSummarised(t *testing.T) {
	c := serve(t, Config{})
	graph := "p edge 1000 999\n"
	for v := range 999 {
		graph += fmt.Sprintln("e", v+1, v+2)
	}
	job := c.submit(`{"colors": 1, "algorithm": "dsa", "shards": 2, "max_steps": 100}`, "path.col", graph)
	g := await(c, job, "frame", func(f frame) bool { return f.Graph != nil }).Graph
	variables, conflicts := 0, 0
	for _, region := range g.Vertices {
		variables, conflicts = variables+region.Variables, conflicts+region.Conflicts
	}
	if !g.Summarised || len(g.Vertices) > mostRegions || variables != 1000 || conflicts != 999 || g.Conflicts != 999 {
		t.Errorf("%+v", g)
	}
}

func TestTheLastFrameCountsEveryMove(t *testing.T) {
	for _, options := range []string{`"nodes": 2`, `"threads": 1`} {
		c := serve(t, Config{})
		job := c.submit(`{"colors": 2, "algorithm": "dsa", "shards": 2, "max_steps": 5000, `+options+`}`, "triangle.col", triangle)
		want, moves := c.finish(job).Result.Stats.Moves, int64(0)
		for _, node := range await(c, job, "frame", func(frame) bool { return true }).Nodes {
			moves += node.Moves
		}
		if moves != want || want == 0 {
			t.Errorf("%s: the nodes have made %d moves of %d", options, moves, want)
		}
	}
}

func TestEachExampleCanBeSolvedAsThePageSuggests(t *testing.T) {
	c := serve(t, Config{})
	for _, e := range examples {
		options := map[string]string{"example": e.Name}
		maps.Copy(options, e.Options)
		text, err := json.Marshal(options)
		c.must(err)
		c.call(http.StatusOK, "DELETE", c.submit(string(text)), "")
	}
}

func TestGuards(t *testing.T) {
	c := serve(t, Config{Hosts: []string{"lab.example"}})
	cookie := "settle" + c.url[strings.LastIndex(c.url, ":")+1:] + "=" + token
	for pattern := range new(Service).api() {
		method, path, _ := strings.Cut(pattern, " ")
		c.call(http.StatusUnauthorized, method, path, "", "Authorization", "")
		c.call(http.StatusUnauthorized, method, path, "", "Authorization", "Bearer "+token[1:])
		c.call(http.StatusUnauthorized, method, path, "", "Authorization", "", "Cookie", cookie, "Sec-Fetch-Site", "same-site")
		c.call(http.StatusForbidden, method, path, "", "Host", "other.example")
		c.call(http.StatusForbidden, method, path, "", "Origin", "http://127.0.0.1:1")
		c.call(http.StatusForbidden, method, path, "", "Origin", "null")
	}
	c.call(http.StatusUnauthorized, "GET", "/jobs?token="+token, "", "Authorization", "")
	c.call(http.StatusOK, "GET", "/jobs", "", "Authorization", "", "Cookie", cookie, "Origin", c.url)
	for _, host := range []string{"localhost:9", "[::1]:9", "Lab.Example"} {
		c.call(http.StatusOK, "GET", "/jobs", "", "Host", host)
	}
}

func TestAnUploadCannotReadTheServersFiles(t *testing.T) {
	c, folder := serve(t, Config{}), t.TempDir()
	const library = "def f(x):\n  return x\n"
	c.must(os.WriteFile(filepath.Join(folder, "lib.py"), []byte(library), 0o600))
	c.must(os.WriteFile(filepath.Join(folder, "graph.col"), []byte(triangle), 0o600))
	t.Chdir(folder)
	model := func(source string) string {
		return "domains: {d: {values: [1, 2]}}\nvariables: {x: {domain: d}}\nconstraints: {c: {type: intention, function: source.f(x), source: " + source + "}}"
	}
	for _, source := range []string{"lib.py", filepath.Join(folder, "lib.py"), "../" + filepath.Base(folder) + "/lib.py"} {
		c.contains(c.upload(http.StatusBadRequest, "/jobs", "{}", "m.yaml", model(source)), "cannot read the source file")
	}
	c.contains(c.upload(http.StatusOK, "/check", "{}", "m.yaml", model("lib.py"), "lib.py", library), "read as a model")
	c.contains(c.upload(http.StatusBadRequest, "/jobs", `{"columns": "graph.col"}`, "courses.csv", "course\nA", "assistants.csv", "assistant\nB"), "graph.col: file does not exist")
	c.contains(c.upload(http.StatusOK, "/check", "{}", "gen:queens", triangle), `"variables":3`)
	c.contains(c.upload(http.StatusOK, "/check", "{}", "../../graph.col", "p edge 2 1\ne 1 2\n"), `"variables":2`)
	for _, option := range []string{"cluster", "changes", "limit", "checkpoint", "initial"} {
		c.contains(c.upload(http.StatusBadRequest, "/jobs", `{"`+option+`": "graph.col"}`, "g.col", triangle), "unknown option")
	}
}

func TestLimits(t *testing.T) {
	c := serve(t, Config{})
	for options, want := range map[string]string{
		`{"timeout": "1h"}`: "10m0s at most", `{"nodes": 5}`: "4 nodes at most", `{"shards": 5000}`: "4096 shards at most", `{"threads": 9999}`: "cores",
		`{"delay": "1ms"}`: "needs the option simulate", `{"colors": [3, 4]}`: "one value", `{"algorithm": "gent"}`: "did you mean", `[]`: "JSON object",
	} {
		c.contains(c.upload(http.StatusBadRequest, "/jobs", options, "g.col", triangle), want)
	}
	c.contains(c.upload(http.StatusBadRequest, "/jobs", `{"params": {"searches": 60000}}`, "g.col", "p edge 100000 0\n"), "would take about")
	c.contains(c.upload(http.StatusBadRequest, "/jobs", "{}", "g.col", "p edge 3000000 0\n"), "variables")
	c.contains(c.upload(http.StatusRequestEntityTooLarge, "/jobs", "{}", "g.col", strings.Repeat("\n", largestUpload)), "64 MiB")

	idle := c.submit("{}", "g.col", triangle)
	c.finish(idle)
	c.call(http.StatusRequestEntityTooLarge, "POST", idle+"/changes", strings.Repeat(" ", largestChange+1))
	var busy string
	for range mostOpen {
		busy = c.submit(paused)
	}
	await(c, idle, "state", func(s summary) bool { return !s.Changeable })
	c.upload(http.StatusTooManyRequests, "/jobs", "{}", "g.col", triangle)
	for range mostKept {
		c.call(http.StatusOK, "DELETE", busy, "")
		busy = c.submit(paused)
	}
	c.call(http.StatusNotFound, "GET", idle, "")
}

func TestOpenAPIDescribesEachRoute(t *testing.T) {
	c := serve(t, Config{})
	var described []string
	for path, methods := range decode[struct {
		Paths map[string]map[string]json.RawMessage
	}](c, c.call(http.StatusOK, "GET", "/openapi.json", "")).Paths {
		for method := range methods {
			if method != "parameters" {
				described = append(described, strings.ToUpper(method)+" "+strings.TrimPrefix(path, "/api/v1"))
			}
		}
	}
	if slices.Sort(described); !slices.Equal(described, slices.Sorted(maps.Keys(new(Service).api()))) {
		t.Errorf("it describes %v", described)
	}
}
