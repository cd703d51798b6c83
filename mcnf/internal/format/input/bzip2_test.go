package input

import (
	"bytes"
	"compress/bzip2"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/braid/braid/sparse"
)

func TestBzip2BlocksExpandSideBySide(t *testing.T) {
	stream, err := os.ReadFile("testdata/blocks.bz2")
	if err != nil {
		t.Fatal(err)
	}
	once, _ := io.ReadAll(bzip2.NewReader(bytes.NewReader(stream)))
	data := slices.Concat(stream, stream, stream, make([]byte, 100))
	expand := func(blocks []bitSpan, width int) (fellBack bool) {
		b := &blockReader{packed: &packed{data: data, rest: bytes.NewReader(data), runner: sparse.NewRunner(2)}, blocks: blocks, width: width}
		if got, err := io.ReadAll(b); err != nil || !bytes.Equal(got, slices.Concat(once, once, once)) {
			t.Fatalf("got %d bytes of %d, %v", len(got), 3*len(once), err)
		}
		return b.plain != nil
	}
	blocks := bzip2Blocks(data)
	if len(blocks) != 9 || expand(blocks, 2) {
		t.Fatalf("the plain decoder was needed for %d blocks", len(blocks))
	}
	if blocks[taskBlocks+1].to -= 40; !expand(blocks, 1) {
		t.Error("a broken block went unnoticed")
	}
	lost := slices.Clone(stream)
	lost[blocks[2].from/8+2] ^= 1
	for name, data := range map[string][]byte{"a lost mark": lost, "a cut": stream[:len(stream)-3], "a tail": append(slices.Clone(stream), "tail"...)} {
		if _, err := NewReader(Options{Runner: sparse.NewRunner(2)}).Load("x", bytes.NewReader(data)); err == nil {
			t.Errorf("%s went unnoticed", name)
		}
	}
}
