// Package gtfs reads the lines of a stop from a GTFS timetable.
//
// [Corridor] gives the routes between two stops, [SharedPairs] finds the stops
// that are worth asking about, and [Stop] hands routes to the solver. Times are
// in hours, and rates in vehicles per hour.
//
// A feed is a zip or a folder, whose files may lie in a subfolder. Its
// stop_times.txt is streamed, and may be in any order. A feed whose timetable
// takes more than 16 GiB unpacked is refused.
//
// Nothing is kept between calls, so they may run concurrently.
package gtfs
