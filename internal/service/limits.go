package service

import (
	"runtime"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/footprint"
	"github.com/settle-solver/settle/problem"
)

// These bound what the server takes on. docs/changes.md states the main ones.
const (
	largestUpload = 64 << 20
	mostFiles     = 64
	largestChange = 1 << 20
	mostReaders   = 2
	readingTime   = time.Minute

	mostOpen = 8  // jobs that search, or wait for changes
	mostKept = 32 // jobs in all
	longest  = 10 * time.Minute

	mostNodes    = 4
	mostMachines = 256 // simulated
	mostShards   = 4096
	mostMemory   = 4 << 30 // of one job's searches, by estimate
)

// inputLimits are a tenth of the command's, or less.
var inputLimits = map[string]string{"bytes": "268435456", "variables": "2000000", "domain": "100000", "cells": "20000000", "aliases": "1000000", "work": "100000000"}

// affordable refuses a job that asks for more than one may have.
func affordable(p *problem.Problem, o settle.Options) error {
	shards := o.Shards
	if shards < 0 {
		shards = p.Len()
	}
	switch {
	case o.Timeout > longest:
		return problem.Invalid("a job's timeout may be %v at most", longest)
	case o.Nodes > mostMachines || o.Nodes > mostNodes && o.Simulate == nil:
		return problem.Invalid("a job may start %d nodes at most, or simulate %d", mostNodes, mostMachines)
	case o.Threads > runtime.NumCPU():
		return problem.Invalid("this machine has %d cores, and a job may not ask for more threads", runtime.NumCPU())
	case shards > mostShards:
		return problem.Invalid("a job may have %d shards at most, and this one would have %d", mostShards, shards)
	}
	need, err := settle.Footprint(p, o)
	if need > mostMemory {
		return problem.Invalid("this job would take about %s, and one may take %s", footprint.Words(need), footprint.Words(mostMemory))
	}
	return err
}
