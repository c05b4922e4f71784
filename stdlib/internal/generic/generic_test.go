package generic

import (
	"cmp"
	"fmt"
	"go/types"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	ourcmp "wardrop/stdlib/internal/generic/cmp"
	ouriter "wardrop/stdlib/internal/generic/iter"
	ourmaps "wardrop/stdlib/internal/generic/maps"
	ours "wardrop/stdlib/internal/generic/slices"
)

// api describes a package's exported names, without the names of parameters.
func api(p *types.Package) map[string]string {
	unnamed := func(t *types.Tuple) (list []string) {
		for v := range t.Variables() {
			list = append(list, types.TypeString(v.Type(), (*types.Package).Name))
		}
		return list
	}
	found := map[string]string{}
	for _, name := range p.Scope().Names() {
		obj := p.Scope().Lookup(name)
		if !obj.Exported() {
			continue
		}
		text := obj.Type().Underlying().String()
		if types.IsInterface(obj.Type()) { // the order of a union means nothing
			text = fmt.Sprint(slices.Sorted(strings.FieldsSeq(strings.NewReplacer("{", " ", "}", " ").Replace(text))))
		}
		if s, ok := obj.Type().(*types.Signature); ok {
			text = fmt.Sprint(unnamed(s.Params()), s.Variadic(), unnamed(s.Results()))
			for param := range s.TypeParams().TypeParams() {
				text += fmt.Sprint(", ", param, " ", types.TypeString(param.Constraint(), (*types.Package).Name))
			}
		}
		found[name] = text
	}
	return found
}

func TestSameAPI(t *testing.T) {
	const prefix = "wardrop/stdlib/internal/generic/"
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, append([]string{prefix + "..."}, Paths...)...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("cannot load the packages: ", err)
	}
	apis := map[string]map[string]string{}
	for _, p := range loaded {
		apis[p.PkgPath] = api(p.Types)
	}
	for _, path := range Paths {
		got, want := apis[prefix+path], apis[path]
		if len(want) == 0 || len(got) != len(want) {
			t.Errorf("%s exports %d names, want %d", path, len(got), len(want))
		}
		for name := range want {
			if got[name] != want[name] {
				t.Errorf("%s.%s is %q, want %q", path, name, got[name], want[name])
			}
		}
	}
}

type (
	list = []float64
	dict = map[int]float64
)

// An input is the arguments of one trial. Its indexes may be out of range.
type input struct {
	s, v list
	m, n dict
	i, j int
	x, y float64
}

func draw(seed uint64) input {
	r := rand.New(rand.NewPCG(seed, 1))
	values := list{0, math.Copysign(0, -1), 1, 1.25, 1.5, 2, 2.5, 3, math.NaN()}[:8+r.IntN(2)]
	value := func() float64 { return values[r.IntN(len(values))] }
	some := func() (s list) {
		if n := r.IntN([]int{3, 8, 90}[r.IntN(3)]); n > 0 || r.IntN(2) == 0 {
			for s = make(list, 0, n+r.IntN(6)); len(s) < n; {
				s = append(s, value())
			}
		}
		return s
	}
	in := input{s: some(), v: some(), m: maps.Collect(slices.All(some())), n: maps.Collect(slices.All(some())), x: value(), y: value()}
	in.i, in.j = r.IntN(len(in.s)+3)-1, r.IntN(len(in.s)+3)-1
	switch r.IntN(8) {
	case 0:
		in.v = in.s[r.IntN(len(in.s)+1):]
	case 1:
		in.v, in.n = slices.Clone(in.s), maps.Clone(in.m)
	case 2:
		in.m = nil
	}
	return in
}

// outcome describes all that a caller could see of a call: results, capacities,
// changes to the arguments, and the panic.
func outcome[F any](seed uint64, f F, call func(F, input) any) (text string) {
	in := draw(seed)
	defer func() {
		if p := recover(); p != nil {
			text, _, _ = strings.Cut(fmt.Sprint("panic: ", p), "[") // bounds may be quoted in another form
		}
	}()
	result := call(f, in)
	if s, ok := result.(list); ok {
		text = fmt.Sprint("cap ", cap(s), " shared ", cap(s) > 0 && cap(in.s) > 0 && &s[:1][0] == &in.s[:1][0])
	}
	return fmt.Sprintf("%s %#v, leaving %v %v", text, result, in.s[:cap(in.s)], in.m)
}

func same[F any](t *testing.T, name string, got, want F, call func(F, input) any) {
	t.Helper()
	for seed := range uint64(400) {
		if a, b := outcome(seed, got, call), outcome(seed, want, call); a != b {
			t.Errorf("%s of %+v\n got %s\nwant %s", name, draw(seed), a, b)
			return
		}
	}
}

// Numbers with the same whole part are equal, yet can be told apart afterwards.
func coarse(a, b float64) int     { return 2 * cmp.Compare(math.Floor(a), math.Floor(b)) }
func near(a, b float64) bool      { return a-b < 0.3 && b-a < 0.6 }
func small(a float64) bool        { return a < 1.3 }
func both[A, B any](a A, b B) any { return []any{a, b} }

