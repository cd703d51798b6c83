package input

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"sync/atomic"
	"unicode/utf8"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/sparse"
)

// blockSize is the unit in which streams are read, and pieceSize what one task takes of a file.
const blockSize, pieceSize = 1 << 20, 256 << 10

// Open reads the text of a file.
func (r *Reader) Open(path string) (*text.Source, error) {
	data, err := r.Bytes(path)
	if err != nil {
		return nil, err
	}
	return r.Decode(path, data)
}

// Bytes reads a file whole, and expands it if it is compressed.
func (r *Reader) Bytes(path string) ([]byte, error) {
	if open, inside := r.inArchive(path); inside {
		return r.extract(path, open)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return r.Load(path, file)
	}
	if info.Size() > r.Limit() {
		return nil, text.FileError(path, r.tooLong())
	}
	if err := r.Reserve(info.Size()); err != nil {
		return nil, text.FileError(path, err)
	}
	data := make([]byte, int(info.Size()))
	errs := make([]error, (len(data)+pieceSize-1)/pieceSize)
	var unusual atomic.Bool
	r.Runner.Run(len(errs), func(_, i int) {
		piece := data[i*pieceSize : min((i+1)*pieceSize, len(data))]
		_, errs[i] = file.ReadAt(piece, int64(i)*pieceSize)
		if !utf8.Valid(piece) || bytes.IndexByte(piece, 0) >= 0 {
			unusual.Store(true)
		}
	})
	if !unusual.Load() {
		r.sound = data
	}
	if err := cmp.Or(errs...); err != nil {
		return nil, text.FileError(path, err)
	}
	r.stored += info.Size()
	return r.expand(path, data)
}

// Load is Bytes for a stream.
func (r *Reader) Load(name string, stream io.Reader) ([]byte, error) {
	data, err := r.drain(stream, 0, func(int64) bool { return false })
	if err != nil {
		return nil, text.FileError(name, err)
	}
	r.stored += int64(len(data))
	return r.expand(name, data)
}

// Head returns the start of a file's text, for telling what it holds. It returns
// nothing if there is a fault, or if the file is a pipe, which looking would empty.
func (r *Reader) Head(path string) []byte {
	const headSize = 4 << 10
	if head, known := r.heads[path]; known {
		return head
	}
	r.heads[path] = nil
	open, inside := r.inArchive(path)
	if info, err := os.Stat(path); !inside && err == nil && info.Mode().IsRegular() {
		open = func() (io.ReadCloser, error) { return os.Open(path) }
	} else if open == nil {
		return nil
	}
	file, err := open()
	if err != nil {
		return nil
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, headSize))
	if c := codecOf(data); c != nil { // a block of bzip2 comes out only whole
		data, _ = io.ReadAll(io.MultiReader(bytes.NewReader(data), io.LimitReader(file, blockSize)))
		stream, err := c.open(&packed{data: data, rest: bytes.NewReader(data), most: headSize, runner: sparse.NewRunner(1), windowLog: firstWindowLog})
		if err != nil {
			return nil
		}
		data, _ = io.ReadAll(io.LimitReader(stream, headSize))
	}
	if src, err := NewReader(Options{}).Decode(path, data); err == nil {
		r.heads[path] = src.Text
	}
	return r.heads[path]
}

// drain reads a stream to its end, unless the size so far is excessive or passes a limit. If
// the stream itself fails, it returns the error with what it has read. A right guess at the
// size saves a copy.
func (r *Reader) drain(stream io.Reader, guess int64, excessive func(size int64) bool) ([]byte, error) {
	const smallest = 4 << 10
	var full [][]byte
	block := make([]byte, 0, max(min(guess+1, r.Limit(), r.MaxMemory/4*3-r.reserved), smallest))
	for size, binary := int64(0), false; ; {
		if len(block) == cap(block) {
			full = append(full, block)
			block = make([]byte, 0, min(size, blockSize))
		}
		fresh := block[len(block):min(cap(block), len(block)+blockSize)]
		n, err := fill(stream, fresh)
		if size == 0 {
			binary = codecOf(fresh[:n]) != nil || IsArchive(fresh[:n])
		}
		block, size = block[:len(block)+n], size+int64(n)
		if size > r.Limit() {
			return nil, refusal{r.tooLong()}
		} else if excessive(size) {
			return nil, refusal{errExpands}
		} else if refused := r.Reserve(int64(n)); refused != nil {
			return nil, refusal{refused}
		}
		// Stop at three zero bytes in a row, which no supported encoding has. Decode will
		// report them.
		if err == nil && (binary || !bytes.Contains(fresh[:n], []byte{0, 0, 0})) {
			continue
		}
		if err == io.EOF {
			err = nil
		}
		if full == nil {
			return block, err
		}
		if refused := r.Reserve(size); refused != nil {
			return nil, refusal{refused}
		}
		r.reserved -= size
		return bytes.Join(append(full, block), nil), err
	}
}

// A refusal is a limit that was reached or a codec that is lacking, as against a fault in the data.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// fill is io.ReadFull, but keeps the end of a stream apart from one that breaks off.
func fill(stream io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var got int
		got, err = stream.Read(p[n:])
		n += got
	}
	return n, err
}
