package format

import (
	"errors"
	"strings"
	"testing"
)

// fuzz feeds a parser its files, which are joined by form feeds. It must give an
// error that names a file, or a problem that can be validated.
func fuzz(f *testing.F, parse func(r *reader, files []*source) error, names ...string) {
	var texts []string
	for _, name := range names {
		if !strings.Contains(name, ",") {
			name = sample(f, name)
		}
		texts = append(texts, name)
	}
	f.Add(strings.Join(texts, "\f"))
	f.Fuzz(func(t *testing.T, text string) {
		r, files := newReader(Options{Relax: len(text)%2 == 0, MaxBytes: 1 << 24}), make([]*source, len(names))
		for i, part := range strings.SplitN(text+strings.Repeat("\f", len(names)-1), "\f", len(names)) {
			var err error
			if files[i], err = r.decode("fuzz", []byte(part)); err != nil {
				return
			}
		}
		if err := parse(r, files); err != nil && !errors.As(err, new(*Error)) {
			t.Fatalf("an error with no file: %v", err)
		} else if err == nil && r.problem.Validate() == nil && r.problem.LP != nil && r.problem.LP.A.Validate() != nil {
			t.Fatal(r.problem.LP.A.Validate())
		}
	})
}

func one(read func(*reader, *source) error) func(*reader, []*source) error {
	return func(r *reader, files []*source) error { return read(r, files[0]) }
}

func FuzzMPS(f *testing.F)    { fuzz(f, one(readMPS), "tiny.mps") }
func FuzzOD(f *testing.F)     { fuzz(f, one(readOD), "tiny.od") }
func FuzzCanad(f *testing.F)  { fuzz(f, one(readCanad), "tiny.dat") }
func FuzzDIMACS(f *testing.F) { fuzz(f, one(readDIMACS), "tiny.min") }
func FuzzJSON(f *testing.F)   { fuzz(f, one(readJSON), "tiny.json") }

func FuzzMnetgen(f *testing.F) {
	fuzz(f, func(r *reader, s []*source) error { return r.parseMnetgen(s[0], s[1], s[2], s[3]) }, "tiny.nod", "tiny.arc", "tiny.sup", "tiny.mut")
}

func FuzzTNTP(f *testing.F) {
	fuzz(f, func(r *reader, s []*source) error { return r.parseTNTP(s[0], s[1]) }, "tiny_net.tntp", "tiny_trips.tntp")
}

func FuzzCSV(f *testing.F) {
	fuzz(f, func(r *reader, s []*source) error {
		tables := map[string]*source{}
		for i, kind := range tableKinds {
			tables[kind] = s[i]
		}
		return r.parseCSV(tables)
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
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := Read(strings.NewReader(text), "fuzz", Options{MaxBytes: 1 << 22}); err != nil && !errors.As(err, new(*Error)) {
			t.Fatalf("an error with no file: %v", err)
		}
	})
}
