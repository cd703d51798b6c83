package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
)

// Probe finds out whether Write could write to path, and leaves what is there as it is.
// It does not open a named pipe or a device, whose reader would take that for the output.
func Probe(path string) error {
	err := probe(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err // the temporary name would only confuse
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func probe(path string) error {
	t, err := Resolve(path)
	if err != nil || t.Stream && t.descriptor < 0 {
		return err
	}
	if t.Stream {
		stream, err := t.openStream()
		if err != nil {
			return err
		}
		_, err = stream.Write(nil) // this fails if the descriptor is only for reading
		return errors.Join(err, stream.Close())
	}
	file, err := pending.create(t.Path)
	if err != nil {
		return err
	}
	defer pending.remove(file.Name())
	defer file.Close()
	_, err = file.Write([]byte{0}) // a full disk may still take an empty file
	return err
}
