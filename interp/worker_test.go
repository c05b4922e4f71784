package interp

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

// fakeVariable makes a worker of the test binary serve newFake.
const fakeVariable = "WARDROP_TEST_FAKE"

var fakeBigText = strings.Repeat("é\xff0123456", 30_000)

// newFake stands in for the evaluator. Each line of a cell is a verb and its argument.
func newFake(emit func(Output)) runFunc {
	show := func(s string) { emit(Output{Kind: Display, Data: map[string]string{"text/plain": s}}) }
	count := 0
	return func(ctx context.Context, cell Cell) *Error {
		for line := range strings.SplitSeq(cell.Source, "\n") {
			verb, arg, _ := strings.Cut(line, " ")
			switch verb {
			case "":
			case "print":
				fmt.Print(arg)
			case "eprint":
				fmt.Fprint(os.Stderr, arg)
			case "show":
				show(arg)
			case "count":
				count++
				fmt.Print(count)
			case "fail":
				return cellError(Panicked, cell, arg)
			case "wait":
				<-ctx.Done()
				return cellError(stopKind(ctx), cell, "stopped")
			case "hang":
				time.Sleep(time.Hour)
			case "flood":
				for n := 0; ctx.Err() == nil; n++ {
					fmt.Print(fakeBigText)
					os.WriteFile("flooded", fmt.Append(nil, n*len(fakeBigText)), 0o666)
				}
			case "race":
				fakeRace(show)
			case "later":
				go func() {
					for _, err := os.Stat("go"); err != nil; _, err = os.Stat("go") {
						time.Sleep(time.Millisecond)
					}
					fmt.Print("late")
					show("later")
					os.WriteFile("done", nil, 0o666)
				}()
			case "nest": // be a front end
				s, _ := Start(Options{})
				s.Run(ctx, Cell{Source: "pid\nhang"}, func(o Output) { fmt.Print(o.Text) })
			default:
				fakeSystem(verb, arg)
			}
		}
		return nil
	}
}

func fakeRace(show func(string)) {
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() {
			for range 5 {
				show(fakeBigText)
			}
		})
		for _, stream := range []*os.File{os.Stdout, os.Stderr} {
			group.Go(func() {
				for range 10 {
					stream.WriteString(strings.Repeat("€", 10_000))
				}
			})
		}
	}
	group.Wait()
}

func fakeRecurse(depth int) int {
	if depth == 0 {
		return 0
	}
	return fakeRecurse(depth-1) + 1
}

func fakeSystem(verb, arg string) {
	switch verb {
	case "pid":
		fmt.Print(os.Getpid())
	case "env":
		fmt.Print(os.Getenv(arg))
	case "cat":
		b, _ := os.ReadFile(arg)
		os.Stdout.Write(b)
	case "readall":
		io.Copy(os.Stdout, os.Stdin)
	case "readline":
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
		fmt.Print(line)
	case "close":
		os.Stdin.Close()
		os.Stdout.Close()
		os.Stderr.Close()
	case "collect":
		runtime.GC()
		runtime.GC()
	case "child":
		child := exec.Command("sleep", "60")
		child.Stdout, child.Stderr = os.Stdout, os.Stderr
		child.Start()
		fmt.Print(child.Process.Pid)
	case "noise":
		for range 2000 {
			println(strings.Repeat("noise ", 100))
		}
	case "exit":
		os.Exit(0)
	case "lastwords":
		runtime.GOMAXPROCS(1) // so that nothing is forwarded
		log.New(os.Stderr, "", 0).Fatal(arg)
	case "fatal":
		log.SetFlags(0)
		log.Fatal(arg)
	case "panic":
		go panic(arg)
		select {}
	case "unlock":
		new(sync.Mutex).Unlock()
	case "allocate":
		gigabytes := 32
		runtime.KeepAlive(make([]byte, gigabytes<<30))
	case "overflow":
		debug.SetMaxStack(1 << 20)
		fmt.Print(fakeRecurse(1 << 30))
	default:
		panic("no verb " + verb)
	}
}
