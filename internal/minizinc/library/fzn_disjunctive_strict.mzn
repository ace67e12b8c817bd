predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  forall(i in index_set(d))(d[i] >= 0) /\ settle_disjunctive(s, d);
