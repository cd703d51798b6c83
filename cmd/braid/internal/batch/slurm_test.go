package batch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// submit returns the shard of each task of a job array, in the order given.
func submit(text, folder string, ids ...int) string {
	var shards []string
	for _, id := range ids {
		variables := map[string]int{"ID": id, "COUNT": len(ids), "MIN": slices.Min(ids), "MAX": slices.Max(ids), "STEP": 1}
		s, err := ParseShard(text, folder, func(name string) string {
			return strconv.Itoa(variables[strings.TrimPrefix(name, "SLURM_ARRAY_TASK_")])
		})
		if shards = append(shards, fmt.Sprint(s)); err != nil {
			shards[len(shards)-1] = "refused"
		}
	}
	return strings.Join(shards, " ")
}

func TestTasksKeepTheirShards(t *testing.T) {
	type submission struct {
		ids  []int
		want string
	}
	for name, story := range map[string][]submission{
		"range":  {{[]int{0, 1, 2, 3, 4}, "0/5 1/5 2/5 3/5 4/5"}, {[]int{2}, "2/5"}, {[]int{0}, "0/5"}, {[]int{0, 2, 4}, "0/5 2/5 4/5"}, {[]int{1, 2}, "1/5 2/5"}, {[]int{7}, "refused"}},
		"list":   {{[]int{4, 0, 2}, "2/3 0/3 1/3"}, {[]int{2}, "1/3"}, {[]int{3}, "refused"}},
		"uneven": {{[]int{2, 9, 1, 5}, "0/4 1/4 2/4 3/4"}, {[]int{1}, "2/4"}, {[]int{5, 9}, "3/4 1/4"}},
		"growth": {{[]int{1, 2}, "0/2 1/2"}, {[]int{1, 2, 3}, "0/3 1/3 2/3"}, {[]int{2}, "1/3"}},
		"alone":  {{[]int{2}, "refused"}, {[]int{0}, "0/1"}},
	} {
		folder := t.TempDir()
		for _, s := range story {
			if got := submit("auto", folder, s.ids...); got != s.want {
				t.Errorf("%s, tasks %v: got %s, want %s", name, s.ids, got, s.want)
			}
		}
	}
}

func TestShardsWithoutAFolder(t *testing.T) {
	for _, c := range []struct {
		text string
		ids  []int
		want string
	}{
		{"auto", []int{4, 8, 12}, "0/3 1/3 2/3"}, {"auto", []int{2}, "refused"}, {"auto", []int{0, 1, 5}, "refused refused refused"},
		{"auto/8", []int{2}, "2/8"}, {"auto/8", []int{0, 1, 5}, "0/8 1/8 5/8"}, {"auto/2", []int{1, 2}, "1/2 0/2"},
		{"auto/1", []int{0, 1}, "refused refused"}, {"auto/0", []int{0}, "refused"},
	} {
		if got := submit(c.text, "", c.ids...); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
	if _, err := ParseShard("auto", "", func(string) string { return "" }); err == nil {
		t.Error("a shard outside Slurm")
	}
}
