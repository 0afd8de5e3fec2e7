/* The baselines' Maxwell problem in C: `maxwell THREADS`. With 0 threads it is the two-register loop by hand, and else dsplit.
 * Both step the same six arrays. It prints the peak memory, the number of times, the times, and samples. */
#define _POSIX_C_SOURCE 200112L
#include <dsplit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Rows are aligned, and have a ghost at either end. */
enum { N0 = 256, N1 = 128, N2 = 128, BEFORE = 4, PITCH = 136, PLANE = (N1 + 2) * PITCH, LENGTH = (N0 + 2) * PLANE, STEPS = 5, RUN = 2048 };
static const ptrdiff_t STRIDE[] = {PLANE, PITCH, 1};
static const double A[] = {0, -567301805773.0 / 1357537059087, -2404267990393.0 / 2016746695238, -3550918686646.0 / 2091501179385,
                           -1275806237668.0 / 842570457699};
static const double B[] = {1432997174477.0 / 9575080441755, 5161836677717.0 / 13612068292357, 1720146321549.0 / 2090206949498,
                           3134564353537.0 / 4481467310338, 2277821191437.0 / 14882151754819};
static double *y[6], *d[6];

static ptrdiff_t start(int i, int j) { return (i + 1) * PLANE + (j + 1) * PITCH + BEFORE; }

/* Each array starts at its own place in a page, so that they do not compete for cache sets. */
static double *array(int number) {
    char *bytes = calloc(sizeof(double) * LENGTH + 8192, 1);
    return (double *)(bytes + -(uintptr_t)bytes % 4096 + 320 * number + 8 * BEFORE);
}

static void wrap(double *field, int i, int j) {
    double *row = field + start(i, j);
    row[-1] = row[N2 - 1], row[N2] = row[0];
    if (i == 0 || i == N0 - 1) memcpy(row + (i ? -N0 : N0) * PLANE, row, sizeof(double) * N2);
    if (j == 0 || j == N1 - 1) memcpy(row + (j ? -N1 : N1) * PITCH, row, sizeof(double) * N2);
}

static void curl(ptrdiff_t n, double *restrict out, double a, double h, const double *p, const double *q, const double *r, const double *s) {
    for (ptrdiff_t k = 0; k < n; ++k) out[k] = a * out[k] + h * ((p[k] - q[k]) - (r[k] - s[k]));
}

static void update(double *restrict out, double b, const double *change) {
    for (int k = 0; k < N2; ++k) out[k] += b * change[k];
}

static void step(double h) {
    double **e = y, **m = y + 3;
    for (int stage = 0; stage < 5; ++stage) {
        for (int i = 0; i < N0; ++i) {
            /* A run goes on across rows, and is short enough to be reused in cache. */
            for (ptrdiff_t at = start(i, 0), end = start(i, N1 - 1) + N2; at < end; at += RUN) {
                const ptrdiff_t n = end - at < RUN ? end - at : RUN;
                for (int k = 0, p = 1, q = 2; k < 3; ++k, p = q, q = k - 1)
                    curl(n, d[k] + at, A[stage], h, m[q] + at, m[q] + at - STRIDE[p], m[p] + at, m[p] + at - STRIDE[q]);
                for (int k = 0, p = 1, q = 2; k < 3; ++k, p = q, q = k - 1)
                    curl(n, d[3 + k] + at, A[stage], h, e[p] + at + STRIDE[q], e[p] + at, e[q] + at + STRIDE[p], e[q] + at);
            }
        }
        for (int k = 0; k < 6; ++k)
            for (int i = 0; i < N0; ++i)
                for (int j = 0; j < N1; ++j) update(y[k] + start(i, j), B[stage], d[k] + start(i, j)), wrap(y[k], i, j);
    }
}

