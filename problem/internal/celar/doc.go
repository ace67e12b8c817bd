// Package celar is the radio link frequency assignment problem, as CELAR's
// folders pose it.
//
// A frequency assignment problem is a folder of four files, named in any letter case.
//
// dom.txt has a line for each domain: its number, its size and its frequencies.
//
//	0 4 10 20 110 120
//
// var.txt has each link and its domain, and perhaps an initial frequency and a mobility. Mobility 0
// fixes the link; with 1 to 4, a change costs b1 to b4.
//
//	1 0 10 0
//	2 0
//	3 0 10 1
//	4 0
//
// ctr.txt has two links, a type letter, "=" or ">", a distance, and perhaps a weight class. Class
// 0, or none, is hard; breaking one of class 1 to 4 costs a1 to a4.
//
//	1 2 D = 100 0
//	3 4 D = 100 0
//	1 3 C > 5 1
//	2 4 C > 5 2
//
// cst.txt gives those costs, amid any prose. It may be absent if none is used.
//
//	a1 = 1000
//	a2 = 100
//	b1 = 10
//
// # Objectives
//
//   - "cost". Minimises: the cost of broken constraints and moved links. Is the default where:
//     anything has a cost.
//   - "largest". Minimises: the largest frequency. Is the default where: cst.txt says "largest" or
//     "span", and no fixed link has the highest frequency already.
//   - "frequencies". Minimises: the number of frequencies in use. Is the default where: neither
//     applies.
//
// Under "largest" and "frequencies", every constraint and every initial frequency is hard.
//
// Links that a hard "=" ties together are one variable in the search, so they move together.
// Results give each link its own frequency.
package celar
