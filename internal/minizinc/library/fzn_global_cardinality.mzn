% The standard library lets no variable count twice, even if the cover has its value twice.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts) =
  settle_loads(x, [], cover, counts) /\ if card(array2set(cover)) < length(cover) then sum(counts) <= length(x) else true endif;
