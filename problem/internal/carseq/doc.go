// Package carseq reads car sequencing problems in CSPLib's format.
//
// Cars are put in a row so that no station gets more cars with its option than it can fit.
//
//	5 2 3
//	1 2
//	2 3
//	0 2 1 0
//	1 2 0 1
//	2 1 1 1
//
// The lines hold:
//
//   - 1: the numbers of cars, options and classes.
//   - 2: each option's limit.
//   - 3: each option's window: at most the limit of any so many cars in a row have it.
//   - One for each class: its number, its count of cars, and 0 or 1 for each option.
//
// The result gives each slot, from 1, a class.
//
// A file may hold many instances amid prose, as CSPLib's data.txt does. --instance picks one by its
// number from 1, or by the name in a title such as "Problem 60-01". Without it, settle takes the
// first and warns. An instance without lines 2 and 3 is refused by name.
package carseq
