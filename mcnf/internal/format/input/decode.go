package input

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// Decode brings text to UTF-8 with no byte-order mark, and lines that end in \n.
func (r *Reader) Decode(name string, data []byte) (*text.Source, error) {
	var from encoding.Encoding
	head := append(bytes.Clone(data[:min(len(data), 2)]), 1, 1) // padded, for a text of under two bytes
	sound := len(data) > 0 && len(data) == len(r.sound) && &data[0] == &r.sound[0]
	r.sound = nil
	switch {
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !sound && !utf8.Valid(data):
		from = charmap.Windows1252
		r.Warn("%s is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8", name)
	}
	if from != nil {
		const widest = 3 // bytes of UTF-8 for one of the file's
		if err := r.Reserve(widest * int64(len(data))); err != nil {
			return nil, text.FileError(name, err)
		}
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, text.FileError(name, err)
		}
	}
	s := &text.Source{Name: name, Text: bytes.TrimRight(bytes.TrimPrefix(data, []byte("\ufeff")), "\x1a")}
	if !sound {
		if at := bytes.IndexByte(s.Text, 0); at >= 0 {
			return nil, s.Errorf(at, "this is not text: it has a zero byte (save a spreadsheet as CSV)")
		}
	}
	if start := s.Text[:min(len(s.Text), blockSize)]; bytes.Count(start, []byte{'\r'}) > 2*bytes.Count(start, []byte{'\n'}) {
		for i, c := range s.Text {
			if c == '\r' {
				s.Text[i] = '\n'
			}
		}
	}
	return s, nil
}
