// Package sim simulates a stop, passenger by passenger, and sets what it
// measures beside what the stop's frequency models predict.
//
// The passengers of each strategy arrive at random and join one queue. A
// vehicle takes those who accept its line, in order of arrival, until it is
// full. A [Service] makes a line's headways regular or bunched, or its free
// places random.
//
// The bulk-queue formula of [solver.Poisson] is exact for one line, and for one
// strategy whose vehicles are equal, if headways are Poisson and the capacity
// is a whole number. Elsewhere it is an approximation, and [Estimate.Off] says
// how good.
//
// # Method
//
// A run is a set of independent replications. Each starts with an empty queue
// and with every line at a random point of its timetable, and discards a
// warm-up. Intervals are Student's, at 95%, over the replications. The warm-up
// and the duration are by default multiples of the time that the queue takes to
// forget its state, which grows without bound towards saturation.
//
// The result depends on the seed, but not on the number of cores. Models are
// called only from the caller's goroutine.
//
// # Limits
//
// Passengers may wait for up to 64 lines, in up to 1,024 strategies. A run of
// more than 1e10 steps, each about one passenger or vehicle, is refused.
package sim
