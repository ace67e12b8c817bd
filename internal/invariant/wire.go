package invariant

import "slices"

// walk visits what the terms, the cost and the variables depend on, inputs first.
func (b *builder) walk(visitNode func(*Node), visitSource func(*source)) {
	b.pass++
	var node func(*Node)
	var from func(*source)
	from = func(s *source) {
		if s != nil && s.visited != b.pass {
			s.visited = b.pass
			from(s.after)
			for _, x := range s.args {
				node(x)
			}
			visitSource(s)
		}
	}
	node = func(x *Node) {
		if x.visited != b.pass {
			x.visited = b.pass
			from(x.source)
			for _, a := range x.form.addends {
				node(a.Node)
			}
			visitNode(x)
		}
	}
	for _, x := range b.variables {
		node(x)
	}
	for _, t := range b.terms {
		node(t.node)
	}
	for _, s := range b.roots {
		from(s)
	}
	node(b.cost)
}

// wire gives each node its readers, its level and its first value.
func (b *builder) wire() {
	var top int32
	var sources []*source
	b.walk(func(x *Node) {
		b.wireNode(x)
		top = max(top, x.level)
	}, func(s *source) {
		b.wireSource(s)
		sources = append(sources, s)
	})
	b.queues, b.waiting = make([][]*Node, top+1), make([]uint64, top/64+1)
	for _, x := range b.variables {
		if x.free && !x.fixed() && len(x.readers)+len(x.watchers) > 0 {
			x.Index, b.Vars = int32(len(b.Vars)), append(b.Vars, x)
		} else if x.free && !x.fixed() {
			b.Idle = append(b.Idle, x)
		}
		b.moved = append(b.moved, x)
	}
	for _, s := range sources {
		if family := slices.DeleteFunc(slices.Clone(s.args), func(x *Node) bool { return x.Index < 0 || x.Follows() }); len(family) > 2 {
			b.Families = append(b.Families, family)
		}
	}
	b.Commit()
	b.Keep()
}

func (b *builder) wireNode(x *Node) {
	switch {
	case x.free:
		x.value = x.bounds.low
	case x.source != nil:
		if x.level, x.refreshed = x.source.level+1, x.source.refresher != nil; x.refreshed {
			x.sum = x.source.refresher.refresh(b.Network)
		}
	default:
		x.sum = x.form.value()
	}
	for _, a := range x.form.addends {
		a.readers, x.level = append(a.readers, addend{x, a.coefficient}), max(x.level, a.level+1)
	}
	if !x.free {
		x.value = x.apply(x.sum)
	}
	if x.term != nil {
		b.charge(x.term, x.value)
	}
	b.Work += int64(20 + 5*len(x.form.addends))
}

func (b *builder) wireSource(s *source) {
	if s.after != nil {
		s.level = s.after.level
	}
	for slot, x := range s.args {
		if s.level = max(s.level, x.level); !x.fixed() {
			x.watchers = append(x.watchers, watcher{s.invariant, int32(slot)})
		}
	}
	s.start(b.Network)
}
