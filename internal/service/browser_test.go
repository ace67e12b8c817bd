package service

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/settle-solver/settle/internal/testenv"
)

// A tab is the page in Chromium, which can reach nothing but its server.
type tab struct {
	client
	ctx context.Context
}

func browse(t *testing.T) tab {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.NoSandbox,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	c := serve(t, Config{})
	ctx, end := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(end)
	ctx, end = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(end)
	ctx, end = chromedp.NewContext(ctx)
	t.Cleanup(end)
	b := tab{c, ctx}
	b.do(chromedp.EmulateViewport(1366, 800), chromedp.Navigate(c.url+"/?token="+token))
	b.holds(`addEventListener('error', event => window.fault = event.message), addEventListener('unhandledrejection', event => window.fault = String(event.reason)), true`)
	t.Cleanup(func() { b.holds(`window.fault === undefined`) })
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

// holds waits until an expression is true.
func (b tab) holds(expression string) {
	b.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool]("Boolean(("+expression+"))", chromedp.WithPollingTimeout(time.Minute))); err != nil {
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("`${window.fault}\n${document.body.innerText}`"))
		b.Fatalf("%s: %v\n%s", expression, err, text)
	}
}

func (b tab) shows(selector, text string) {
	b.Helper()
	b.holds(fmt.Sprintf("[...document.querySelectorAll(%q)].some(node => node.checkVisibility() && node.textContent.includes(%s))", selector, strconv.Quote(text)))
}

// press uses the keyboard.
func (b tab) press(selector string) {
	b.Helper()
	b.holds(fmt.Sprintf("document.querySelector(%q)?.focus(), document.activeElement.matches(%[1]q)", selector))
	b.do(chromedp.KeyEvent(kb.Enter))
}

func (b tab) fitsAPhone() {
	b.Helper()
	b.do(chromedp.EmulateViewport(360, 740))
	b.holds(`document.documentElement.scrollWidth <= innerWidth`)
	b.do(chromedp.EmulateViewport(1366, 800))
}

// markup is a name that must stay text.
const markup = `<img id=leak src=x>=1+1`

// writeTerm writes a workbook in which two labs have only one assistant between them.
func writeTerm(b tab) string {
	path, book := filepath.Join(b.TempDir(), "term.xlsx"), excelize.NewFile()
	for sheet, rows := range map[string][][]string{
		"courses":    {{"course", "load", "days", "start", "end"}, {"Lab A", "1", "M", "09:00", "10:00"}, {"Lab B", "1", "T", "09:00", "10:00"}, {"Seminar", "1", "W", "14:00", "15:00"}},
		"assistants": {{"assistant", "capacity"}, {"TA 1", "1"}, {"TA 2", "1"}, {markup, "1"}},
		"preferences": {
			{"assistant", "course", "preference"}, {"TA 1", "Lab A", "5"}, {"TA 1", "Lab B", "3"}, {"TA 2", "Seminar", "5"}, {markup, "Seminar", "2"},
		},
	} {
		_, err := book.NewSheet(sheet)
		b.must(err)
		for i, row := range rows {
			b.must(book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
		}
	}
	b.must(book.DeleteSheet("Sheet1"))
	b.must(book.SaveAs(path))
	return path
}

func (b tab) download(selector string) *excelize.File {
	b.Helper()
	folder := b.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder, EventsEnabled: new(true)})
	b.must(err)
	progress := chromedp.BrowserEvents(b.ctx, browser.DownloadProgress)
	b.press(selector)
	for event, err := range progress {
		if b.must(err); event.State != "inProgress" {
			break
		}
	}
	files, err := os.ReadDir(folder)
	if b.must(err); len(files) != 1 {
		b.Fatalf("the download has left %v", files)
	}
	book, err := excelize.OpenFile(filepath.Join(folder, files[0].Name()))
	b.must(err)
	return book
}

func TestATermIsSteeredInABrowser(t *testing.T) {
	b := browse(t)
	b.shows("#examples", "Livelock")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#files"), []string{writeTerm(b)}))
	b.shows("#reading", "Read as 3 courses")
	b.fitsAPhone()
	b.press("#start")
	b.shows("#stuck", "These 2 courses need 2.0 assistants, and the one who may take them has a capacity of 1.0")
	b.shows("#stuck tr", "TA 1Lab A⚠ Lab B")

	b.do(chromedp.Click(chromedp.CSS(`[aria-label="Forbid TA 2 for Seminar"]`)))
	b.shows("#panel tr.moved", "Seminar"+markup+"was TA 2")
	b.shows("#revisions", "TA 2 → "+markup)
	b.fitsAPhone()
	book := b.download("#xlsx")
	plan, err := book.GetRows("plan")
	b.must(err)
	changes, err := book.GetRows("changes")
	if b.must(err); plan[3][1] != markup || len(changes) != 2 || !slices.Equal(changes[1], []string{"Seminar", "TA 2", markup}) {
		t.Errorf("the workbook has the plan %q and the changes %q", plan, changes)
	}

	b.press("#undo")
	b.shows("#panel tr.moved", "SeminarTA 2")
	b.press(`[aria-label="Choose for Lab B"]`)
	b.press(`dialog [aria-label="Pin TA 1"]`)
	b.shows("#panel tr", "Lab BTA 1pinned")
	b.press("#tab-Plan")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.shows("#panel .week", "Lab B TA 1")
	b.fitsAPhone()
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.press(`[aria-label="Remove TA 2"]`)
	b.shows("#panel tr", markup+"1 of 1Seminar")
	b.press("#tab-Graph")
	b.holds(`document.querySelector('.graph .variable') && !document.getElementById('leak')`)
}

func TestALivelockIsSteppedThroughInABrowser(t *testing.T) {
	b := browse(t)
	b.press("[data-example=livelock]")
	b.press("#start")
	b.shows("#status", "Paused")
	b.press("#step")
	b.press("#step")
	b.holds(`document.querySelector('.graph .moved') && document.querySelector('.graph .broken')`)
	b.fitsAPhone()
	b.do(chromedp.SetValue(chromedp.CSS("#speed"), "0"))
	b.press("#play")
	b.shows("#stuck", "Livelock")
}
