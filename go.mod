module github.com/braid/braid

go 1.26.8

require (
	github.com/klauspost/cpuid/v2 v2.4.0
	golang.org/x/sys v0.47.0
	gonum.org/v1/gonum v0.17.0
)
