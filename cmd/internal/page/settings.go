package page

// A Setting is the value that a parameter had in a run.
type Setting struct {
	Name, Value, Comment string
	Changed              bool // whether it is not the notebook's own
}
