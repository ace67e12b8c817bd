package scenarios

import (
	"errors"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/internal/settings"
)

// ParseFault reads a simulated fault, such as "crash,machines=1+2,at=5ms,until=20ms"
// or "slow,machines=0,factor=4". [actors.Network.Validate] judges its values.
func ParseFault(text string) (actors.Fault, error) { return settings.ParseFault(text) }

// A call also keeps the flags that ask the same of "settle solve".
type call struct {
	settings.Call
	inputFlags, flags []string
}

func settingKeys() (keys []string) {
	for _, s := range new(call).Settings() {
		keys = append(keys, s.Key)
	}
	return keys
}

// unset, as a setting's value, takes back one that was given further out.
const unset = "none"

func (c *call) apply(s settings.Setting, text string) error {
	if text == unset {
		return nil
	}
	if s.Traits&settings.OfNetwork != 0 && !c.Simulate {
		return errors.New(`this needs "simulate: true"`)
	}
	if err := s.Set(text); err != nil {
		return err
	}
	flag, on := []string{"--" + s.Flag, text}, false
	if s.Traits&settings.Bare != 0 {
		if flag = flag[:1]; parse.Switch(&on)(text) == nil && !on {
			flag = nil
		}
	}
	if s.Traits&settings.OfInput != 0 {
		c.inputFlags = append(c.inputFlags, flag...)
	} else {
		c.flags = append(c.flags, flag...)
	}
	return nil
}
