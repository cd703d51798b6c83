package main

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
)

func shortName(instance string) string {
	name, _, _ := strings.Cut(filepath.Base(instance), ".")
	return strings.TrimSuffix(name, "-0")
}

// locate finds an instance by its path, in the data folder or not, or by its short name.
func (b *bench) locate(instance string) (string, error) {
	for _, path := range []string{filepath.Join(b.data, instance), instance} {
		if _, err := os.Stat(path); err == nil {
			return path, nil
		}
	}
	all, _ := filepath.Glob(filepath.Join(b.data, "*", "*")) // a bad pattern finds nothing
	for _, path := range all {
		if shortName(path) == instance {
			return path, nil
		}
	}
	return "", fmt.Errorf("found no instance %s in %s", instance, b.data)
}

// each measures a table's instances. One that fails gets a row that says so.
func (b *bench) each(instances []string, measure func(name, path string) error) (errs error) {
	if len(b.instances) > 0 {
		instances = b.instances
	}
	for _, instance := range instances {
		path, err := b.locate(instance)
		if err == nil {
			err = measure(shortName(path), path)
		}
		if err != nil {
			row(shortName(instance), "failed")
			errs = errors.Join(errs, fmt.Errorf("%s: %w", instance, err))
		}
	}
	return errs
}

// eachMPS is each with the instances as plain MPS files.
func (b *bench) eachMPS(instances []string, measure func(name, path string) error) error {
	return b.each(instances, func(name, path string) error {
		path, err := b.plainMPS(path)
		if err != nil {
			return err
		}
		return measure(name, path)
	})
}

// plainMPS returns an instance as a plain MPS file: the original if there is one,
// and else what convert writes with the flags.
func (b *bench) plainMPS(from string, flags ...string) (string, error) {
	to := filepath.Join(b.work, shortName(from)+strings.Join(flags, "")+".mps")
	if !strings.HasSuffix(from, ".mps.bz2") {
		return to, b.braid(append([]string{"convert", from, to}, flags...)...)
	} else if _, err := os.Stat(to); err == nil {
		return to, nil
	}
	file, err := os.Open(from)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return to, atomicfile.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, bzip2.NewReader(bufio.NewReader(file)))
		return err
	})
}

// braid runs the command untimed.
func (b *bench) braid(args ...string) error {
	if output, err := exec.Command(b.simd, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("braid %s: %w\n%s", strings.Join(args, " "), err, output)
	}
	return nil
}
