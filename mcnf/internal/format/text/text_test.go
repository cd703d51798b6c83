package text

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/sparse"
)

func TestNumbersRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(64), 10)
		point := random.IntN(len(digits) + 1)
		word := []string{"", "-"}[random.IntN(2)] + digits[:point] + "." + digits[point:]
		want, _ := strconv.ParseFloat(word, 64)
		got, err := ParseNumber([]byte(word))
		if scanned := NewScanner(&Source{Text: []byte(word + " ")}).Number("", AnyBound); err != nil || got != want || scanned != want {
			t.Fatalf("%s gives %v and %v, %v", word, got, scanned, err)
		}
	}
}

func TestWordsAreCountedAsTheScannerSplitsThem(t *testing.T) {
	const letters = "\x00\n !:;<1\x7f\x80\xa0\xbb\xff"
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		text := make([]byte, random.IntN(40))
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		want := 0
		for s := NewScanner(&Source{Text: text}); s.More(); want++ {
			s.Word("")
		}
		if got := countWords(text); got != want {
			t.Fatalf("%q has %d words, not %d", text, want, got)
		}
	}
}

func TestRecordsSpanPieces(t *testing.T) {
	const count = 50_000
	text := []byte("two words\n")
	for i := range count {
		text = fmt.Appendf(text, "%d %d\t%d\n", i, 2*i, 3*i)
	}
	read := func(text []byte) (*Scanner, []int) {
		s, sums := NewScanner(&Source{Name: "x", Text: text}), make([]int, count)
		words := s.Words(sparse.NewRunner(2))
		words.Records(2, 3, words.Begun(2, 3), func(s *Scanner, i int) { sums[i] = s.Count("a") + s.Count("b") + s.Count("c") })
		return s, sums
	}
	s, sums := read(text)
	for i, sum := range sums {
		if sum != 6*i || s.More() || s.Err != nil {
			t.Fatalf("record %d adds up to %d, %v", i, sum, s.Err)
		}
	}
	if s, _ := read(bytes.ReplaceAll(text, []byte("0000 "), []byte("x "))); s.Err == nil || !strings.HasPrefix(s.Err.Error(), "x:10002:") {
		t.Errorf("the first fault is not the one reported: %v", s.Err)
	}
}
