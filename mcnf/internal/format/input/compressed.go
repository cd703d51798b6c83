package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/sparse"
)

const (
	// Files may expand to freeBytes, and beyond that to maxRatio times what has been
	// read of them. Real models shrink by a factor of 5 to 30.
	freeBytes, maxRatio = 32 << 20, 250
	// maxLayers is how many times over a file may be compressed.
	maxLayers = 3
)

var errExpands = fmt.Errorf("the archive expands more than %d times; if it really is a model, expand it first", maxRatio)

// A codec is one kind of compression.
type codec struct {
	name string
	open func(*packed) (io.Reader, error)
}

// packed is compressed data, about to be expanded.
type packed struct {
	data   []byte
	rest   *bytes.Reader // what the decoder has not yet taken
	most   int64         // the text that is wanted
	runner sparse.Runner

	// A decoder allocates the whole window that its data ask for, and zstd --long and xz -9
	// ask for a vast one however short the text. So a codec's open lowers the window to
	// 1<<windowLog, which is enough for a text of that length, and records in asked the
	// largest that the data asked for.
	windowLog int
	asked     uint64

	filtered bool // an xz block has a filter besides LZMA2
}

// The window that is tried first, and the largest.
const firstWindowLog, lastWindowLog = 23, 31

func codecOf(data []byte) *codec {
	start := string(data[:min(len(data), 6)])
	switch {
	case strings.HasPrefix(start, "\x1f\x8b"):
		return &codec{"gzip", openGzip}
	case strings.HasPrefix(start, "BZh"):
		return &codec{"bzip2", openBzip2}
	case strings.HasPrefix(start, "\x28\xb5\x2f\xfd"), len(start) > 4 && start[0]>>4 == 5 && start[1:4] == "\x2a\x4d\x18": // a frame to skip
		return &codec{"zstd", openZstd}
	case start == "\xfd7zXZ\x00":
		return &codec{"xz", openXz}
	}
	for _, c := range lackedCodecs {
		if strings.HasPrefix(start, c.magic) {
			return &codec{c.name, func(*packed) (io.Reader, error) { return nil, lacked(c.name) }}
		}
	}
	return nil
}

// lackedCodecs are known only so that a message can name them.
var lackedCodecs = []struct{ magic, name string }{
	{"\x5d\x00\x00", "LZMA"}, {"LZIP\x01", "lzip"}, {"\x04\x22\x4d\x18", "LZ4"}, {"\x02\x21\x4c\x18", "LZ4"}, {"\x89LZO", "lzop"},
	{"\x1f\x9d", "Unix compress"}, {"7z\xbc\xaf\x27\x1c", "7-Zip"}, {"Rar!\x1a\x07", "RAR"}, {"PK\x07\x08", "zip in several parts"},
}

// lacked is the error for sound data that no codec here can expand.
func lacked(compression string) error {
	return refusal{fmt.Errorf("it is compressed with %s, which is not supported: unpack it first, or pack it again with gzip, zstd or a plain zip", compression)}
}

// expand undoes any compression.
func (r *Reader) expand(name string, data []byte) ([]byte, error) {
	for layer := 0; layer < maxLayers && codecOf(data) != nil; layer++ {
		c := codecOf(data)
		plain, err := r.expandLayer(c, data, layer == 0)
		if errors.As(err, new(refusal)) {
			return nil, text.FileError(name, err)
		} else if err != nil {
			partial := text.Source{Name: name, Text: plain}
			return nil, partial.Errorf(len(plain), "the %s data are damaged or cut short: %w", c.name, err)
		}
		r.Release(int64(len(data)))
		r.expanded += int64(len(plain))
		data = plain
	}
	return data, nil
}

// expandLayer undoes one layer of compression. It tries again with a wider window while a
// narrow one may be the cause of a failure.
func (r *Reader) expandLayer(c *codec, data []byte, outermost bool) ([]byte, error) {
	allowed, before := r.allowance(), r.reserved
	for log := firstWindowLog; ; log = min(log+2, lastWindowLog) {
		r.reserved = before
		p := &packed{data: data, rest: bytes.NewReader(data), most: min(allowed, r.Limit()), runner: r.Runner, windowLog: log}
		stream, err := c.open(p)
		if err != nil {
			return nil, err
		}
		window := int64(min(p.asked, 1<<log))
		if err := r.Reserve(window); err != nil {
			return nil, refusal{err}
		}
		plain, err := r.drain(stream, guessSize(c, data), func(size int64) bool {
			return size > allowed || outermost && size > freeBytes+maxRatio*(p.rest.Size()-int64(p.rest.Len()))
		})
		r.Release(window)
		if err != nil && p.filtered {
			return nil, lacked("an xz filter, such as --delta or --x86")
		} else if errors.Is(err, zstd.ErrUnknownDictionary) {
			return nil, lacked("a zstd dictionary")
		}
		// A window cannot be too narrow for a text that has not filled it.
		tooNarrow := p.asked > 1<<log && (int64(len(plain)) > window/2 || errors.Is(err, zstd.ErrDecoderSizeExceeded) && window <= p.most)
		if err == nil || errors.As(err, new(refusal)) || !tooNarrow || log == lastWindowLog {
			return plain, err
		}
	}
}

