//go:build !unix

package repl

import "os"

func awaitKeys(*os.File) {}
