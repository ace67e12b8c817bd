// Package ejection solves generalised assignment problems by ejection chains, after Yagiura,
// Ibaraki and Glover. Jobs go to agents at a cost, and take some of their capacity. The
// search may overfill an agent, at a penalty that adapts, and Lagrangian costs tell it which
// of a job's agents are worth a try.
//
// "ejection" takes problems in which each variable, or job, has a cost for each value, or agent,
// and each agent has at most one limit. It first prices the agents' capacities by Lagrangian
// relaxation, which gives the result's "bound", and tries only those agents for a job that are
// cheap under these prices.
//
// A step takes a job from its agent. The job that best fills the hole moves in, which leaves a hole
// elsewhere, for up to ten jobs. The first job ends the chain wherever that is best. A chain may
// overfill an agent, at a penalty that rises while no plan is feasible and falls when one is.
//
// It leads where an agent has many jobs. Where each has about five, "assign" does, as it solves
// each agent's knapsack exactly. Up to 20,000 labels "auto" runs both.
package ejection
