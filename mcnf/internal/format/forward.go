package format

import (
	"io"

	"github.com/braid/braid/mcnf/internal/format/document"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A Document names the kind and version of a stored JSON file.
type Document = document.Kind

// ReadDocument is document.Read.
func ReadDocument[T any](path string, want Document, options Options, target *T) error {
	return document.Read(path, want, options, target)
}

// WriteDocument is document.Write.
func WriteDocument[T any](w io.Writer, content T) error { return document.Write(w, content) }

// NewTableWriter is table.NewWriter.
func NewTableWriter(w io.Writer, header ...string) table.Writer { return table.NewWriter(w, header...) }

// AppendNumber is text.AppendNumber.
func AppendNumber(dst []byte, v float64) []byte { return text.AppendNumber(dst, v) }
