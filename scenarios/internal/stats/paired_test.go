package stats

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// signedRanks sums the ranks of the sizes, each with its sign.
func signedRanks(d []float64) (sum float64) {
	for _, v := range d {
		rank := 0.5
		for _, u := range d {
			if math.Abs(u) < math.Abs(v) {
				rank++
			} else if math.Abs(u) == math.Abs(v) {
				rank += 0.5
			}
		}
		sum += math.Copysign(rank, v)
	}
	return sum
}

func TestSignedRankAgreesWithAllChangesOfSign(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := rapid.SliceOfN(rapid.SampledFrom([]float64{-7, -2, -1, 1, 2, 3, 7, 9}), 1, 9).Draw(t, "differences")
		seen, extreme, n := signedRanks(d), 0, float64(len(d))
		for signs := range 1 << len(d) {
			flipped := slices.Clone(d)
			for i := range flipped {
				flipped[i] *= float64(1 - signs>>i&1*2)
			}
			if math.Abs(signedRanks(flipped)) >= math.Abs(seen) {
				extreme++
			}
		}
		got := SignedRank(append(d, 0))
		if want := float64(extreme) / math.Pow(2, n); math.Abs(got.P-want) > 1e-12 || math.Abs(got.Effect-2*seen/n/(n+1)) > 1e-12 || got.Higher+got.Lower != len(d) {
			t.Fatalf("got %+v, want p = %v", got, want)
		}
	})
}

func TestManyPairsAreNearlyNormal(t *testing.T) {
	d := make([]float64, mostExact+1)
	for i := range d {
		d[i] = float64(i) - 90.25
	}
	if exact, normal := SignedRank(d[:mostExact]).P, SignedRank(append(d[:mostExact], 1e-9)).P; math.Abs(normal/exact-1) > 0.05 {
		t.Errorf("p is %v, and with a pair of no weight more %v", exact, normal)
	}
	if ties := SignedRank([]float64{0, 0}); ties != (Comparison{P: 1}) {
		t.Errorf("ties give %+v", ties)
	}
}

func TestHolm(t *testing.T) {
	if got := Holm([]float64{0.25, 0.0625, 0.5, 0.0625}); !slices.Equal(got, []float64{0.5, 0.25, 0.5, 0.25}) {
		t.Errorf("got %v", got)
	}
}
