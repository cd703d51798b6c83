package csvmodel

// A nodeIndex finds nodes by name. Large networks number their nodes, and a list finds those
// several times as fast as a map does.
type nodeIndex struct {
	byNumber []int32 // the node plus one, or 0
	byName   map[string]int32
}

// numberOf returns the number that a name spells in the usual way, or -1.
func numberOf(name string) (number int) {
	const longest = 9 // digits that cannot overflow
	if name == "" || len(name) > longest || name[0] == '0' && len(name) > 1 {
		return -1
	}
	for _, c := range []byte(name) {
		if c-'0' > 9 {
			return -1
		}
		number = 10*number + int(c-'0')
	}
	return number
}

func (x *nodeIndex) find(name string) (v int32, known bool) {
	if number := numberOf(name); number >= 0 && number < len(x.byNumber) && x.byNumber[number] > 0 {
		return x.byNumber[number] - 1, true
	}
	v, known = x.byName[name]
	return v, known
}

func (x *nodeIndex) has(name string) bool {
	_, known := x.find(name)
	return known
}

// add records node v, which is the newest.
func (x *nodeIndex) add(name string, v int32) {
	// The list stays within a megabyte plus what a map would take for each node.
	const free, perNode = 1 << 18, 8
	number := numberOf(name)
	if number < 0 || number >= free+perNode*int(v) {
		x.byName[name] = v
		return
	}
	if number >= len(x.byNumber) {
		x.byNumber = append(x.byNumber, make([]int32, number+1-len(x.byNumber))...)
	}
	x.byNumber[number] = v + 1
}
