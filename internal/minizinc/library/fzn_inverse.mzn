predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) = settle_inverse(f, settle_first(f), g, settle_first(g));
