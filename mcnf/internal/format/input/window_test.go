package input

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func TestWindowsWidenForAMatchFarBack(t *testing.T) {
	if testing.Short() {
		t.Skip("it goes through megabytes of text")
	}
	random := rand.New(rand.NewPCG(1, 2))
	motif := make([]byte, 1<<16)
	for i := range motif {
		motif[i] = byte('a' + random.IntN(26))
	}
	want := slices.Concat(motif, bytes.Repeat([]byte{' '}, 1<<firstWindowLog+blockSize), motif)
	for _, single := range []bool{false, true} {
		w, _ := zstd.NewWriter(nil, zstd.WithWindowSize(1<<25), zstd.WithEncoderConcurrency(1), zstd.WithSingleSegment(single))
		data := w.EncodeAll(want, nil)
		if len(data) > len(motif) {
			t.Fatal("the encoder did not reach back")
		}
		if got, err := NewReader(Options{}).Load("x", bytes.NewReader(data)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("got %d bytes of %d, %v", len(got), len(want), err)
		}
	}
}
