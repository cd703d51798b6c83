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

func FuzzJSON(f *testing.F) {
	f.Add(sample(f, "../jsonmodel/testdata/model-v2.json"))
	f.Add(sample(f, "../jsonmodel/testdata/model-v4.json"))
	fuzz(f, one(jsonmodel.Read), "tiny.json")
}

func FuzzMatrix(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		return csvmodel.Parse(r, map[string]*text.Source{"arcs": s[0], "demands": s[1]})
	}, "from,to,cost,two_way\na,b,1,yes", "origin,a,b,total\na,0,1.5,1.5\nb,2,,2")
}

func FuzzRoads(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		return csvmodel.Parse(r, map[string]*text.Source{"arcs": s[0], "demands": s[1], "costs": s[2]})
	}, "from,to,cost,delay,nominal,alpha,beta,length,toll\na,b,1,bpr,9,0.5,2,3,4\nb,a,1,,,,,,", "from,to,amount,class\na,b,1,van", "class,arc,upper\nvan,2,0")
}

func FuzzMnetgen(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error { return mnetgen.Parse(r, s[0], s[1], s[2], s[3]) }, "tiny.nod", "tiny.arc", "tiny.sup", "tiny.mut")
}

func FuzzTNTP(f *testing.F) {
	f.Add("<TOLL FACTOR> 2\n<END OF METADATA>\n1 2 10 8 3 0.15 4 0 20 1 ;\f" + townTrips + "\f" + townNodes)
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		if err := tntp.Parse(r, s[0], s[1]); err != nil {
			return err
		}
		return tntp.ParsePlaces(r, s[2])
	}, "tiny_net.tntp", "tiny_trips.tntp", "node x y\n1 0,5 2")
}

func FuzzCSV(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		tables := map[string]*text.Source{}
		for i, kind := range csvmodel.Kinds {
			tables[kind] = s[i]
		}
		return csvmodel.Parse(r, tables)
	}, "node,through,capacity,x,y\nKöln,no,,1,2\nBonn,,9,,\nTrier,yes,,3,4", "tiny_arcs.csv", "group,arc,capacity\ng,1,4", "class,group,size,toll_weight\nvan,,2,1\nvan,g,3,", "tiny_demands.csv",
		"commodity,class,node,supply,available,penalty\nwine,van,Bonn,0,1,2", "commodity,class,from,to,cost,lower,upper\nwine,,Bonn,Trier,2,0,9\n,van,Bonn,Trier,3,,",
		"toll_weight,distance_weight\n1,2")
}

// FuzzStream covers decompression and recognition.
func FuzzStream(f *testing.F) {
	for _, name := range samples {
		f.Add(sample(f, name))
	}
	f.Add(gzipped(sample(f, "tiny.od")))
	f.Add(zstandard(sample(f, "tiny.min")))
	f.Add(xzipped(sample(f, "tiny.min")))
	f.Add(zipped("a_net.tntp", townLinks, "b.tntp", townTrips, "a_node.tntp", townNodes))
	f.Add(tarred("arcs.csv", sample(f, "tiny_arcs.csv"), "demands.csv", ",Bonn\nKöln,1"))
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := Read(strings.NewReader(content), "fuzz", Options{MaxMemory: 1 << 22}); err != nil && !errors.As(err, new(*text.Error)) {
			t.Fatalf("an error with no file: %v", err)
		}
	})
}
