package machine

import "reflect"

// Select is the select statement, and ends the call if its cell is stopped
// while it waits. Without blocking, the choice is -1 when no case is ready.
func (f *Frame) Select(cases []reflect.SelectCase, blocking bool) (choice int, received reflect.Value, ok bool) {
	last := reflect.SelectCase{Dir: reflect.SelectDefault}
	if blocking {
		last = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(f.run.stopped)}
	}
	choice, received, ok = reflect.Select(append(cases, last))
	if choice < len(cases) {
		return choice, received, ok
	}
	if blocking {
		f.quit()
	}
	return -1, reflect.Value{}, false
}

// Send sends a value on a channel.
func (f *Frame) Send(channel, value reflect.Value) {
	if !channel.TrySend(value) {
		f.Select([]reflect.SelectCase{{Dir: reflect.SelectSend, Chan: channel, Send: value}}, true)
	}
}

// Receive receives a value from a channel.
func (f *Frame) Receive(channel reflect.Value) (reflect.Value, bool) {
	value, ok := channel.TryRecv()
	if !value.IsValid() {
		_, value, ok = f.Select([]reflect.SelectCase{{Dir: reflect.SelectRecv, Chan: channel}}, true)
	}
	return value, ok
}

// MakeChan is make for a channel type, which may have a direction.
func MakeChan(t reflect.Type, size int) reflect.Value {
	if size < 0 {
		_ = make(chan int, size) // for the runtime's own error
	}
	return reflect.MakeChan(reflect.ChanOf(reflect.BothDir, t.Elem()), size)
}
