// Package interp runs cells of Go: a [Cell] goes in, and [Output] values come
// out. It knows no file format and no front end.
//
// A [Session] keeps the values that its cells define. Standard output belongs
// to a whole process, and some faults end one, so each Session runs its cells
// in a worker process. The worker is the calling program started again, which
// must therefore call [ServeWorker] before anything else:
//
//	func main() {
//		interp.ServeWorker()
//		session, err := interp.Start(interp.Options{})
//		if err != nil {
//			log.Fatal(err)
//		}
//		defer session.Close()
//		err = session.Run(context.Background(), interp.Cell{File: "sum.go", Source: "1 + 2"},
//			func(out interp.Output) { fmt.Print(out.Text, out.Data["text/plain"]) })
//		...
//	}
//
// The worker is no sandbox: a cell has all the rights of the user.
package interp
