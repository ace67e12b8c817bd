// Package deadlock explains why agents are stuck. It looks for a certificate
// that some group of variables cannot all be satisfied, and otherwise names the
// groups that it suspects. A proof never rests on the search's state: that only
// says where to look.
//
// A deadlock is a group of "variables", the "values" that they contend for, and an "explanation".
// It is "proven" when a certificate shows that the group cannot be satisfied, whatever the other
// variables do. A solvable problem never gets one.
//
// The certificates, and how each is worded:
//
//   - Constraints on one variable that leave it nothing: none of the colours is open to "17".
//   - A minimum cut between loads and capacities: these 8 courses need 8.0 assistants, and the 4
//     who may take them have 4.0.
//   - The same within an all-different constraint or a clique: these 5 vertices must all differ,
//     and the colours open to them number only 4.
//   - An exhausted search of up to 64 variables, then shrunk: every way to give these 6 courses
//     assistants breaks a constraint among them.
//
// Without a certificate, stuck agents that share constraints form a suspected group. A better
// assignment clears the suspicion. "-p on-deadlock=stop" stops at either kind.
//
// Any run that ends without a solution is searched for certificates once more, whatever its
// algorithm. The search is bounded, so the lack of a proof means nothing. It reports at most 16
// groups. In a large formula, graph or other problem of hard binary constraints it looks only
// around the first conflicts. It is left out above 4 million labels (in other problems, labels and
// constraints), or where a formula was too wide to tabulate. A proof makes the status
// "unsatisfiable", unless a partial assignment was asked for.
package deadlock
