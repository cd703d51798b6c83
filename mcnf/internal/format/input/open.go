package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/braid/braid/mcnf/internal/format/text"
)

const (
	// maxBytes bounds a file's text.
	maxBytes = 16 << 30
	// An archive may expand to freeBytes, and beyond that to maxRatio times what
	// has been read of it. Real models shrink by a factor of 5 to 30.
	freeBytes, maxRatio = 32 << 20, 250
	// maxWindow is the largest zstd window, that of the zstd command's own default limit.
	maxWindow = 128 << 20
	// blockSize is the unit in which files are read.
	blockSize = 1 << 20
)

// Open reads a file whole.
func (r *Reader) Open(path string) (*text.Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	defer file.Close()
	var magic [4]byte
	info, err := file.Stat()
	if n, _ := file.ReadAt(magic[:], 0); err != nil || !info.Mode().IsRegular() || n < len(magic) || compression(magic[:]) != "" {
		return r.Load(path, file)
	}
	if info.Size() > r.Limit() {
		return nil, &text.Error{File: path, Err: r.tooLong()}
	}
	data := make([]byte, info.Size())
	errs := make([]error, (len(data)+blockSize-1)/blockSize)
	r.Runner.Run(len(errs), func(_, i int) {
		_, errs[i] = file.ReadAt(data[i*blockSize:min((i+1)*blockSize, len(data))], int64(i)*blockSize)
	})
	if err := text.FirstError(errs); err != nil {
		return nil, fileError(path, err)
	}
	return r.Decode(path, data)
}

func fileError(path string, err error) error {
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	return &text.Error{File: path, Err: err}
}

// Limit is the most text that a file may have.
func (r *Reader) Limit() int64 {
	if r.MaxBytes > 0 {
		return min(r.MaxBytes, maxBytes)
	}
	return maxBytes
}

func (r *Reader) tooLong() error {
	return fmt.Errorf("the text is longer than the limit of %d bytes", r.Limit())
}

func compression(magic []byte) string {
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		return "gzip"
	case bytes.HasPrefix(magic, []byte("BZh")):
		return "bzip2"
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		return "zstd"
	}
	return ""
}

type countingReader struct {
	io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

// Load reads a stream whole, expanding it if it is compressed.
func (r *Reader) Load(name string, stream io.Reader) (*text.Source, error) {
	raw := &countingReader{Reader: stream}
	buffered := bufio.NewReader(raw)
	magic, _ := buffered.Peek(4) // a short stream is not compressed, and a broken one fails again below
	var content io.Reader = buffered
	var err error
	kind := compression(magic)
	switch kind {
	case "gzip":
		content, err = gzip.NewReader(buffered)
	case "bzip2":
		content = bzip2.NewReader(buffered)
	case "zstd":
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow)); err == nil {
			defer decoder.Close()
		}
		content = decoder
	}
	var blocks [][]byte
	for size := int64(0); err == nil; {
		var block bytes.Buffer
		block.Grow(int(min(size, blockSize+bytes.MinRead)))
		_, err = io.CopyN(&block, content, blockSize)
		blocks, size = append(blocks, block.Bytes()), size+int64(block.Len())
		switch {
		case size > r.Limit():
			return nil, &text.Error{File: name, Err: r.tooLong()}
		case size > freeBytes+maxRatio*raw.count:
			return nil, &text.Error{File: name, Err: fmt.Errorf("the archive expands more than %d times; if it really is a model, expand it first", maxRatio)}
		case bytes.Contains(block.Bytes(), []byte{0, 0, 0}): // no text in any encoding read here
			return r.Decode(name, bytes.Join(blocks, nil))
		}
	}
	if err != io.EOF && kind != "" {
		partial := text.Source{Name: name, Text: bytes.Join(blocks, nil)}
		return nil, partial.ErrorAt(len(partial.Text), fmt.Errorf("the %s data are damaged or cut short: %w", kind, err))
	} else if err != io.EOF {
		return nil, fileError(name, err)
	}
	return r.Decode(name, bytes.Join(blocks, nil))
}

// Decode brings text to UTF-8 with no byte-order mark, and lines that end in \n.
func (r *Reader) Decode(name string, data []byte) (*text.Source, error) {
	var from encoding.Encoding
	head := append(bytes.Clone(data[:min(len(data), 2)]), 1, 1)
	switch {
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		from = charmap.Windows1252
		r.Warn("%s is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8", name)
	}
	if from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, fileError(name, err)
		}
	}
	s := &text.Source{Name: name, Text: bytes.TrimRight(bytes.TrimPrefix(data, []byte("\ufeff")), "\x1a")}
	if at := bytes.IndexByte(s.Text, 0); at >= 0 {
		return nil, s.ErrorAt(at, errors.New("this is not text: it has a zero byte (save a spreadsheet as CSV)"))
	}
	if start := s.Text[:min(len(s.Text), blockSize)]; bytes.Count(start, []byte{'\r'}) > 2*bytes.Count(start, []byte{'\n'}) {
		s.Text = bytes.ReplaceAll(s.Text, []byte{'\r'}, []byte{'\n'})
	}
	return s, nil
}