static int kernel(const dsplit_row *row, void *user) {
    const dsplit_view *v = &row->cells;
    const double *e0 = dsplit_at(v, 0, 0, 0), *e1 = dsplit_at(v, 1, 0, 0), *e2 = dsplit_at(v, 2, 0, 0);
    const double *m0 = dsplit_at(v, 3, 0, 0), *m1 = dsplit_at(v, 4, 0, 0), *m2 = dsplit_at(v, 5, 0, 0);
    const double *e1_i = dsplit_at(v, 1, 1, 0), *e2_i = dsplit_at(v, 2, 1, 0), *e0_j = dsplit_at(v, 0, 0, 1), *e2_j = dsplit_at(v, 2, 0, 1);
    const double *m1_i = dsplit_at(v, 4, -1, 0), *m2_i = dsplit_at(v, 5, -1, 0), *m0_j = dsplit_at(v, 3, 0, -1), *m2_j = dsplit_at(v, 5, 0, -1);
    const dsplit_update de0 = dsplit_update_of(row, 0), de1 = dsplit_update_of(row, 1), de2 = dsplit_update_of(row, 2);
    const dsplit_update dm0 = dsplit_update_of(row, 3), dm1 = dsplit_update_of(row, 4), dm2 = dsplit_update_of(row, 5);
    (void)user;
    DSPLIT_EACH(k, row) {
        dsplit_put(de0, k, (m2[k] - m2_j[k]) - (m1[k] - m1[k - 1]));
        dsplit_put(de1, k, (m0[k] - m0[k - 1]) - (m2[k] - m2_i[k]));
        dsplit_put(de2, k, (m1[k] - m1_i[k]) - (m0[k] - m0_j[k]));
        dsplit_put(dm0, k, (e1[k + 1] - e1[k]) - (e2_j[k] - e2[k]));
        dsplit_put(dm1, k, (e2_i[k] - e2[k]) - (e0[k + 1] - e0[k]));
        dsplit_put(dm2, k, (e0_j[k] - e0[k]) - (e1_i[k] - e1[k]));
    }
    return 0;
}

static void must(int status) {
    if (status != DSPLIT_OK) fprintf(stderr, "%s\n", dsplit_message()), exit(1);
}

static dsplit_run *describe(int threads) {
    dsplit_run *run;
    must(dsplit_create(&run, "CarpenterKennedy4"));
    must(dsplit_set_grid(run, 3, (size_t[]){N0, N1, N2}, 6, DSPLIT_APART));
    for (int axis = 0; axis < 3; ++axis) {
        must(dsplit_set_ghosts(run, axis, axis < 2 ? 1 : BEFORE, axis < 2 ? 1 : PITCH - N2 - BEFORE));
        must(dsplit_set_boundary(run, axis, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_PERIODIC, NULL));
    }
    for (int k = 0; k < 6; ++k) must(dsplit_set_field(run, k, y[k], LENGTH));
    must(dsplit_set_role(run, DSPLIT_DERIVATIVE + DSPLIT_UPDATES, 6, 1, 1, kernel, NULL));
    must(dsplit_set_threads(run, threads));
    must(dsplit_set_step(run, 0.5));
    return run;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

int main(int count, char **arguments) {
    const int threads = count > 1 ? atoi(arguments[1]) : 0, size[] = {N0, N1, N2};
    double times[STEPS], waves[3][N0], kilobytes = NAN;
    char line[200];
    for (int k = 0; k < 6; ++k) {
        y[k] = array(k), d[k] = threads ? NULL : array(6 + k);
        for (int axis = 0; axis < 3; ++axis)
            for (int i = 0, n = size[axis]; i < n; ++i)
                waves[axis][i] = axis == k % 3 ? 1 : sin(2 * acos(-1) * round(n / (13.0 + 6 * k)) / n * (i + 0.5) + k);
        for (int i = 0; i < N0; ++i) {
            for (int j = 0; j < N1; ++j) {
                for (int l = 0; l < N2; ++l) y[k][start(i, j) + l] = waves[0][i] * waves[1][j] * waves[2][l];
                wrap(y[k], i, j);
            }
        }
    }
    dsplit_run *run = threads ? describe(threads) : NULL;
    for (int k = 0; k < STEPS; ++k) {
        times[k] = -now();
        if (run) must(dsplit_advance(run, 0.5 * (k + 1)));
        else step(0.5);
        times[k] += now();
    }
    for (FILE *status = fopen("/proc/self/status", "r"); status && fgets(line, sizeof line, status);) sscanf(line, "VmHWM: %lf", &kilobytes);
    printf("%.0f %d", 1024 * kilobytes, STEPS);
    for (int k = 0; k < STEPS; ++k) printf(" %g", times[k]);
    for (long k = 0; k < 6 * 1001; ++k) {
        const long cell = ((long)N0 * N1 * N2 - 1) * (k % 1001) / 1000;
        printf(" %.17g", y[k / 1001][start((int)(cell / N2 / N1), cell / N2 % N1) + cell % N2]);
    }
    return dsplit_destroy(run);
}
