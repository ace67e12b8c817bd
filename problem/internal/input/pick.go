package input

import (
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem/param"
)

// Pick returns the position of the instance that choice gives, by name or by
// number from 1. Without a choice it is the first, with a warning if there are
// more.
func (f File) Pick(names []string, choice string) (position int, warnings []string, err error) {
	if choice == "" {
		if len(names) > 1 {
			warnings = []string{f.Warning(0, "this is the first of %d instances; pick another with --instance", len(names))}
		}
		return 0, warnings, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, choice) }); i >= 0 {
		return i, nil, nil
	}
	n, err := strconv.Atoi(choice)
	if err != nil {
		return 0, nil, f.Wrap(param.Unknown("instance", choice, names))
	}
	if n < 1 || n > len(names) {
		return 0, nil, f.Errorf(0, "there is no instance %d: the file holds %d", n, len(names))
	}
	return n - 1, nil, nil
}
