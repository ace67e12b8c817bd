predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
  settle_loads(bin, w, [b | b in dom_array(bin)], [let { var 0..c: load } in load | b in dom_array(bin)]);