// head returns the first n pairs, so that the sequence must stop when told.
func head[V any](seq iter.Seq2[int, V], n int) (pairs []any) {
	for k, v := range seq {
		if pairs = append(pairs, both(k, v)); len(pairs) == n {
			break
		}
	}
	return pairs
}

func TestSlices(t *testing.T) {
	same(t, "Clone", ours.Clone, slices.Clone, func(f func(list) list, in input) any { return f(in.s) })
	same(t, "Clip", ours.Clip, slices.Clip, func(f func(list) list, in input) any { return f(in.s) })
	same(t, "Compact", ours.Compact, slices.Compact, func(f func(list) list, in input) any { return f(in.s) })
	same(t, "Grow", ours.Grow, slices.Grow, func(f func(list, int) list, in input) any { return f(in.s, in.i) })
	same(t, "Repeat", ours.Repeat, slices.Repeat, func(f func(list, int) list, in input) any { return f(in.s, in.i) })
	same(t, "Concat", ours.Concat, slices.Concat, func(f func(...list) list, in input) any { return f(in.s, in.v) })
	same(t, "Reverse", ours.Reverse, slices.Reverse, func(f func(list), in input) any { f(in.s); return nil })
	same(t, "Sort", ours.Sort, slices.Sort, func(f func(list), in input) any { f(in.s); return nil })
	same(t, "Replace", ours.Replace, slices.Replace, func(f func(list, int, int, ...float64) list, in input) any { return f(in.s, in.i, in.j, in.v...) })
	same(t, "Insert", ours.Insert, slices.Insert, func(f func(list, int, ...float64) list, in input) any { return f(in.s, in.i, in.v...) })
	same(t, "Delete", ours.Delete, slices.Delete, func(f func(list, int, int) list, in input) any { return f(in.s, in.i, in.j) })
	same(t, "DeleteFunc", ours.DeleteFunc, slices.DeleteFunc, func(f func(list, func(float64) bool) list, in input) any { return f(in.s, small) })
	same(t, "CompactFunc", ours.CompactFunc, slices.CompactFunc, func(f func(list, func(a, b float64) bool) list, in input) any { return f(in.s, near) })
	same(t, "SortFunc", ours.SortFunc, slices.SortFunc, func(f func(list, func(a, b float64) int), in input) any { f(in.s, coarse); return nil })
	same(t, "SortStableFunc", ours.SortStableFunc, slices.SortStableFunc, func(f func(list, func(a, b float64) int), in input) any { f(in.s, coarse); return nil })
	same(t, "IsSorted", ours.IsSorted, slices.IsSorted, func(f func(list) bool, in input) any { return f(in.s) })
	same(t, "IsSortedFunc", ours.IsSortedFunc, slices.IsSortedFunc, func(f func(list, func(a, b float64) int) bool, in input) any { return f(in.s, coarse) })
	same(t, "Sorted", ours.Sorted, slices.Sorted, func(f func(iter.Seq[float64]) list, in input) any { return f(slices.Values(in.s)) })
	same(t, "Collect", ours.Collect, slices.Collect, func(f func(iter.Seq[float64]) list, in input) any { return f(slices.Values(in.s)) })
	same(t, "SortedFunc", ours.SortedFunc, slices.SortedFunc, func(f func(iter.Seq[float64], func(a, b float64) int) list, in input) any {
		return f(slices.Values(in.s), coarse)
	})
	same(t, "SortedStableFunc", ours.SortedStableFunc, slices.SortedStableFunc, func(f func(iter.Seq[float64], func(a, b float64) int) list, in input) any {
		return f(slices.Values(in.s), coarse)
	})
	same(t, "Index", ours.Index, slices.Index, func(f func(list, float64) int, in input) any { return f(in.s, in.x) })
	same(t, "Contains", ours.Contains, slices.Contains, func(f func(list, float64) bool, in input) any { return f(in.s, in.x) })
	same(t, "IndexFunc", ours.IndexFunc, slices.IndexFunc, func(f func(list, func(float64) bool) int, in input) any { return f(in.s, small) })
	same(t, "ContainsFunc", ours.ContainsFunc, slices.ContainsFunc, func(f func(list, func(float64) bool) bool, in input) any { return f(in.s, small) })
	same(t, "Equal", ours.Equal, slices.Equal, func(f func(a, b list) bool, in input) any { return f(in.s, in.v) })
	same(t, "EqualFunc", ours.EqualFunc, slices.EqualFunc, func(f func(list, list, func(a, b float64) bool) bool, in input) any { return f(in.s, in.v, near) })
	same(t, "Compare", ours.Compare, slices.Compare, func(f func(a, b list) int, in input) any { return f(in.s, in.v) })
	same(t, "CompareFunc", ours.CompareFunc, slices.CompareFunc, func(f func(list, list, func(a, b float64) int) int, in input) any { return f(in.s, in.v, coarse) })
	same(t, "BinarySearch", ours.BinarySearch, slices.BinarySearch, func(f func(list, float64) (int, bool), in input) any { slices.Sort(in.s); return both(f(in.s, in.x)) })
	same(t, "BinarySearchFunc", ours.BinarySearchFunc, slices.BinarySearchFunc, func(f func(list, float64, func(a, b float64) int) (int, bool), in input) any {
		return both(f(in.s, in.x, coarse))
	})
	same(t, "Min", ours.Min, slices.Min, func(f func(list) float64, in input) any { return f(in.s) })
	same(t, "Max", ours.Max, slices.Max, func(f func(list) float64, in input) any { return f(in.s) })
	same(t, "MinFunc", ours.MinFunc, slices.MinFunc, func(f func(list, func(a, b float64) int) float64, in input) any { return f(in.s, coarse) })
	same(t, "MaxFunc", ours.MaxFunc, slices.MaxFunc, func(f func(list, func(a, b float64) int) float64, in input) any { return f(in.s, coarse) })
	same(t, "All", ours.All, slices.All, func(f func(list) iter.Seq2[int, float64], in input) any { return head(f(in.s), in.i) })
	same(t, "Backward", ours.Backward, slices.Backward, func(f func(list) iter.Seq2[int, float64], in input) any { return head(f(in.s), in.i) })
	same(t, "Values", ours.Values, slices.Values, func(f func(list) iter.Seq[float64], in input) any { return slices.Collect(f(in.s)) })
	same(t, "AppendSeq", ours.AppendSeq, slices.AppendSeq, func(f func(list, iter.Seq[float64]) list, in input) any { return f(in.s, slices.Values(in.v)) })
	same(t, "Chunk", ours.Chunk, slices.Chunk, func(f func(list, int) iter.Seq[list], in input) any {
		var parts []any
		for part := range f(in.s, in.i) {
			parts = append(parts, part, cap(part))
		}
		return parts
	})
}

