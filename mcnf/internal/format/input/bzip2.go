package input

import (
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

// bzip2 decompresses far more slowly than its text is parsed, but its blocks are independent.
// Each starts, at any bit offset, with a magic number and its checksum. So the blocks can be
// found, wrapped as streams of their own and decompressed in parallel.
const (
	blockMark, endMark = 0x314159265359, 0x177245385090
	markBits, crcBits  = 48, 32
	bzip2Header        = "BZh9"
	// A new decoder allocates four times a block's text, so one task decodes several blocks.
	taskBlocks = 6
	// taskText is the most text that one task may produce. A usual block has 900 KB; highly
	// repetitive ones have far more, and are left to the sequential decoder, which can be
	// stopped.
	taskText = 8 << 20
	// taskBytes is the most memory that a task takes.
	taskBytes = 3 * taskText
)

func openBzip2(p *packed) (io.Reader, error) {
	if width := min(p.runner.Workers(), int(p.most/taskBytes)); width > 1 {
		if blocks := bzip2Blocks(p.data); len(blocks) > 1 {
			return &blockReader{packed: p, blocks: blocks, width: width}, nil
		}
	}
	return plainBzip2{bzip2.NewReader(p.rest), p}, nil
}

// plainBzip2 ends where its decoder, looking for another stream, finds only the
// zeros with which tapes and some copiers fill a block.
type plainBzip2 struct {
	io.Reader
	*packed
}

func (p plainBzip2) Read(out []byte) (int, error) {
	const magicSize = 2
	n, err := p.Reader.Read(out)
	if err == bzip2.StructuralError("bad magic value in continuation file") && allZero(p.data[len(p.data)-p.rest.Len()-magicSize:]) {
		err = io.EOF
	}
	return n, err
}

// A bitSpan is a stretch of data, counted in bits.
type bitSpan struct{ from, to int }

// bitsAt returns up to 56 bits, with zeros beyond the end.
func bitsAt(data []byte, at, count int) uint64 {
	var eight [8]byte
	copy(eight[:], data[min(at/8, len(data)):])
	return binary.BigEndian.Uint64(eight[:]) << (at % 8) >> (64 - count)
}

// nextMark returns the offset in bits of the next blockMark or endMark, or -1.
func nextMark(data []byte, from int) int {
	var second [256]bool // the byte after the one in which a mark starts
	for shift := range 8 {
		second[byte(uint64(blockMark)>>(32+shift))], second[byte(uint64(endMark)>>(32+shift))] = true, true
	}
	for i := from/8 + 1; i < len(data); i++ {
		if !second[data[i]] {
			continue
		}
		for at := max(8*(i-1), from); at < 8*i; at++ {
			if found := bitsAt(data, at, markBits); found == blockMark || found == endMark {
				return at
			}
		}
	}
	return -1
}

// bzip2Blocks returns the blocks of one or more concatenated streams. It returns nil unless
// the streams' checksums show that every block was found, and that no mark occurred by chance.
func bzip2Blocks(data []byte) (blocks []bitSpan) {
	for start := 0; start < len(data) && !allZero(data[start:]); {
		if !bytes.HasPrefix(data[start:], []byte(bzip2Header[:3])) {
			return nil
		}
		at, combined := 8*(start+len(bzip2Header)), uint32(0)
		for bitsAt(data, at, markBits) == blockMark {
			end := nextMark(data, at+markBits)
			if end < 0 {
				return nil
			}
			combined = bits.RotateLeft32(combined, 1) ^ uint32(bitsAt(data, at+markBits, crcBits))
			blocks = append(blocks, bitSpan{at, end})
			at = end
		}
		start = (at + markBits + crcBits + 7) / 8
		if start > len(data) || bitsAt(data, at, markBits) != endMark || bitsAt(data, at+markBits, crcBits) != uint64(combined) {
			return nil
		}
	}
	return blocks
}

// appendStream appends a stream that has only one block.
func appendStream(stream, data []byte, block bitSpan) []byte {
	stream = append(slices.Grow(stream, (block.to-block.from)/8+32), bzip2Header...)
	at := block.from
	for ; at+8 <= block.to; at += 8 {
		stream = append(stream, data[at/8]<<(at%8)|data[at/8+1]>>(8-at%8))
	}
	left, crc := block.to-at, bitsAt(data, block.from+markBits, crcBits)
	stream = binary.BigEndian.AppendUint64(stream, bitsAt(data, at, left)<<(64-left)|(endMark<<16|crc>>16)>>left)
	return binary.BigEndian.AppendUint32(stream, uint32(crc<<(16-left)))[:len(stream)+(16+left+7)/8]
}

// A blockReader decompresses a batch of blocks in parallel, and hands out their text in order.
type blockReader struct {
	*packed
	blocks []bitSpan
	width  int
	texts  []bytes.Buffer // of the tasks
	ready  []bytes.Buffer // those not yet given out
	given  int64
	plain  io.Reader // takes over if a block fails, and gives the error if there is one
}

func (b *blockReader) Read(out []byte) (int, error) {
	for b.plain == nil {
		switch {
		case len(b.ready) > 0 && b.ready[0].Len() > 0:
			n, _ := b.ready[0].Read(out)
			b.given += int64(n)
			return n, nil
		case len(b.ready) > 0:
			b.ready = b.ready[1:]
		case len(b.blocks) == 0:
			return 0, io.EOF
		case !b.expandSome():
			b.rest.Reset(b.data)
			b.plain = plainBzip2{bzip2.NewReader(b.rest), b.packed}
			if _, err := io.CopyN(io.Discard, b.plain, b.given); err != nil {
				return 0, err
			}
		}
	}
	return b.plain.Read(out)
}

func (b *blockReader) expandSome() bool {
	each := min((len(b.blocks)+b.width-1)/b.width, taskBlocks)
	taken := min(each*b.width, len(b.blocks))
	tasks := slices.Collect(slices.Chunk(b.blocks[:taken], each))
	if b.texts == nil {
		b.texts = make([]bytes.Buffer, b.width)
	}
	failed := make([]bool, len(tasks))
	b.runner.Run(len(tasks), func(_, i int) {
		var streams []byte
		for _, block := range tasks[i] {
			streams = appendStream(streams, b.data, block)
		}
		b.texts[i].Reset()
		b.texts[i].Grow(each * blockSize)
		_, err := io.CopyN(&b.texts[i], bzip2.NewReader(bytes.NewReader(streams)), taskText)
		failed[i] = err != io.EOF
	})
	b.rest.Seek(int64(b.blocks[taken-1].to/8), io.SeekStart)
	b.ready, b.blocks = b.texts[:len(tasks)], b.blocks[taken:]
	return !slices.Contains(failed, true)
}
