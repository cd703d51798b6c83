package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestThrottleLimit(t *testing.T) {
	for _, c := range []struct {
		groups, mounted string
		want            uint64
	}{
		{"0::/job/step/task\n", "/", 2000},
		{"4:memory:/other\n0::/job\n", "/", 2000},
		{"0::/job/tight\n", "/", 1000},
		{"0::/\n", "/", 9000},
		{"0::/pod/job/tight\n", "/pod", 1000},
		{"0::/podium/job\n", "/pod", math.MaxUint64},
		{"4:memory:/job\n", "/", math.MaxUint64},
	} {
		root := fstest.MapFS{}
		for name, text := range map[string]string{
			"proc/self/cgroup":                        c.groups,
			"proc/self/mountinfo":                     "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 " + c.mounted + " /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
			"sys/fs/cgroup/memory.high":               "9000\n",
			"sys/fs/cgroup/job/memory.high":           "2000\n",
			"sys/fs/cgroup/job/tight/memory.high":     "1000\n",
			"sys/fs/cgroup/job/step/memory.high":      "5000\n",
			"sys/fs/cgroup/job/step/task/memory.high": "max\n",
		} {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := throttleLimit(root); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
