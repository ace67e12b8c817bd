package problem

import (
	"errors"
	"math"
	"math/big"
)

// An Operator says what an [Arithmetic] does.
type Operator uint8

// The operators. Abs takes one variable, Min and Max one or more, and the others two.
const (
	Times  Operator = iota
	Divide          // rounds toward 0
	Modulo          // has the sign of the dividend
	Power           // to a negative exponent, it is 1 divided by the power to its opposite
	Abs
	Min
	Max
)

// Arithmetic applies an operator to variables. Dividing by 0 gives no value.
type Arithmetic struct {
	Operator Operator
	Vars     []Var
}

func (a *Arithmetic) Args(buf []Var) []Var { return append(buf, a.Vars...) }

func (a *Arithmetic) apply(numbers []int64) (int64, bool) {
	x, y := numbers[a.Vars[0]], numbers[a.Vars[len(a.Vars)-1]]
	switch a.Operator {
	case Times:
		if math.Abs(float64(x)*float64(y)) > maxReach {
			return saturated(new(big.Int).Mul(big.NewInt(x), big.NewInt(y))), true
		}
		return x * y, true
	case Divide, Modulo:
		if y == 0 {
			return 0, false
		} else if a.Operator == Modulo {
			return x % y, true
		}
		return x / y, true
	case Power:
		return power(x, y)
	case Abs:
		return max(x, -x), true
	}
	for _, v := range a.Vars {
		if a.Operator == Min {
			x = min(x, numbers[v])
		} else {
			x = max(x, numbers[v])
		}
	}
	return x, true
}

func power(x, y int64) (int64, bool) {
	exponent := max(y, -y)
	if exponent > 64 { // the size is 0, 1 or too large by then, and only the sign can change
		exponent = 64 + exponent%2
	}
	n := saturated(new(big.Int).Exp(big.NewInt(x), big.NewInt(exponent), nil))
	switch {
	case y >= 0:
		return n, true
	case n == 0:
		return 0, false
	default:
		return 1 / n, true
	}
}

func saturated(n *big.Int) int64 {
	if n.BitLen() > 60 {
		return int64(n.Sign()) * maxReach
	}
	return n.Int64()
}

func (a *Arithmetic) span(p *Problem) (low, high float64, err error) {
	switch n := len(a.Vars); {
	case a.Operator > Max:
		return 0, 0, errors.New("there is no such operator")
	case n == 0 || a.Operator == Abs && n != 1 || a.Operator < Abs && n != 2:
		return 0, 0, errors.New("abs takes one variable, min and max one or more, and other operators two")
	}
	if err := p.needIntegers("arithmetic", a.Vars...); err != nil {
		return 0, 0, err
	}
	x, y := p.interval(a.Vars[0]), p.interval(a.Vars[len(a.Vars)-1])
	switch a.Operator {
	case Times:
		l, h, m, n := float64(x.Low), float64(x.High), float64(y.Low), float64(y.High)
		return min(l*m, l*n, h*m, h*n), max(l*m, l*n, h*m, h*n), nil
	case Divide:
		if y.Low > 0 {
			return float64(min(x.Low/y.Low, x.Low/y.High)), float64(max(x.High/y.Low, x.High/y.High)), nil
		}
		return -x.size(), x.size(), nil
	case Modulo:
		most := max(0, y.size()-1)
		return max(-most, min(0, float64(x.Low))), min(most, max(0, float64(x.High))), nil
	case Power:
		most, _ := power(max(1, -x.Low, x.High), max(0, y.High))
		if x.Low >= 0 {
			return 0, float64(most), nil
		}
		return -float64(most), float64(most), nil
	case Abs:
		return float64(max(0, x.Low, -x.High)), x.size(), nil
	}
	for _, v := range a.Vars {
		if in := p.interval(v); a.Operator == Min {
			x = Interval{min(x.Low, in.Low), min(x.High, in.High)}
		} else {
			x = Interval{max(x.Low, in.Low), max(x.High, in.High)}
		}
	}
	return float64(x.Low), float64(x.High), nil
}

func (a *Arithmetic) form() form { return formArithmetic }

func (a *Arithmetic) code(c *coder) {
	number(c, &a.Operator)
	list(c, &a.Vars, variable)
}
