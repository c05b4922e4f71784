//go:build !linux

package solver

func useHugePages([]Comparison) {}
