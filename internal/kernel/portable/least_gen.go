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