func TestMaps(t *testing.T) {
	same(t, "All", ourmaps.All, maps.All, func(f func(dict) iter.Seq2[int, float64], in input) any {
		return both(maps.Collect(f(in.m)), len(head(f(in.m), in.i)))
	})
	same(t, "Keys", ourmaps.Keys, maps.Keys, func(f func(dict) iter.Seq[int], in input) any { return slices.Sorted(f(in.m)) })
	same(t, "Values", ourmaps.Values, maps.Values, func(f func(dict) iter.Seq[float64], in input) any {
		seen := map[uint64]int{}
		for v := range f(in.m) {
			seen[math.Float64bits(v)]++
		}
		return seen
	})
	same(t, "Insert", ourmaps.Insert, maps.Insert, func(f func(dict, iter.Seq2[int, float64]), in input) any { f(in.m, slices.All(in.s)); return nil })
	same(t, "Collect", ourmaps.Collect, maps.Collect, func(f func(iter.Seq2[int, float64]) dict, in input) any { return f(slices.All(in.s)) })
	same(t, "Copy", ourmaps.Copy, maps.Copy, func(f func(a, b dict), in input) any { f(in.m, in.n); return nil })
	same(t, "Clone", ourmaps.Clone, maps.Clone, func(f func(dict) dict, in input) any { c := f(in.m); clear(in.m); return c })
	same(t, "DeleteFunc", ourmaps.DeleteFunc, maps.DeleteFunc, func(f func(dict, func(int, float64) bool), in input) any {
		f(in.m, func(k int, v float64) bool { return k == in.i || small(v) })
		return nil
	})
	same(t, "Equal", ourmaps.Equal, maps.Equal, func(f func(a, b dict) bool, in input) any { return f(in.m, in.n) })
	same(t, "EqualFunc", ourmaps.EqualFunc, maps.EqualFunc, func(f func(dict, dict, func(a, b float64) bool) bool, in input) any { return f(in.m, in.n, near) })
}

func TestCmp(t *testing.T) {
	same(t, "Less", ourcmp.Less, cmp.Less, func(f func(a, b float64) bool, in input) any { return f(in.x, in.y) })
	same(t, "Compare", ourcmp.Compare, cmp.Compare, func(f func(a, b float64) int, in input) any { return f(in.x, in.y) })
	same(t, "Or", ourcmp.Or, cmp.Or, func(f func(...float64) float64, in input) any { return f(in.s...) })
}

func TestPull(t *testing.T) {
	type pull = func(func(func(float64) bool)) (func() (float64, bool), func())
	var got pull = func(seq func(func(float64) bool)) (func() (float64, bool), func()) { return ouriter.Pull(seq) }
	var want pull = func(seq func(func(float64) bool)) (func() (float64, bool), func()) { return iter.Pull(seq) }
	same(t, "Pull", got, want, func(f pull, in input) any {
		var events []any
		next, stop := f(func(yield func(float64) bool) {
			defer func() { events = append(events, "ended") }()
			for i, v := range in.s {
				if i == in.j {
					panic("in the sequence")
				}
				if events = append(events, i); !yield(v) {
					return
				}
			}
		})
		for range in.i {
			e := both(next())
			events = append(events, e)
		}
		stop()
		stop()
		last := both(next())
		return append(events, last)
	})
}
