// Package graph reads, writes and colours undirected graphs.
//
// # DIMACS
//
//	c A hub and a cycle of five: it needs four colours.
//	p edge 6 10
//	e 1 2
//	e 2 3
//	e 3 4
//	e 4 5
//	e 5 1
//	e 6 1
//	e 6 2
//	e 6 3
//	e 6 4
//	e 6 5
//
// Without --colors, settle looks for as few colours as it can find, and the cost is their number.
// Colours count from 1, and so do vertices unless the file has a vertex 0.
//
// Oddities:
//
//   - "p edge", "p edges" or "p col": the header: vertices, then edges.
//   - An edge listed twice, or in both directions: one edge.
//   - An edge count of lines, of edges or of their ends: accepted. Any other count gets a warning.
//   - An edge from a vertex to itself: dropped, with a warning.
//   - "n", "d", "v" and "x" lines: ignored, with a warning.
//
// A ".col.b" file is the binary form: the length of a text preamble, the preamble with its header,
// then the lower triangle of the adjacency matrix, each row in whole bytes.
package graph
