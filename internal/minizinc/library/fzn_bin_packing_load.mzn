predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  forall(b in bin)(b in index_set(load)) /\ settle_loads(bin, w, [b | b in index_set(load)], load);
