package machine

import "testing"

func TestNoMessageHasTwoEqualFigures(t *testing.T) {
	const mb = 1_000_000
	for _, c := range [][2]string{
		{Shortage(80*mb, 69*mb), "about 80 MB of memory, more than the 69 MB"},
		{Shortage(69*mb+5, 69*mb), "a little more memory than the 69 MB"},
		{Range(20*mb, 11_000*mb), "about 20 MB to 11 GB"},
		{Range(16*mb, 16*mb+5), "about 16 MB"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
