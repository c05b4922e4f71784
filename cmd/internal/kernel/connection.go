package kernel

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strconv"
)

// A connection is the file in which Jupyter tells a kernel where to listen.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	IOPub     int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
}

func parseConnection(data []byte) (connection, error) {
	c := connection{Transport: "tcp", Scheme: "hmac-sha256"}
	if err := json.Unmarshal(data, &c); err != nil {
		return c, err
	}
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return c, fmt.Errorf("the transport is %q, and must be tcp or ipc", c.Transport)
	case c.Key != "" && hashes[c.Scheme] == nil:
		return c, fmt.Errorf("the signature scheme %q is unknown; hmac-sha256 would work", c.Scheme)
	case c.IP == "": // it would mean every interface
		return c, errors.New("it gives no ip")
	case min(c.Shell, c.Control, c.Stdin, c.IOPub, c.Heartbeat) <= 0:
		return c, errors.New("it must give shell_port, control_port, stdin_port, iopub_port and hb_port")
	}
	return c, nil
}

func (c connection) listen(port int) (net.Listener, error) {
	if c.Transport == "tcp" {
		if c.IP == "*" {
			c.IP = ""
		}
		return net.Listen("tcp", net.JoinHostPort(c.IP, strconv.Itoa(port)))
	}
	path := fmt.Sprintf("%s-%d", c.IP, port)
	// A kernel that was killed leaves its socket file behind.
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSocket != 0 {
		if live, err := net.Dial("unix", path); err == nil {
			live.Close()
		} else {
			os.Remove(path)
		}
	}
	return net.Listen("unix", path)
}
