package paths

import "slices"

const (
	// Work is counted in relaxations, one for each triangle of the filled graph. Starting on a column costs columnWork, and on a suffix suffixWork.
	columnWork, suffixWork = 32, 4
	// A part has at most partWork, which is a few microseconds. Smaller parts would make
	// more waves, and each wave has to be handed to the workers.
	partWork = 3072
	// A task is made of whole parts or updates, until it has taskWork.
	taskWork = 1024
)

// A wave is one level of a parallel schedule: small connected parts of the elimination tree
// that depend only on earlier waves. First each part finishes its own columns, in order.
// Then the columns of later waves take their updates from this one.
type wave struct{ finish, spread job }

// A job is a list of updates, cut into tasks.
type job struct {
	updates []update
	ends    []int32 // of the tasks
	work    int     // of the task that is being listed
}

// An update relaxes a column's entries by some suffixes of lower columns.
type update struct {
	column     int32
	first, end int32 // among all the suffixes
	opens      bool  // it is the column's first, and starts from its arcs
}

// A suffix is the entries of a column j from some row i to the end. It updates column i: for
// each later row k, a path between i and k may go by way of j.
type suffix struct{ first, end int32 }

func (j *job) add(u update, work int, mayEnd bool) {
	j.updates, j.work = append(j.updates, u), j.work+work
	if mayEnd && j.work >= taskWork {
		j.endTask()
	}
}

func (j *job) endTask() {
	if j.work > 0 {
		j.ends, j.work = append(j.ends, int32(len(j.updates))), 0
	}
}

func (j *job) task(i int) []update {
	if i == 0 {
		return j.updates[:j.ends[0]]
	}
	return j.updates[j.ends[i-1]:j.ends[i]]
}

// cut returns each column's wave. A column joins the parts of its latest children, unless
// that would make too large a one.
func (h *Hierarchy) cut(rows byRow) (waveOf []int32) {
	waveOf, part, next := make([]int32, len(h.rank)), make([]int, len(h.rank)), slices.Clone(h.start)
	for i, parent := range h.parent {
		part[i] += columnWork
		for _, j := range rows.columns[rows.start[i]:rows.start[i+1]] {
			next[j]++
			if waveOf[j] == waveOf[i] {
				part[i] += int(h.start[j+1]-next[j]) + suffixWork
			}
		}
		if part[i] > partWork {
			waveOf[i], part[i] = waveOf[i]+1, columnWork
		}
		switch {
		case parent < 0:
		case waveOf[i] > waveOf[parent]:
			waveOf[parent], part[parent] = waveOf[i], part[i]
		case waveOf[i] == waveOf[parent]:
			part[parent] += part[i]
		}
	}
	return waveOf
}

// plan returns the waves, and the suffixes that their updates refer to.
func (h *Hierarchy) plan(rows byRow, waveOf []int32) (waves []wave, suffixes []suffix) {
	waves, suffixes = make([]wave, slices.Max(waveOf)+1), make([]suffix, len(h.row))
	columns := newAdjacency(len(waves), waveOf, waveOf)
	// Each row's suffixes from taken to next are in no update yet, and take so much work.
	taken, next, work := slices.Clone(rows.start), slices.Clone(rows.start), make([]int, len(h.rank))
	flush := func(to *job, i int32, mayEnd bool) {
		to.add(update{i, taken[i], next[i], taken[i] == rows.start[i]}, work[i]+columnWork+int(h.start[i+1]-h.start[i]), mayEnd)
		taken[i], work[i] = next[i], 0
	}
	var reached []int32
	for w := range int32(len(waves)) {
		wave, own := &waves[w], columns.steps[columns.start[w]:columns.start[w+1]]
		wave.finish.updates, reached = make([]update, 0, len(own)), reached[:0]
		for _, step := range own {
			j := step.arc
			flush(&wave.finish, j, h.parent[j] < 0 || waveOf[h.parent[j]] != w)
			for p, end := h.start[j], h.start[j+1]; p < end; p++ {
				i := h.row[p]
				if next[i] == taken[i] && waveOf[i] > w {
					reached = append(reached, i)
				}
				suffixes[next[i]], next[i], work[i] = suffix{p, end}, next[i]+1, work[i]+int(end-p)+suffixWork
			}
		}
		for _, i := range reached {
			flush(&wave.spread, i, true)
		}
		wave.finish.endTask()
		wave.spread.endTask()
	}
	return waves, suffixes
}
