package kernel

import (
	"crypto/rand"
	"fmt"
	"html"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"wardrop/interp"
)

// What is sent of one cell. The rest is counted and dropped, so that a runaway
// loop fills neither memory nor the browser.
const (
	maxText    = 4 << 20
	maxOutputs = 2000 // displays, and stretches of text between them
	maxData    = 64 << 20
)

const (
	// Jupyter's server drops output that comes in over 1,000 messages a second.
	textInterval = 50 * time.Millisecond
	barInterval  = 100 * time.Millisecond
	barDelay     = 200 * time.Millisecond // work that is over sooner gets no bar
)

// An output publishes what one cell produces. It is safe for concurrent use.
type output struct {
	publish func(kind string, content object)
	encode  func(map[string]string) map[string]any
	count   int

	mu       sync.Mutex
	finished bool
	result   *string // the text of the cell's value

	stream  string // the name of the last output, if it was text
	pending strings.Builder
	midLine bool        // standard error's last line is unfinished
	timer   *time.Timer // while it runs, text waits for it

	text, outputs, data int
	lostText, lostData  int

	barID          string
	barShown       bool
	task           string
	began, updated time.Time
}

func (o *output) add(out interp.Output) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.finished {
		return
	}
	switch out.Kind {
	case interp.Stdout, interp.Stderr:
		o.print(string(out.Kind), out.Text)
	case interp.Warning:
		o.warn(out.Text)
	case interp.Progress:
		o.progress(out)
	case interp.Display, interp.Result:
		o.show(out)
	}
}

func (o *output) print(stream, text string) {
	if stream != o.stream {
		o.outputs++
	}
	room := min(len(text), maxText-o.text)
	if o.lostText > 0 || o.outputs > maxOutputs {
		room = 0
	}
	for room > 0 && room < len(text) && !utf8.RuneStart(text[room]) {
		room--
	}
	first := o.lostText == 0 && room < len(text)
	o.text, o.lostText = o.text+room, o.lostText+len(text)-room
	if room > 0 {
		o.write(stream, text[:room])
	}
	if first { // an endless loop must not look as if it had stopped
		o.note("Output cut: the rest of what this cell prints is not shown.")
	}
}

// warn is free of the limit on text: a warning may be all that says a result is stale.
func (o *output) warn(text string) {
	if o.outputs++; o.outputs > 2*maxOutputs {
		o.lostText += len(text)
		return
	}
	o.note(text)
}

// note writes a message of our own, on a line of its own.
func (o *output) note(text string) {
	if o.midLine && o.stream == "stderr" {
		text = "\n" + text
	}
	o.write("stderr", strings.TrimSuffix(text, "\n")+"\n")
}

// write sends text at once after a pause, and otherwise gathers it.
func (o *output) write(stream, text string) {
	if stream != o.stream {
		o.sendText()
	}
	o.stream, o.midLine = stream, !strings.HasSuffix(text, "\n")
	o.pending.WriteString(text)
	if o.timer == nil {
		o.sendText()
		o.timer = time.AfterFunc(textInterval, o.tick)
	}
}

func (o *output) tick() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.pending.Len() == 0 {
		o.timer = nil
		return
	}
	o.sendText()
	o.timer.Reset(textInterval)
}

func (o *output) sendText() {
	if o.pending.Len() > 0 {
		o.publish("stream", object{"name": o.stream, "text": o.pending.String()})
		o.pending.Reset()
	}
}

func (o *output) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText()
}

func (o *output) show(out interp.Output) {
	size := 0
	for _, form := range out.Data {
		size += len(form)
	}
	// There is one result at most, and it is what the cell was for.
	if o.data+size > maxData || o.outputs >= maxOutputs && out.Kind != interp.Result {
		o.lostData++
		return
	}
	o.sendText()
	o.stream, o.outputs, o.data = "", o.outputs+1, o.data+size
	content := object{"data": o.encode(out.Data), "metadata": object{}}
	if out.Kind == interp.Display {
		o.publish("display_data", content)
		return
	}
	o.result = new(out.Data["text/plain"])
	content["execution_count"] = o.count
	o.publish("execute_result", content)
}

// progress keeps one bar for the whole cell, which is empty between tasks.
func (o *output) progress(p interp.Output) {
	now := time.Now()
	if p.Done >= p.Total {
		o.began = time.Time{}
		o.clearBar()
		return
	}
	if p.Text != o.task || o.began.IsZero() {
		o.task, o.began = p.Text, now
	}
	if now.Sub(o.began) < barDelay || now.Sub(o.updated) < barInterval {
		return
	}
	o.updated, o.barShown = now, true
	text := fmt.Sprintf("%s: %d of %d", p.Text, p.Done, p.Total)
	o.sendBar(object{
		"text/plain": text,
		"text/html":  fmt.Sprintf(`<progress value="%d" max="%d"></progress> %s`, p.Done, p.Total, html.EscapeString(text)),
	})
}

func (o *output) clearBar() {
	if o.barShown {
		o.barShown = false
		o.sendBar(object{"text/plain": ""})
	}
}

func (o *output) sendBar(data object) {
	kind := "update_display_data"
	if o.barID == "" {
		o.sendText()
		kind, o.barID = "display_data", rand.Text()
	}
	o.publish(kind, object{"data": data, "metadata": object{}, "transient": object{"display_id": o.barID}})
}

// finish sends what is left. Nothing is published after it.
func (o *output) finish() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.clearBar()
	if o.lostText > 0 || o.lostData > 0 {
		o.note(fmt.Sprintf("Output cut: %d bytes of text and %d charts, tables and values are not shown. One cell may show %d MiB of text, and %d outputs of %d MiB in all.",
			o.lostText, o.lostData, maxText>>20, maxOutputs, maxData>>20))
	}
	o.sendText()
	o.finished = true
}
