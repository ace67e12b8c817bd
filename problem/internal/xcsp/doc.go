// Package xcsp reads XCSP 2.1, with FRODO's agents and soft relations.
//
// The notation is the abridged one:
//
//	<instance>
//	  <presentation name="agents" maximize="false" format="XCSP 2.1_FRODO"/>
//	  <agents><agent name="a1"/><agent name="a2"/></agents>
//	  <domains><domain name="slots">1..2</domain></domains>
//	  <variables>
//	    <variable name="x" domain="slots" agent="a1"/>
//	    <variable name="y" domain="slots" agent="a2"/>
//	  </variables>
//	  <relations>
//	    <relation name="clash" arity="2" semantics="soft" defaultCost="0">infinity: 1 1 | 2 2 | 3: 1 2</relation>
//	  </relations>
//	  <constraints><constraint name="c" scope="x y" reference="clash"/></constraints>
//	</instance>
//
// It takes these elements:
//
//   - "domain": whole numbers and ranges, as in "1..3 7".
//   - "variable": those of one "agent" share a shard.
//   - "relation": "supports", "conflicts" and "soft". In a soft one, a cost holds until the next,
//     and other tuples cost "defaultCost".
//   - "predicate", "function": "<functional>" expressions: "neg abs add sub mul div mod pow min max
//     eq ne ge gt le lt not and or xor iff if".
//   - "global:": "allDifferent", "weightedSum" and "element", in any letter case.
//
// Sections may come in any order, and declared counts such as "nbTuples" are not used. "div" rounds
// toward zero, and a predicate is false where it divides by zero. XCSP3, quantified problems,
// random variables and other global constraints are refused by name.
//
// # Costs
//
//   - maximize="true" on "presentation": the costs are utilities.
//   - A cost of "infinity" or -infinity: hard.
//   - "maximalCost", when minimising, or "--infinity N": a single cost of that size or more is
//     hard. Without "<agents>", so is a total of "maximalCost".
//   - A tuple with a value outside its variable's domain: passed over, if another use of the
//     relation has the value there. Otherwise a warning, or an error if no domain has it.
//   - "initialCost": added to the cost. In a file with "<agents>" it is left out, with a warning.
package xcsp
