% Breaking symmetry takes solutions away, and stands in the way of moves.
predicate symmetry_breaking_constraint(var bool: b) = true;
% These stay, as they may be all that determines a variable which is printed.
predicate redundant_constraint(var bool: b) = b;

predicate array_var_bool_element_nonshifted(var int: i, array[int] of var bool: x, var bool: c) =
  array_var_bool_element(i + 1 - min(index_set(x)), array1d(x), c);
predicate array_var_int_element_nonshifted(var int: i, array[int] of var int: x, var int: c) =
  array_var_int_element(i + 1 - min(index_set(x)), array1d(x), c);
predicate array_var_float_element_nonshifted(var int: i, array[int] of var float: x, var float: c) =
  array_var_float_element(i + 1 - min(index_set(x)), array1d(x), c);
predicate array_var_set_element_nonshifted(var int: i, array[int] of var set of int: x, var set of int: c) =
  array_var_set_element(i + 1 - min(index_set(x)), array1d(x), c);
