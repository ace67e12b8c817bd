predicate fzn_subcircuit(array[int] of var int: x) = settle_circuit(x, settle_first(x), true);
