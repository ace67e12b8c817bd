% The constraints that settle takes whole. FlatZinc's arrays are flat and numbered from 1,
% so the first index of an array is an argument of its own.

% A set variable becomes a truth value for each of its possible members.
include "nosets.mzn";

predicate settle_if_then_else(array[int] of var bool: conditions, array[int] of var int: results, var int: result);
predicate settle_count(array[int] of var int: x, var int: value, var int: total);
% Without weights, each variable counts 1.
predicate settle_loads(array[int] of var int: x, array[int] of int: weights, array[int] of int: values, array[int] of var int: totals);
predicate settle_nvalue(var int: n, array[int] of var int: x);

predicate settle_all_different(array[int] of var int: x, set of int: except);
predicate settle_circuit(array[int] of var int: x, int: first, bool: skips);
predicate settle_inverse(array[int] of var int: f, int: first_f, array[int] of var int: g, int: first_g);
predicate settle_table(array[int] of var int: x, array[int] of int: rows);
predicate settle_regular(array[int] of var int: x, set of int: symbols, array[int] of int: next, int: start, set of int: accepting);
predicate settle_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: capacity);
predicate settle_disjunctive(array[int] of var int: s, array[int] of var int: d);
predicate settle_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy);

function int: settle_first(array[int] of var int: x) = if length(x) = 0 then 1 else min(index_set(x)) endif;
