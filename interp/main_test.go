package interp

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	if os.Getenv(fakeVariable) != "" {
		serveWorker(newFake)
	}
	ServeWorker()
	os.Exit(m.Run())
}
