package parse

import "testing"

func TestBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"1": 1, "1_000": 1000, "500MB": 500e6, "1.5 GiB": 3 << 29, "2kb": 2000,
		"": 0, "0": 0, "-1MB": 0, "1.5": 0, "4G": 0, "MB": 0, "1e30": 0, "NaN": 0, "1,5GB": 0,
	} {
		var got int64
		if err := Bytes(&got)(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d, %v", text, got, err)
		}
	}
}
