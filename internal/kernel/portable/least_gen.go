// Code generated from gen/loops/least.txt. DO NOT EDIT.

package portable

func PullLeast(values []float64, start, row []int32, length []float64) {
	v, length := cells(values), length[:len(row)]
	for j := len(start) - 2; j >= 0; j-- {
		vj, rows := &v[j], row[start[j]:start[j+1]]
		lengths := length[start[j]:][:len(rows)]
		least_0 := load(&vj[0])
		least_1 := load(&vj[1])
		least_2 := load(&vj[2])
		least_3 := load(&vj[3])
		least_4 := load(&vj[4])
		least_5 := load(&vj[5])
		least_6 := load(&vj[6])
		least_7 := load(&vj[7])
		for p, i := range rows {
			vi, step := &v[i], splat(lengths[p])
			least_0 = smaller((load(&vi[0]) + step), least_0)
			least_1 = smaller((load(&vi[1]) + step), least_1)
			least_2 = smaller((load(&vi[2]) + step), least_2)
			least_3 = smaller((load(&vi[3]) + step), least_3)
			least_4 = smaller((load(&vi[4]) + step), least_4)
			least_5 = smaller((load(&vi[5]) + step), least_5)
			least_6 = smaller((load(&vi[6]) + step), least_6)
			least_7 = smaller((load(&vi[7]) + step), least_7)
		}
		store(&vj[0], least_0)
		store(&vj[1], least_1)
		store(&vj[2], least_2)
		store(&vj[3], least_3)
		store(&vj[4], least_4)
		store(&vj[5], least_5)
		store(&vj[6], least_6)
		store(&vj[7], least_7)
	}
	leave()
}

func RelaxArcs(values []float64, tail, head []int32, length []float64) {
	v, head, length := cells(values), head[:len(tail)], length[:len(tail)]
	for p, i := range tail {
		from, to, step := &v[i], &v[head[p]], splat(length[p])
		store(&to[0], lesser((load(&from[0])+step), load(&to[0])))
		store(&to[1], lesser((load(&from[1])+step), load(&to[1])))
		store(&to[2], lesser((load(&from[2])+step), load(&to[2])))
		store(&to[3], lesser((load(&from[3])+step), load(&to[3])))
		store(&to[4], lesser((load(&from[4])+step), load(&to[4])))
		store(&to[5], lesser((load(&from[5])+step), load(&to[5])))
		store(&to[6], lesser((load(&from[6])+step), load(&to[6])))
		store(&to[7], lesser((load(&from[7])+step), load(&to[7])))
	}
	leave()
}
