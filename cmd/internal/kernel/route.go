package kernel

import (
	"context"
	"strings"
)

// serveShell handles the requests that need the Session, one at a time. Those
// from the control channel go first.
func (k *kernel) serveShell(ctx context.Context) {
	for ctx.Err() == nil {
		if len(k.urgent) > 0 {
			k.handleShell(ctx, <-k.urgent, false)
			continue
		}
		if len(k.doomed) > 0 {
			m := k.doomed[0]
			k.doomed = k.doomed[1:]
			k.handleShell(ctx, m, true)
			continue
		}
		select {
		case m := <-k.urgent:
			k.handleShell(ctx, m, false)
		case m := <-k.requests:
			k.handleShell(ctx, m, false)
		case <-ctx.Done():
		}
	}
}

func (k *kernel) handleShell(ctx context.Context, m *message, doomed bool) {
	// A client may interrupt as soon as it has seen that the kernel is busy.
	e := k.begin(ctx, m)
	defer k.end(e)
	k.answer(m, func() (object, error) {
		switch m.kind {
		case "execute_request":
			if doomed {
				// With a count, front ends would number the cell as if it had run.
				return object{"status": "aborted"}, nil
			}
			reply := k.execute(ctx, e)
			reply["execution_count"] = len(k.history)
			return reply, nil
		case "complete_request":
			return k.complete(m)
		case "inspect_request":
			return k.inspect(m)
		case "history_request":
			return k.history.answer(m)
		}
		return k.eitherChannel(m)
	})
}

func (k *kernel) handleControl(ctx context.Context, m *message) {
	switch m.kind {
	case "execute_request", "complete_request", "inspect_request", "history_request":
		enqueue(ctx, k.urgent, m)
	default:
		k.answer(m, func() (object, error) { return k.eitherChannel(m) })
	}
}

// eitherChannel answers the requests that do not need the Session.
func (k *kernel) eitherChannel(m *message) (object, error) {
	switch m.kind {
	case "kernel_info_request":
		return info(), nil
	case "is_complete_request":
		return isComplete(m)
	case "comm_info_request":
		return object{"status": "ok", "comms": object{}}, nil
	case "comm_open":
		return nil, k.refuseComm(m)
	case "interrupt_request":
		k.interrupt()
		return object{"status": "ok"}, nil
	case "shutdown_request":
		// To restart is to exit, and be started again by Jupyter.
		var request struct{ Restart bool }
		if err := m.parse(&request); err != nil {
			return nil, err
		}
		k.session.Close() // the reply promises that nothing is still running
		reply := object{"status": "ok", "restart": request.Restart}
		k.publish(m, "shutdown_reply", reply)
		return reply, nil
	}
	k.log.Printf("ignored a message of type %.80q", m.kind)
	return nil, nil
}

// answer sends the reply, if there is one, between the statuses that every
// message is owed.
func (k *kernel) answer(m *message, handle func() (object, error)) {
	k.status(m, "busy")
	reply, err := handle()
	if err != nil {
		reply = badRequest(err)
	}
	if name, ok := strings.CutSuffix(m.kind, "_request"); ok && reply != nil {
		m.socket.send(m.from, k.codec.encode(m.route, m, name+"_reply", reply))
	}
	k.status(m, "idle")
	if m.kind == "shutdown_request" && err == nil {
		k.stop()
	}
}

func badRequest(err error) object {
	return errorContent("bad request", err.Error(), []string{err.Error()})
}

func errorContent(name, value string, traceback []string) object {
	return object{"status": "error", "ename": name, "evalue": value, "traceback": traceback}
}

func (k *kernel) publish(parent *message, kind string, content object) {
	k.iopub.publish(k.codec.encode([][]byte{[]byte(kind)}, parent, kind, content))
}

func (k *kernel) status(parent *message, state string) {
	k.publish(parent, "status", object{"execution_state": state})
}

// refuseComm closes a comm at once, as the protocol asks for an unknown target.
func (k *kernel) refuseComm(m *message) error {
	var request struct {
		ID string `json:"comm_id"`
	}
	err := m.parse(&request)
	if err == nil {
		k.publish(m, "comm_close", object{"comm_id": request.ID, "data": object{}})
	}
	return err
}
