// Package gap is the generalised assignment problem, in OR-Library's format.
//
// Each job goes to one agent, within the agents' capacities.
//
//	2 3
//	4 1 3
//	2 5 6
//	2 2 2
//	3 1 1
//	4 3
//
// The numbers come in this order, and may break across lines anywhere after the first two:
//
//  1. The numbers of agents and of jobs.
//  2. For each agent, the cost of each job.
//  3. For each agent, the resource that each job needs.
//  4. Each agent's capacity.
//
// The sum of the costs is minimised, or maximised with "--objective max". Jobs and agents count
// from 1.
//
// A lone number on the first line is a count of instances, as in OR-Library's gap1.txt. "--instance
// N" picks one. Without it, settle takes the first and warns.
package gap
