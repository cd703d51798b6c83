// The counterparts of BenchmarkLanes and BenchmarkDenseCholesky in package sparse.
#include <cholmod.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void dpotrf_(const char *triangle, const int *n, double *a, const int *stride, int *info);
char *openblas_get_corename(void);

enum { BLOCKS = 256 };

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void add(cholmod_triplet *t, int i, int j, double v) {
	((int *)t->i)[t->nnz] = i;
	((int *)t->j)[t->nnz] = j;
	((double *)t->x)[t->nnz++] = v;
}

// The Laplacian of a square grid with random weights, grounded at one node.
static cholmod_sparse *grid(int side, cholmod_common *c) {
	int n = side * side;
	cholmod_triplet *t = cholmod_allocate_triplet(n, n, 6 * n + 1, 1, CHOLMOD_REAL, c);
	add(t, 0, 0, 1);
	for (int v = 0; v < n; v++) {
		int next[2] = {(v + 1) % side ? v + 1 : n, v + side};
		for (int k = 0; k < 2; k++) {
			if (next[k] >= n) continue;
			double w = 0.5 + drand48();
			add(t, v, v, w);
			add(t, next[k], next[k], w);
			add(t, v, next[k], -w);
		}
	}
	cholmod_sparse *a = cholmod_triplet_to_sparse(t, 0, c);
	cholmod_free_triplet(&t, c);
	return a;
}

// One numeric factorisation and one solve of each block; the analysis is not timed.
static void blocks(int side) {
	cholmod_common c;
	cholmod_start(&c);
	cholmod_sparse *a[BLOCKS];
	cholmod_factor *l[BLOCKS];
	for (int k = 0; k < BLOCKS; k++) {
		a[k] = grid(side, &c);
		l[k] = cholmod_analyze(a[k], &c);
		cholmod_factorize(a[k], l[k], &c);
	}
	cholmod_dense *b = cholmod_ones(side * side, 1, CHOLMOD_REAL, &c), *x = NULL, *y = NULL, *e = NULL;
	int rounds = 0;
	double start = now();
	for (; now() - start < 1; rounds++)
		for (int k = 0; k < BLOCKS; k++)
			if (!cholmod_factorize(a[k], l[k], &c) || !cholmod_solve2(CHOLMOD_A, l[k], b, NULL, &x, NULL, &y, &e, &c)) exit(1);
	printf("CHOLMOD, %d blocks of %dx%d: %.0f ns/op\n", BLOCKS, side, side, (now() - start) / rounds * 1e9);
}

static void dense(int n) {
	double *a = malloc(sizeof(double) * n * n), seconds = 0;
	int rounds = 0, info;
	for (; seconds < 1; rounds++) {
		for (int e = 0; e < n * n; e++) a[e] = e % (n + 1) ? 1 : n + 1;
		double start = now();
		dpotrf_("L", &n, a, &n, &info);
		seconds += now() - start;
		if (info) exit(1);
	}
	printf("OpenBLAS %s, dpotrf of %d: %.1f GFLOP/s\n", openblas_get_corename(), n, 1e-9 * rounds * n * n * n / 3 / seconds);
	free(a);
}

int main(void) {
	blocks(16);
	blocks(32);
	dense(2000);
}
