package environment

// tupleCost is the rule of wide tables and formulas: anything that can only be
// asked for the cost of a whole tuple.
type tupleCost struct {
	costOf func(tuple []int32) int64
	layer  layer
	tuple  []int32
}

// formulaEffort is about how many checks an interpreted formula costs for each of
// its variables.
const formulaEffort = 100

func (b *builder) addFunction(costOf func([]int32) int64, effort int64, isHard, isSoft bool) {
	for l, used := range [2]bool{isHard, isSoft} {
		if used {
			b.addRule(&tupleCost{costOf, layer(l), make([]int32, len(b.scope))}, layer(l), effort*int64(len(b.scope)))
		}
	}
}

func (f *tupleCost) load(t *Table, scope []int32) (missing int) {
	for pos, v := range scope {
		if f.tuple[pos] = t.value[v]; t.value[v] < 0 {
			missing++
		}
	}
	return missing
}

func (f *tupleCost) charge(t *Table, scope []int32, pos int, j int32) (cost, units int64) {
	if pos >= 0 {
		f.tuple[pos] = j
	}
	if cost = f.layer.share(f.costOf(f.tuple)); pos >= 0 {
		f.tuple[pos] = t.value[scope[pos]]
	}
	return cost, min(cost, 1)
}
