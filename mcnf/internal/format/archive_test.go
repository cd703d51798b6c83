package format

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/braid/braid/mcnf/internal/model"
)

func TestArchivesThatExpandWithoutEndOrBreakOff(t *testing.T) {
	if testing.Short() {
		t.Skip("it goes through megabytes of text")
	}
	endless, cut := strings.Repeat(gzipped(strings.Repeat("* comment\n", 400_000)), 1000), gzipped(sample(t, "tiny.mps"))
	for want, content := range map[string]string{"expands more than": endless, "cut short": cut[:len(cut)-20], "not text": gzipped(strings.Repeat("\x00", 1<<21))} {
		if _, err := Read(strings.NewReader(content), "x.mps.gz", Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// zipped and tarred take a name and a text in turn.
func zipped(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		file, _ := w.Create(files[i])
		io.WriteString(file, files[i+1])
	}
	w.Close()
	return out.String()
}

func tarred(files ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		w.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))})
		io.WriteString(w, files[i+1])
	}
	w.Close()
	return out.String()
}

func xzipped(content string) string {
	var out bytes.Buffer
	w, _ := xz.WriterConfig{DictCap: 1 << 12}.NewWriter(&out)
	io.WriteString(w, content)
	w.Close()
	return out.String()
}

// allocated returns the bytes that a function allocates.
func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestEveryKindOfCompression(t *testing.T) {
	const od, padding = "2 1 1  1 2 3 10  1 2 5", "\x00\x00\x00\x00\x00\x00\x00\x00"
	const skippable = "\x50\x2a\x4d\x18\x04\x00\x00\x00size"
	// A frame of one raw block that asks for a window of 2 GB.
	longWindow := func(s string) string {
		return "\x28\xb5\x2f\xfd\x00\xa8" + string([]byte{byte(len(s)<<3 | 1), 0, 0}) + s
	}
	wide := []byte(xzipped(od))
	wide[16] = 40 // a dictionary of 4 GB
	binary.LittleEndian.PutUint32(wide[20:], crc32.ChecksumIEEE(wide[12:20]))
	for name, data := range map[string]string{
		"padded gzip":  gzipped(od[:9]) + gzipped(od[9:]) + padding,
		"padded bzip2": "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x56\x16\xe4\x23\x00\x00\x08\x98\x00\x40\x00\x7a\x00\x20\x00\x21\x29\x9a\x80\xc0\x2d\x8a\x6a\x24\x70\xe8\x1e\x2e\xe4\x8a\x70\xa1\x20\xac\x2d\xc8\x46" + padding,
		"padded zstd":  zstandard(od) + padding,
		"pzstd":        skippable + zstandard(od[:9]) + skippable + zstandard(od[9:]),
		"zstd --long":  longWindow(od[:9]) + longWindow(od[9:]),
		"xz":           xzipped(od) + padding,
		"wide xz":      string(wide),
		"twice":        gzipped(gzipped(od)),
	} {
		var p *model.Problem
		var err error
		used := allocated(func() { p, err = Read(strings.NewReader(data), "x", Options{MaxMemory: 16 << 20}) })
		if err != nil || outline(p.Network) != town || used > 24<<20 {
			t.Errorf("%s: %v, in %d bytes", name, err, used)
		}
	}
	if _, err := Read(strings.NewReader(gzipped(od)+padding+gzipped("7")), "x", Options{}); err == nil {
		t.Error("data after the padding were ignored")
	}
}

func TestArchivesOfAModel(t *testing.T) {
	tables := []string{"m/arcs.csv", "from,to,cost,capacity\n1,2,3,10", "m/demands.csv.gz", gzipped("from,to,amount\n1,2,5"), "notes.txt", "for May", "__MACOSX/m/._arcs.csv", "\x00"}
	pair := []string{"./T_net.tntp", townLinks, "./T_trips.tntp", townTrips}
	one := func(data, network, message string) reading {
		return reading{[]string{"p", data}, "p", network, message}
	}
	checkReadings(t, map[string]reading{
		"zip":         one(zipped(tables...), town, ""),
		"tar.xz":      one(xzipped(tarred(tables...)), town, ""),
		"tar":         one(tarred(pair...), town, ""),
		"stray":       one(zipped(append(tables, "m/tolls.csv", "a,b")...), town, "tolls.csv is not read"),
		"fault":       one(zipped(append(tables, "m/costs.csv", "commodity,arc\nk,1")...), "", filepath.Join("p", "m", "costs.csv")+":2:"),
		"two models":  one(zipped(append(pair, tables...)...), "", "it holds 2 problems"),
		"none":        one(zipped(), "", "it holds no problem"),
		"spreadsheet": one(zipped("[Content_Types].xml", ""), "", "save each sheet as CSV"),
		"cut zip":     one(zipped(tables...)[:200], "", "cut short"),
		"cut tar":     one(tarred(tables...)[:2048], "", "cut short"),
	})
	if p, err := Read(strings.NewReader(tarred(pair...)), "", Options{}); err != nil || outline(p.Network) != town {
		t.Errorf("a tar as a stream gives %+v, %v", p, err)
	}
}

func TestCompressionThatIsLackingIsNamed(t *testing.T) {
	const od = "2 1 1  1 2 3 10  1 2 5"
	zippedBy := func(method uint16, names ...string) string {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		for _, name := range names {
			file, _ := w.CreateRaw(&zip.FileHeader{Name: name, Method: method, CompressedSize64: 2, UncompressedSize64: 9})
			io.WriteString(file, "??")
		}
		w.Close()
		return out.String()
	}
	filtered := []byte(xzipped(od))
	copy(filtered[13:], "\x01\x04\x00\x21\x01\x00\x00") // two filters: x86, and LZMA2
	binary.LittleEndian.PutUint32(filtered[20:], crc32.ChecksumIEEE(filtered[12:20]))
	one := func(data, compression string) reading {
		return reading{[]string{"p", data}, "p", "", "it is compressed with " + compression}
	}
	checkReadings(t, map[string]reading{
		"Deflate64":     one(zippedBy(9, "arcs.csv", "demands.csv"), "Deflate64"),
		"nameless":      one(zippedBy(14, "grid", "notes"), "LZMA inside a zip"),
		"other method":  one(zippedBy(77, "p.mps"), "method 77"),
		"xz filter":     one(string(filtered), "an xz filter"),
		"LZMA":          one("\x5d\x00\x00\x80\x00\xff\xff", "LZMA, which is not supported: unpack it first"),
		"7-Zip":         one("7z\xbc\xaf\x27\x1c\x00\x04", "7-Zip"),
		"a table's LZ4": {[]string{"arcs.csv", "from,to,cost", "demands.csv.lz4", "\x04\x22\x4d\x18d@"}, "", "", "demands.csv.lz4: it is compressed with LZ4"},
		"damaged xz":    {[]string{"p", xzipped(od)[:30]}, "p", "", "damaged or cut short"},
	})
}
