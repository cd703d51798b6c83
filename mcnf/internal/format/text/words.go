package text

import (
	"encoding/binary"
	"math/bits"

	"github.com/braid/braid/sparse"
)

// pieceSize is the text that one task reads.
const pieceSize = 32 << 10

// Words is the rest of a scanner's text, cut into pieces whose words are counted.
// That tells how much a file holds before anything is built, and lets records of a
// fixed number of words be read side by side.
type Words struct {
	scanner *Scanner
	runner  sparse.Runner
	starts  []int // of the pieces, and the end of the last
	before  []int // the words before each start
}

// Words counts the words that are left.
func (s *Scanner) Words(runner sparse.Runner) Words {
	w := Words{scanner: s, runner: runner, starts: []int{s.At}}
	for at := s.At; at < s.End; {
		for at = min(at+pieceSize, s.End); at < s.End && !separator(s.Text[at]); {
			at++
		}
		w.starts = append(w.starts, at)
	}
	w.before = make([]int, len(w.starts))
	runner.Run(len(w.starts)-1, func(_, i int) { w.before[i+1] = countWords(s.Text[w.starts[i]:w.starts[i+1]]) })
	for i := range len(w.starts) - 1 {
		w.before[i+1] += w.before[i]
	}
	return w
}

// countWords counts the words of a text eight bytes at a time. The top bit of each byte of
// inWord says whether that byte is no separator.
func countWords(text []byte) (count int) {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var carry uint64
	for ; len(text) >= 8; text = text[8:] {
		eight := binary.LittleEndian.Uint64(text)
		low := eight &^ tops
		inWord := (eight | (low+ones*(0x7f-' '))&((low^ones*';')+ones*0x7f)) & tops
		count += bits.OnesCount64(inWord &^ (inWord<<8 | carry))
		carry = inWord >> 56
	}
	inWord := carry != 0
	for _, c := range text {
		if !inWord && !separator(c) {
			count++
		}
		inWord = !separator(c)
	}
	return count
}

// Count returns the number of words.
func (w Words) Count() int { return w.before[len(w.before)-1] }

// Begun returns how many records of width words start at or after word number first. The last
// may be incomplete.
func (w Words) Begun(first, width int) int { return (max(w.Count()-first, 0) + width - 1) / width }

// Records calls read in parallel for count records of width words, starting at word number
// first, each time with a scanner at the record. It leaves the original scanner after the last
// record, or with the first error in the text.
func (w Words) Records(first, width, count int, read func(s *Scanner, record int)) {
	if w.scanner.Err != nil {
		return
	}
	begun := func(piece int) int { return min(count, (max(w.before[piece]-first, 0)+width-1)/width) }
	ends := make([]Scanner, len(w.starts)-1)
	w.runner.Run(len(ends), func(_, i int) {
		from, to := begun(i), begun(i+1)
		if from == to {
			return
		}
		s := *w.scanner
		s.At = w.starts[i]
		for range first + from*width - w.before[i] {
			s.Word("")
		}
		for record := from; record < to && s.Err == nil; record++ {
			read(&s, record)
		}
		ends[i] = s
	})
	for _, s := range ends {
		if s.Source != nil && w.scanner.Err == nil {
			*w.scanner = s
		}
	}
}
