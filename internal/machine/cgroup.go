package machine

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// throttleLimit returns the least memory.high of the process's cgroup v2 and those
// above it. Beyond that the kernel slows a process to a crawl instead of ending it.
func throttleLimit(root fs.FS) uint64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/")) // a missing file sets no limit
		return string(text)
	}
	least := uint64(math.MaxUint64)
	_, group, found := strings.Cut("\n"+read("/proc/self/cgroup"), "\n0::")
	group, _, _ = strings.Cut(group, "\n")
	if !found {
		return least
	}
	for line := range strings.Lines(read("/proc/self/mountinfo")) {
		fields := strings.Fields(line)
		if !strings.Contains(line, " - cgroup2 ") || len(fields) < 5 {
			continue
		}
		// A container may see only the part of the tree that starts at its own group.
		below, visible := strings.CutPrefix(group+"/", strings.TrimSuffix(fields[3], "/")+"/")
		for folder := path.Clean("/" + below); visible; folder, visible = path.Dir(folder), folder != "/" {
			if bytes, err := strconv.ParseUint(strings.TrimSpace(read(path.Join(fields[4], folder, "memory.high"))), 10, 64); err == nil && bytes > 0 {
				least = min(least, bytes)
			}
		}
	}
	return least
}
