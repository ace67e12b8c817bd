// Package formats reads problems from the files that users have, and writes
// problems and solutions. Every fault of an input is a [problem.InputError].
//
// # Detection
//
// The first of these that gives an answer decides:
//
//  1. "--format NAME".
//  2. A binary signature: a workbook, or a binary graph.
//  3. A header that names its format, such as "p cnf".
//  4. The shape of the text, among the formats that the file's extension allows. ".col" allows
//     every form of graph, ".tsp" every form of cities, and ".csv" both. So do "--format col" and
//     "--format tsplib".
//
// Where two readings fit equally, both are named and nothing is solved:
//
//	grid.txt: this could be a graph's edges (--format edges), or cities' coordinates (--format points): say which
//
// # Compression and encodings
//
// gzip, xz, zstd and bzip2 are recognised by their first bytes: in files, on standard input and in
// a folder's members (courses.csv.gz).
//
// How any text format is decoded:
//
//   - UTF-8, with or without a byte-order mark: UTF-8.
//   - UTF-16 with or without a mark, UTF-32 with one: that encoding.
//   - Any other bytes that are not valid UTF-8: windows-1252. Save text of other code pages as
//     UTF-8.
//   - CRLF or CR: the end of a line.
//   - Tabs between words, trailing blanks: spaces.
//   - NUL bytes or Ctrl-Z at the end: nothing. A NUL elsewhere is an error.
//
// # Limits
//
// An input that asks for more than a limit is refused before that memory is taken. "--limit NAME=N"
// changes one.
//
//   - "bytes". Default: 2,147,483,648. Bounds: the size of one file, after decompression.
//   - "variables". Default: 20,000,000. Bounds: the number of variables.
//   - "domain". Default: 10,000,000. Bounds: the values in one domain, unless it is a range of a
//     rich problem.
//   - "cells". Default: 200,000,000. Bounds: the entries in all tables, listed domains and scopes
//     together.
//   - "depth". Default: 200. Bounds: the nesting of YAML, XML and expressions.
//   - "aliases". Default: 10,000,000. Bounds: the YAML nodes that aliases may repeat.
//   - "steps". Default: 100,000. Bounds: the steps of one evaluation of an expression.
//   - "work". Default: 1,000,000,000. Bounds: the steps of all evaluations while a file is read.
//
// Costs are integers inside. One cost may reach 2^50. In YAML and XCSP that is 2^49, and fractional
// costs are scaled by a power of ten, to nine decimals at most; a warning says when they had to be
// rounded.
//
// # Converting
//
// "settle convert" writes a constraint problem as "yaml" or "wcsp", by --to or by the output's
// name.
//
//   - Tables, clauses, all-different. YAML: yes. wcsp: yes, with positions in place of names.
//   - Any other constraint. YAML: yes. wcsp: up to 2^20 tuples each.
//   - A staffing term, or a model with "partial: true". YAML: its constraints, without fixed
//     courses and the plan's report. wcsp: no.
//   - A graph. YAML: with --colors. wcsp: with --colors.
//   - Radio links. YAML: with "--objective cost". wcsp: with "--objective cost".
//   - Tours, workforce, processors; rich problems. YAML: no. wcsp: no.
package formats
