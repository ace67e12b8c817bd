predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
  if forall(i in index_set(d))(lb(d[i]) > 0) then settle_disjunctive(s, d)
  else forall(i in index_set(d))(d[i] >= 0) /\ settle_cumulative(s, [max(0, e) | e in d], [1 | e in d], 1)
  endif;
