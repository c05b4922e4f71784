// Package solver finds the Wardrop equilibrium and the social optimum of the
// congested common-lines problem, after Orlando, Degano and Lotito, "An
// analysis of Wardrop equilibrium and social optimum in congested transit
// networks".
//
// Demand x travels from one [Stop] on lines i, each with an in-vehicle time tᵢ
// and an effective frequency fᵢ that falls as its flow vᵢ grows. The social
// cost is Σ tᵢvᵢ + α, where α = max vᵢ/fᵢ(vᵢ) is the total time spent waiting.
// At the equilibrium nobody gains by boarding other lines; the optimum has the
// least social cost. Units are the caller's, as long as they agree.
//
// # Method
//
// Let wᵢ be the inverse of v ↦ v/fᵢ(v). In both solutions, lines faster than a
// cut-off λ carry wᵢ(α), slower ones nothing, and those at λ the remainder,
// where Σ (λ − tᵢ)₊ rᵢ(α) = 1. The rate rᵢ is wᵢ(α)/α for the equilibrium and
// wᵢ′(α) for the optimum. The solver follows λ as α grows, which gives every
// solution in order of demand. Where some wᵢ is not concave, several local
// optima may share a demand; all are found and the cheapest is returned.
//
// Lines of equal time share in proportion to wᵢ(α). Where several α are
// equally good, the least is taken.
//
// # Accuracy and limits
//
// Flows are right to 1e-9 of demand for built-in models and 1e-6 for others.
// A demand is zero or between 1e-200 and 1e40; a time is at most 1e40; a rate
// or capacity is between 1e-40 and 1e40, and an exponent between 1e-6 and 1e6.
// A demand within one part in 1e12 of saturation counts as saturation, as
// rounding would decide its cost.
//
// Nothing is kept between calls, so calls may run concurrently if their models
// allow it.
package solver
