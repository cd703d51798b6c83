package format

import (
	"errors"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/canad"
	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/dimacs"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/format/mnetgen"
	"github.com/braid/braid/mcnf/internal/format/mps"
	"github.com/braid/braid/mcnf/internal/format/od"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
)

// fuzz feeds a parser its files, which are joined by form feeds. It must give an
// error that names a file, or a problem that can be validated.
func fuzz(f *testing.F, parse func(r *input.Reader, files []*text.Source) error, names ...string) {
	var texts []string
	for _, name := range names {
		if !strings.Contains(name, ",") {
			name = sample(f, name)
		}
		texts = append(texts, name)
	}
	f.Add(strings.Join(texts, "\f"))
	f.Fuzz(func(t *testing.T, content string) {
		r, files := input.NewReader(Options{Relax: len(content)%2 == 0, MaxMemory: 1 << 24}), make([]*text.Source, len(names))
		for i, part := range strings.SplitN(content+strings.Repeat("\f", len(names)-1), "\f", len(names)) {
			var err error
			if files[i], err = r.Decode("fuzz", []byte(part)); err != nil {
				return
			}
		}
		if err := parse(r, files); err != nil && !errors.As(err, new(*text.Error)) {
			t.Fatalf("an error with no file: %v", err)
		} else if err == nil && r.Problem.Validate() == nil && r.Problem.LP != nil && r.Problem.LP.A.Validate() != nil {
			t.Fatal(r.Problem.LP.A.Validate())
		}
	})
}

func one(read func(*input.Reader, *text.Source) error) func(*input.Reader, []*text.Source) error {
	return func(r *input.Reader, files []*text.Source) error { return read(r, files[0]) }
}

func FuzzMPS(f *testing.F)    { fuzz(f, one(mps.Read), "tiny.mps") }
func FuzzOD(f *testing.F)     { fuzz(f, one(od.Read), "tiny.od") }
func FuzzCanad(f *testing.F)  { fuzz(f, one(canad.Read), "tiny.dat") }
func FuzzDIMACS(f *testing.F) { fuzz(f, one(dimacs.Read), "tiny.min") }
func FuzzJSON(f *testing.F)   { fuzz(f, one(jsonmodel.Read), "tiny.json") }

func FuzzMnetgen(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error { return mnetgen.Parse(r, s[0], s[1], s[2], s[3]) }, "tiny.nod", "tiny.arc", "tiny.sup", "tiny.mut")
}

func FuzzTNTP(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error { return tntp.Parse(r, s[0], s[1]) }, "tiny_net.tntp", "tiny_trips.tntp")
}

func FuzzCSV(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		tables := map[string]*text.Source{}
		for i, kind := range csvmodel.Kinds {
			tables[kind] = s[i]
		}
		return csvmodel.Parse(r, tables)
	}, "node,through\nKöln,no\nBonn,\nTrier,yes", "tiny_arcs.csv", "group,arc,capacity\ng,1,4", "tiny_demands.csv",
		"commodity,node,supply\nwine,Bonn,0", "commodity,from,to,cost,lower,upper\nwine,Bonn,Trier,2,0,9")
}

// FuzzStream covers decompression and recognition.
func FuzzStream(f *testing.F) {
	for _, name := range samples {
		f.Add(sample(f, name))
	}
	f.Add(gzipped(sample(f, "tiny.od")))
	f.Add(zstandard(sample(f, "tiny.min")))
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := Read(strings.NewReader(content), "fuzz", Options{MaxMemory: 1 << 22}); err != nil && !errors.As(err, new(*text.Error)) {
			t.Fatalf("an error with no file: %v", err)
		}
	})
}