// allowance returns how many more bytes may be decompressed from the files opened so far.
func (r *Reader) allowance() int64 { return freeBytes + maxRatio*r.stored - r.expanded }

// guessSize returns the length that gzip data record at their end, if that is plausible, and
// else 0.
func guessSize(c *codec, data []byte) int64 {
	const usualRatio = 40
	if c.name == "gzip" && len(data) > 4 {
		if size := int64(binary.LittleEndian.Uint32(data[len(data)-4:])); size <= usualRatio*int64(len(data)) {
			return size
		}
	}
	return 0
}

func allZero(data []byte) bool { return len(bytes.TrimLeft(data, "\x00")) == 0 }

// gzipMembers reads member after member, up to any padding.
type gzipMembers struct {
	*gzip.Reader
	*packed
}

func openGzip(p *packed) (io.Reader, error) {
	member, err := gzip.NewReader(p.rest)
	return gzipMembers{member, p}, err
}

func (g gzipMembers) Read(out []byte) (int, error) {
	g.Multistream(false)
	n, err := g.Reader.Read(out)
	if err == io.EOF && !allZero(g.data[len(g.data)-g.rest.Len():]) {
		err = g.Reset(g.rest)
	}
	return n, err
}

func openZstd(p *packed) (io.Reader, error) {
	p.rest.Reset(p.narrowWindows())
	// With no concurrency the decoder starts no goroutine, and needs no Close.
	return zstd.NewReader(p.rest, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<p.windowLog))
}

// narrowWindows returns a copy of zstd data, without their padding, and with each
// frame's window lowered.
func (p *packed) narrowWindows() []byte {
	data, windowLog := bytes.Clone(p.data), p.windowLog
	const descriptorAt, leastLog, blockHeader, checksum, repeatedByte = 5, 10, 3, 4, 1
	for at := 0; at < len(data); {
		var frame zstd.Header
		if allZero(data[at:]) {
			return data[:at]
		} else if frame.Decode(data[at:]) != nil {
			break // the decoder will say why
		}
		p.asked = max(p.asked, frame.WindowSize)
		if frame.SingleSegment { // its window is its text
			p.asked = max(p.asked, frame.FrameContentSize)
		} else if frame.WindowSize > 1<<windowLog {
			data[at+descriptorAt] = byte(windowLog-leastLog) << 3
		}
		at += frame.HeaderSize + int(frame.SkippableSize)
		for last := frame.Skippable; !last && at+blockHeader <= len(data); {
			header := int(data[at]) | int(data[at+1])<<8 | int(data[at+2])<<16
			size := header >> 3
			if header>>1&3 == repeatedByte {
				size = 1
			}
			at, last = at+blockHeader+size, header&1 == 1
		}
		if frame.HasCheckSum {
			at += checksum
		}
	}
	return data
}

func openXz(p *packed) (io.Reader, error) {
	p.rest.Reset(p.narrowDictionaries())
	return xz.ReaderConfig{DictCap: 1 << 12}.NewReader(p.rest)
}

// narrowDictionaries is narrowWindows for xz, whose blocks may ask for 4 GB. A
// block's header starts at a multiple of four, and is known by its checksum.
func (p *packed) narrowDictionaries() []byte {
	const lzma2, checksum = "\x21\x01", 4    // the filter's number, and the size of its one property
	const leastLog, lastCode = 12, 40        // a size has two codes for each power of two
	const reserved, moreFilters = 0x3c, 0x03 // among a block's flags
	data, largest := bytes.Clone(p.data), byte(2*(p.windowLog-leastLog))
	for at := 0; at+8 < len(data); at += 4 {
		end, flags := at+4*int(data[at]), data[at+1]
		if flags&reserved != 0 || end < at+8 || end+checksum > len(data) {
			continue
		}
		if flags&moreFilters != 0 {
			p.filtered = p.filtered || crc32.ChecksumIEEE(data[at:end]) == binary.LittleEndian.Uint32(data[end:])
			continue
		}
		filter := data[at+2 : end]
		for range bits.OnesCount8(flags) { // the sizes that are given
			_, length := binary.Uvarint(filter)
			filter = filter[max(length, 0):]
		}
		if len(filter) < 3 || string(filter[:2]) != lzma2 || filter[2] > lastCode || crc32.ChecksumIEEE(data[at:end]) != binary.LittleEndian.Uint32(data[end:]) {
			continue
		}
		p.asked = max(p.asked, uint64(2+filter[2]%2)<<(filter[2]/2+leastLog-1))
		filter[2] = min(filter[2], largest)
		binary.LittleEndian.PutUint32(data[end:], crc32.ChecksumIEEE(data[at:end]))
	}
	return data
}
