// CHOLMOD's side of the race: times its analysis, factor and solve, at its defaults,
// on the lower triangle that the race command sends to standard input.
#include <cholmod.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static cholmod_common common;
static cholmod_sparse *a;
static cholmod_factor *l;
static cholmod_dense *b, *x, *y, *e;

// CHOLMOD asks OpenMP for four threads in its small loops, and each such loop makes
// a system call even when it gets one. This runs them in place, which is faster.
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) { body(data); }

static void receive(void *to, size_t size, size_t count) {
	if (fread(to, size, count, stdin) != count) exit(1);
}

static void analyse(void) {
	cholmod_free_factor(&l, &common);
	l = cholmod_analyze(a, &common);
}

static void factor(void) { cholmod_factorize(a, l, &common); }
static void solve(void) { cholmod_solve2(CHOLMOD_A, l, b, NULL, &x, NULL, &y, &e, &common); }

// The least processor time of a step, which is repeated at least twice and for the given time.
static double least(void (*step)(void), double seconds) {
	double best = 1e9;
	for (int round = 0; round < 2 || seconds > 0; round++) {
		clock_t start = clock();
		step();
		double took = (double)(clock() - start) / CLOCKS_PER_SEC;
		if (common.status != CHOLMOD_OK) exit(1);
		seconds -= took;
		if (took < best) best = took;
	}
	return best;
}

int main(int count, char **arguments) {
	if (count != 2) return 2;
	double seconds = atof(arguments[1]);
	int size[2];
	receive(size, sizeof(int), 2);
	cholmod_start(&common);
	a = cholmod_allocate_sparse(size[0], size[0], size[1], 1, 1, -1, CHOLMOD_REAL, &common);
	receive(a->p, sizeof(int), size[0] + 1);
	receive(a->i, sizeof(int), size[1]);
	receive(a->x, sizeof(double), size[1]);
	a = cholmod_transpose(a, 1, &common); // it is faster on an upper triangle
	b = cholmod_ones(size[0], 1, CHOLMOD_REAL, &common);
	printf("%g ", least(analyse, seconds));
	printf("%g ", least(factor, seconds));
	printf("%g %.0f\n", least(solve, seconds / 4), common.lnz - size[0]);
}
