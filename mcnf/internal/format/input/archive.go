package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A member opens one file of an archive.
type member func() (io.ReadCloser, error)

func isZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

func isTar(data []byte) bool {
	const magicAt = 257
	return len(data) > magicAt && (bytes.HasPrefix(data[magicAt:], []byte("ustar\x00")) || bytes.HasPrefix(data[magicAt:], []byte("ustar  \x00")))
}

// IsArchive reports whether data are a zip or a tar.
func IsArchive(data []byte) bool { return isZip(data) || isTar(data) }

// Mount makes the files of an archive readable as if it were a folder, and returns
// their paths in lexical order. Nothing is written to disk.
func (r *Reader) Mount(name string, data []byte) ([]string, error) {
	name = filepath.Join(filepath.Dir(name), cmp.Or(strings.Trim(filepath.Base(name), `./\`), "archive"))
	r.mount, r.members, r.expanded = name+string(filepath.Separator), map[string]member{}, 0
	add := func(inside string, open member) error {
		inside = path.Clean("/" + strings.ReplaceAll(inside, `\`, "/"))
		if !slices.ContainsFunc(strings.Split(inside, "/"), Hidden) {
			r.members[filepath.Join(name, filepath.FromSlash(inside))] = open // the last of a name counts, as in tar
		}
		return r.Reserve(4 * (NameBytes + int64(len(name)+len(inside))))
	}
	list := listTar
	if isZip(data) {
		list = listZip
	}
	if err := list(data, add); err != nil {
		return nil, text.FileError(name, err)
	}
	paths := slices.Sorted(maps.Keys(r.members))
	for _, p := range paths {
		r.listing(filepath.Dir(p)).add(filepath.Base(p))
	}
	return paths, nil
}

// inArchive reports whether a path lies in the mounted archive, and returns the
// member if there is one.
func (r *Reader) inArchive(path string) (open member, inside bool) {
	if r.mount == "" {
		return nil, false
	}
	path = filepath.Clean(path)
	return r.members[path], strings.HasPrefix(path+string(filepath.Separator), r.mount)
}

// zipMethods names the methods of compression that a zip may have, and listZip lacks.
var zipMethods = map[uint16]string{1: "Shrink", 6: "Implode", 9: "Deflate64", 14: "LZMA", 93: "zstd", 95: "xz", 98: "PPMd"}

// Unreadable returns the error of the first of some files that lies in the archive and
// cannot be opened, or nil.
func (r *Reader) Unreadable(paths []string) error {
	for _, path := range paths {
		if open, _ := r.inArchive(path); open != nil {
			file, err := open()
			if err != nil {
				return text.FileError(path, err)
			}
			file.Close()
		}
	}
	return nil
}

func listZip(data []byte, add func(string, member) error) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("the zip data are damaged or cut short: %w", err)
	}
	const bzip2Method, encrypted = 12, 1
	archive.RegisterDecompressor(bzip2Method, func(in io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(in)) })
	for _, file := range archive.File {
		open := member(file.Open)
		switch {
		case file.Name == "[Content_Types].xml" || file.Name == "META-INF/manifest.xml":
			return errors.New("this is a spreadsheet or another office document, not text: save each sheet as CSV")
		case file.Mode().IsDir():
			continue
		case file.Flags&encrypted != 0:
			open = unreadable("it is encrypted")
		case !file.Mode().IsRegular():
			open = unreadable("it is a link or a special file")
		case file.Method != zip.Store && file.Method != zip.Deflate && file.Method != bzip2Method:
			method := cmp.Or(zipMethods[file.Method], fmt.Sprint("method ", file.Method))
			open = func() (io.ReadCloser, error) { return nil, lacked(method + " inside a zip") }
		}
		if err := add(file.Name, open); err != nil {
			return err
		}
	}
	return nil
}

func listTar(data []byte, add func(string, member) error) error {
	rest := bytes.NewReader(data)
	for archive := tar.NewReader(rest); ; {
		header, err := archive.Next()
		if err == io.EOF && !allZero(data[len(data)-rest.Len():]) {
			return errors.New("more data follow the end of the tar archive")
		} else if err == io.EOF && (len(data) < tarBlock || !allZero(data[len(data)-tarBlock:])) {
			err = io.ErrUnexpectedEOF // whole files may be missing
		} else if err == io.EOF {
			return nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return fmt.Errorf("the tar data are damaged or cut short: %w", err)
		}
		content := data[len(data)-rest.Len():]
		open := unreadable("it is a link, or a sparse or special file")
		switch {
		case header.Typeflag == tar.TypeDir || header.Typeflag == tar.TypeXGlobalHeader:
			continue
		case header.Typeflag == tar.TypeReg && header.Size <= int64(len(content)) && header.PAXRecords["GNU.sparse.major"]+header.PAXRecords["GNU.sparse.size"] == "":
			content = content[:header.Size]
			open = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
		}
		if err := add(header.Name, open); err != nil {
			return err
		}
	}
}

// tarBlock is the unit of a tar archive, which ends with an empty one.
const tarBlock = 512

func unreadable(why string) member {
	return func() (io.ReadCloser, error) { return nil, fmt.Errorf("%s: unpack the archive first", why) }
}

// extract is Bytes for a file in an archive.
func (r *Reader) extract(path string, open member) ([]byte, error) {
	if open == nil {
		return nil, text.FileError(path, fs.ErrNotExist)
	}
	file, err := open()
	if err != nil {
		return nil, text.FileError(path, err)
	}
	defer file.Close()
	allowed := r.allowance()
	data, err := r.drain(file, 0, func(size int64) bool { return size > allowed })
	if err != nil {
		return nil, text.FileError(path, err)
	}
	r.expanded += int64(len(data))
	return r.expand(path, data)
}
