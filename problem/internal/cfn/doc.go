// Package cfn reads toulbar2's cost function networks.
//
// toulbar2's other format has names, decimal and negative costs, and "mustbe": ">B" to maximise. It
// is JSON in which quotes, commas and colons are optional.
//
// settle reads full tables, tables with a "defaultcost", shared tables, "salldiff", "disj" and the
// comparisons "<", "<=", "=", ">=" and ">". Other types are refused by name. "mustbe" bounds the
// total, as wcsp's upper bound does. Costs keep their decimals, where toulbar2 rounds them to those
// of "mustbe".
package cfn
