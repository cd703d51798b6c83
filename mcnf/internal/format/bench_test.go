package format

import (
	"flag"
	"os"
	"testing"

	"github.com/braid/braid/sparse"
)

var file = flag.String("file", "testdata/tiny.mps", "the file that BenchmarkRead reads")

func BenchmarkRead(b *testing.B) {
	info, err := os.Stat(*file)
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(info.Size())
	for b.Loop() {
		if _, err := ReadFile(*file, Options{Runner: sparse.NewRunner(0)}); err != nil {
			b.Fatal(err)
		}
	}
}
