package sim

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
)

// A count sums over the passengers who board after the warm-up.
type count struct{ passengers, wait, ride float64 }

func (c *count) add(d count) {
	c.passengers += d.passengers
	c.wait += d.wait
	c.ride += d.ride
}

// A tally is the outcome of one replication.
type tally struct{ fleets, queues []count }

// stream returns the random numbers of one line or strategy in one replication.
// Each has its own, so that runs with one seed meet the same vehicles whatever
// their demand, and their difference is less noisy.
func stream(seed, replication, kind, index int) *rand.Rand {
	var key [32]byte
	for i, word := range []int{seed, replication, kind, index} {
		binary.LittleEndian.PutUint64(key[8*i:], uint64(word))
	}
	mixer := rand.NewChaCha8(key)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// replicate runs one replication, or part of one if ctx is done.
//
// The passengers of a strategy board in order of arrival, so only the first
// need be known: the next is drawn when that one boards. A queue of any length
// thus takes no memory.
func (s *system) replicate(ctx context.Context, c Settings, replication int) tally {
	t := tally{make([]count, len(s.fleets)), make([]count, len(s.queues))}
	if s.queues == nil {
		return t
	}
	due, vehicles := make([]float64, len(s.fleets)), make([]*rand.Rand, len(s.fleets))
	for j := range s.fleets {
		vehicles[j] = stream(c.Seed, replication, 0, s.fleets[j].line)
		due[j] = vehicles[j].Float64() * s.fleets[j].gap(vehicles[j], 1)
	}
	first, passengers := make([]float64, len(s.queues)), make([]*rand.Rand, len(s.queues))
	for k, q := range s.queues {
		passengers[k] = stream(c.Seed, replication, 1, q.strategy)
		first[k] = passengers[k].ExpFloat64() / q.flow
	}
	steps := 0
	cancelled := func() bool {
		steps++
		return steps&0xffff == 0 && ctx.Err() != nil
	}
	for !cancelled() {
		j := 0
		for i, at := range due {
			if at < due[j] {
				j = i
			}
		}
		f, now := &s.fleets[j], due[j]
		if now >= c.WarmUp+c.Duration {
			break
		}
		for room := f.room(vehicles[j]); room > 0; room-- {
			k := f.queues[0]
			for _, i := range f.queues[1:] {
				if first[i] < first[k] {
					k = i
				}
			}
			if first[k] > now {
				break
			}
			if now >= c.WarmUp {
				boarder := count{1, now - first[k], s.stop[f.line].Time}
				t.fleets[j].add(boarder)
				t.queues[k].add(boarder)
			}
			first[k] += passengers[k].ExpFloat64() / s.queues[k].flow
			if cancelled() {
				return t
			}
		}
		due[j] += f.gap(vehicles[j], 0)
	}
	return t
}
