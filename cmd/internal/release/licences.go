package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)licen[sc]e|copying|copyright|notice|patents`)

// licences returns the licence files of Go and of each module that is linked
// into the program for the target that env selects.
func licences(env []string) ([]member, error) {
	const format = `{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}`
	listed, err := goTool(env, "list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	root, err := goTool(env, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	var members []member
	for _, name := range []string{"LICENSE", "PATENTS"} {
		members = append(members, member{"third-party/go/" + name, filepath.Join(root, name), 0o644})
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listed, "\n"))) {
		module, dir, _ := strings.Cut(line, " ")
		found, err := moduleLicences(module, dir)
		if err != nil {
			return nil, err
		}
		members = append(members, found...)
	}
	return members, nil
}

// moduleLicences looks through the whole module, since some keep the terms of
// borrowed code in a folder below their own.
func moduleLicences(module, dir string) ([]member, error) {
	var members []member
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", module, err)
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case !entry.IsDir() && path.Ext(name) != ".go" && licenceName.MatchString(entry.Name()):
			members = append(members, member{path.Join("third-party", module, name), filepath.Join(dir, name), 0o644})
		}
		return nil
	})
	if err == nil && len(members) == 0 {
		err = fmt.Errorf("%s has no licence file, so it cannot go into an archive", module)
	}
	return members, err
}
