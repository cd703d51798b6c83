// Command gen writes each kernel variant from the one set of loops in loops/.
//
// The loops are Go, written over add, sub, mul, fma and the few operations that a
// variant's ops.go defines. Two constructs are expanded, because the compiler unrolls nothing:
//
//   - A run of lines that mention part, or a name that ends in an underscore,
//     is repeated for each vector of a cell, with that vector's number.
//   - A loop "for k := range … { // unroll n" becomes n blocks with k constant.
package main

import (
	"embed"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

//go:embed loops
var loops embed.FS

// simdTag admits only the Go releases whose archsimd the kernels are tested with.
const simdTag = "//go:build goexperiment.simd && amd64 && !go1.28\n\n"

type variant struct {
	name, tag  string
	parts      int // vectors in a cell
	files      []string
	arithmetic spelling
}

var (
	variants = []variant{
		{"avx512", simdTag, 1, allWith("microkernel2x4"), methods},
		{"avx2", simdTag, 2, allWith("microkernel4x2"), methods},
		{"portable", "", 8, allWith("microkernel2x4"), operators},
		{"single", "", 1, []string{"lanes", "laplacian", "lanetable"}, operators},
	}

	partWord = regexp.MustCompile(`\bpart\b`)
	partName = regexp.MustCompile(`(\w_)\b`)
	unrolled = regexp.MustCompile(`^(\t+)for (\w+) := range .* // unroll (\d+)$`)
)

// allWith lists every file of loops, with one of the two microkernels.
func allWith(microkernel string) []string {
	return []string{"vector", "pair", "lanes", "laplacian", "least", "quad", "panel", "supernode", "supernodepanel", "tile", "block", microkernel, "table", "lanetable"}
}

func main() {
	for _, v := range variants {
		for _, file := range v.files {
			if err := v.write(file); err != nil {
				log.Fatalf("%s/%s: %v", v.name, file, err)
			}
		}
	}
}

func (v variant) write(file string) error {
	text, err := loops.ReadFile("loops/" + file + ".txt")
	if err != nil {
		return err
	}
	lines := repeatParts(unroll(strings.Split(v.arithmetic.expand(string(text)), "\n")), v.parts)
	header := fmt.Sprintf("// Code generated from gen/loops/%s.txt. DO NOT EDIT.\n\n%spackage %s\n\n", file, v.tag, v.name)
	source, err := format.Source([]byte(header + strings.Join(lines, "\n")))
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(v.name, file+"_gen.go"), source, 0o644)
}

func unroll(lines []string) (out []string) {
	for i := 0; i < len(lines); i++ {
		m := unrolled.FindStringSubmatch(lines[i])
		if m == nil {
			out = append(out, lines[i])
			continue
		}
		end := i + slices.Index(lines[i:], m[1]+"}")
		count, _ := strconv.Atoi(m[3])
		for k := range count {
			out = append(out, "{", fmt.Sprintf("const %s = %d", m[2], k))
			out = append(out, lines[i+1:end+1]...)
		}
		i = end
	}
	return out
}

func repeatParts(lines []string, parts int) (out []string) {
	var run []string
	for _, line := range lines {
		if !strings.HasPrefix(line, "//") && (partWord.MatchString(line) || partName.MatchString(line)) {
			run = append(run, line)
			continue
		}
		for part := range parts {
			n := strconv.Itoa(part)
			for _, repeated := range run {
				out = append(out, partName.ReplaceAllString(partWord.ReplaceAllString(repeated, n), "${1}"+n))
			}
		}
		out, run = append(out, line), nil
	}
	return out
}
