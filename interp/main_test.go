package interp

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	if os.Getenv(fakeVariable) != "" {
		serveWorker(func(emit func(Output)) (runFunc, answerFunc) { return newFake(emit), nil })
	}
	ServeWorker()
	os.Exit(m.Run())
}
