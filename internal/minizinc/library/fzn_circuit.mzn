predicate fzn_circuit(array[int] of var int: x) = settle_circuit(x, settle_first(x), false);
