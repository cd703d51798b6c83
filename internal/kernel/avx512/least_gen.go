// Code generated from gen/loops/least.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx512

func PullLeast(values []float64, start, row []int32, length []float64) {
	v, length := cells(values), length[:len(row)]
	for j := len(start) - 2; j >= 0; j-- {
		vj, rows := &v[j], row[start[j]:start[j+1]]
		lengths := length[start[j]:][:len(rows)]
		least_0 := load(&vj[0])
		for p, i := range rows {
			vi, step := &v[i], splat(lengths[p])
			least_0 = smaller(load(&vi[0]).Add(step), least_0)
		}
		store(&vj[0], least_0)
	}
	leave()
}

func RelaxArcs(values []float64, tail, head []int32, length []float64) {
	v, head, length := cells(values), head[:len(tail)], length[:len(tail)]
	for p, i := range tail {
		from, to, step := &v[i], &v[head[p]], splat(length[p])
		store(&to[0], lesser(load(&from[0]).Add(step), load(&to[0])))
	}
	leave()
}
