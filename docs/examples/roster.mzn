% A ward's roster: every shift is covered, everyone gets rest, and the work is shared fairly.
include "globals.mzn";

enum NURSE;
enum SHIFT = {Off, Day, Night};
int: days;
set of int: DAY = 1..days;
int: by_day;
int: by_night;
array[NURSE] of set of DAY: wishes_off;

array[NURSE, DAY] of var SHIFT: roster;

constraint forall(d in DAY)(
  global_cardinality([roster[n, d] | n in NURSE], [Off, Day, Night],
                     [card(NURSE) - by_day - by_night, by_day, by_night]));

% No day shift after a night, and no more than three nights or four shifts in a row.
constraint forall(n in NURSE)(
  regular([roster[n, d] | d in DAY], 8, 3,
    [| 1, 2, 6    % 1: rested
     | 1, 3, 6    % 2 to 5: after one to four days
     | 1, 4, 7
     | 1, 5, 8
     | 1, 0, 0
     | 1, 0, 7    % 6 to 8: nights, with two, one or none to go
     | 1, 0, 8
     | 1, 0, 0 |], 1, 1..8));

array[NURSE] of var int: nights = [count(d in DAY)(roster[n, d] = Night) | n in NURSE];
array[NURSE] of var int: rests = [count(d in DAY)(roster[n, d] = Off) | n in NURSE];
var int: unfair = max(nights) - min(nights) + max(rests) - min(rests);
var int: refused = sum(n in NURSE, d in wishes_off[n])(roster[n, d] != Off);

solve minimize 3 * unfair + refused;

output [show(n) ++ "\t" ++ concat(d in DAY)([".", "D", "N"][fix(roster[n, d])]) ++ "\n" | n in NURSE]
  ++ ["unfair \(unfair), wishes refused \(refused)\n"];
