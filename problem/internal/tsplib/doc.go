// Package tsplib reads travelling salesman problems, in TSPLIB's format or from plain
// tables, and reads and writes their tours.
//
// settle reads travelling salesman problems of "TYPE: TSP" and ATSP.
//
//	NAME : square
//	TYPE : TSP
//	DIMENSION : 4
//	EDGE_WEIGHT_TYPE : EUC_2D
//	NODE_COORD_SECTION
//	1 0 0
//	2 10 0
//	3 10 10
//	4 0 10
//	EOF
//
// The keywords:
//
//   - EDGE_WEIGHT_TYPE: EUC_2D, EUC_3D, EXACT_2D, EXACT_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D,
//     CEIL_2D, ATT, GEO, EXPLICIT.
//   - EDGE_WEIGHT_FORMAT: FULL_MATRIX, UPPER_ROW, LOWER_ROW, UPPER_COL, LOWER_COL, and the last
//     four with DIAG, as in LOWER_DIAG_ROW.
//   - Sections: NODE_COORD_SECTION, EDGE_WEIGHT_SECTION; DISPLAY_DATA_SECTION has no effect.
//
// Distances are whole numbers, rounded as TSPLIB defines them, except under EXACT_2D and EXACT_3D.
// A matrix may have decimals, and its distances may reach 2^31 − 1.
//
// Oddities:
//
//   - Keywords after the data; no EOF: accepted.
//   - No DIMENSION, or no EDGE_WEIGHT_FORMAT for a full matrix: the data decide.
//   - No EDGE_WEIGHT_TYPE for coordinates: EXACT_2D, with a warning.
//   - Fractional coordinates so close that most distances would round to 0 or 1: they are not
//     rounded, with a warning.
//   - An unknown keyword: ignored, with a warning.
//   - Cities numbered from 0: the result and its ".tour" count so too.
//   - A matrix that is not symmetric: the tour has a direction; a warning, unless the type is ATSP.
//   - No keyword at all: it is read as a plain table.
//
// Other types (HCP, SOP, CVRP), other distances, FIXED_EDGES_SECTION and a truncated file are
// refused by name.
//
// The cost is the tour's length. The result document has "tour": [1, 2, 3, 4] in place of an
// assignment, and "-o NAME.tour" writes TSPLIB's tour file.
package tsplib
