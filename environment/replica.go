package environment

import "slices"

// A stateless kind keeps nothing that a replica needs, so moves pass it by.
type stateless interface {
	// update settles a term from the values alone.
	update(t *Table, id int32)
}

func (t *Table) update(id int32) {
	if k, ok := t.kinds[t.terms[id].kind].(stateless); ok {
		k.update(t, id)
	}
}

// Broken appends the violated terms that v's value has a part in.
func (t *Table) Broken(v int32, buf []int32) []int32 {
	if t.value[v] < 0 {
		return buf
	}
	before := len(buf)
	for _, k := range t.kinds {
		buf = k.terms(t, v, buf)
	}
	t.Checks += int64(len(buf) - before)
	return buf[:before+len(slices.DeleteFunc(buf[before:], func(id int32) bool { return t.Cost(id) == 0 }))]
}
