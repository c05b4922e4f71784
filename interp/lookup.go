package interp

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"wardrop/stdlib"
)

// Doc explains a package, or a name such as solver.Sweep or Stop.Tolls, as
// [Session.Inspect] does. A name with no package is looked for in wardrop's own.
// With no name at all, it lists the packages.
func Doc(symbol string) (string, error) {
	packages := stdlib.Packages()
	var own, others []string
	for path := range packages {
		if first, _, _ := strings.Cut(path, "/"); first == "wardrop" {
			own = append(own, path)
		} else if strings.Contains(first, ".") {
			others = append(others, path)
		}
	}
	slices.Sort(own)
	slices.Sort(others)
	if symbol == "" {
		return overview(own, others), nil
	}
	inspect := func(path, name string) string {
		source := strings.TrimSuffix(fmt.Sprintf("import p %q\np.%s", path, name), ".")
		scope := newScope()
		if obj, owner := scope.Inspect(source, len(source)); obj != nil {
			return describe(scope, obj, owner)
		}
		return ""
	}
	slash := strings.LastIndex(symbol, "/") + 1
	base, name, _ := strings.Cut(symbol[slash:], ".")
	var found, titles []string
	for path := range packages {
		if wanted := symbol[:slash] + base; isSelector(name) && (path == wanted || strings.HasSuffix(path, "/"+wanted) || slash == 0 && packages[path] == base) {
			if text := inspect(path, name); text != "" {
				found, titles = append(found, text), append(titles, strings.TrimSuffix(path+"."+name, "."))
			}
		}
	}
	if i := slices.Index(titles, symbol); i >= 0 {
		return found[i], nil
	}
	var near []string
	for _, path := range own {
		for key := range stdlib.Comments(path) {
			// Tolls finds Stop.Tolls, and letter case does not matter.
			full := strings.ToLower(packages[path] + "." + key)
			if lower := strings.ToLower(symbol); key != "" && !slices.Contains(titles, path+"."+key) && strings.HasSuffix("."+full, "."+lower) {
				found, titles = append(found, inspect(path, key)), append(titles, path+"."+key)
			} else if len(symbol) > 2 && strings.Contains(full, lower[strings.LastIndex(lower, ".")+1:]) {
				near = append(near, packages[path]+"."+key)
			}
		}
	}
	if len(found) == 1 {
		return found[0], nil
	}
	for i := range found {
		found[i] = "== " + titles[i] + "\n\n" + found[i]
	}
	if slices.Sort(found); found != nil {
		return strings.Join(found, "\n\n"), nil
	}
	if slices.Sort(near); near != nil {
		return "", fmt.Errorf("nothing is called %s; similar names are %s", symbol, strings.Join(near[:min(len(near), 8)], ", "))
	}
	return "", fmt.Errorf("nothing is called %s; wardrop doc lists the packages", symbol)
}

func isSelector(name string) bool {
	return name == "" || !slices.ContainsFunc(strings.Split(name, "."), func(part string) bool { return !token.IsIdentifier(part) })
}

func overview(own, others []string) string {
	lines := []string{"Scripts can use these packages without importing them.", ""}
	for _, path := range own {
		paragraph, _, _ := strings.Cut(stdlib.Comments(path)[""], "\n\n")
		lines = append(lines, path, "    "+strings.ReplaceAll(paragraph, "\n", "\n    "))
	}
	lines = append(lines, "", "They can also use Go's standard library, and these:", "")
	lines = append(lines, others...)
	return strings.Join(append(lines, "", "Try: wardrop doc solver, wardrop doc solver.Sweep, wardrop doc Tolls"), "\n")
}
