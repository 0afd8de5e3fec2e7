/* Sound in a periodic cube: `block WAY SIDE`. The way is `hand` for the two-register loop, `function` for dsplit on the same function,
 * or `kernel` for its row kernel. It prints the peak memory, the number of times, the times, and samples. */
#define _POSIX_C_SOURCE 200112L
#include <dsplit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { FIELDS = 4, ROUNDS = 5 };
static const double A[] = {0, -567301805773.0 / 1357537059087, -2404267990393.0 / 2016746695238, -3550918686646.0 / 2091501179385,
                           -1275806237668.0 / 842570457699};
static const double B[] = {1432997174477.0 / 9575080441755, 5161836677717.0 / 13612068292357, 1720146321549.0 / 2090206949498,
                           3134564353537.0 / 4481467310338, 2277821191437.0 / 14882151754819};
/* The cells along an axis, and the numbers from one row, plane and field to the next. */
static ptrdiff_t side, row, plane, field;

static ptrdiff_t start(ptrdiff_t i, ptrdiff_t j) { return (i + 1) * plane + (j + 1) * row + 1; }

static void fill_ghosts(double *x) {
    for (double *own = x; own < x + FIELDS * field; own += field) {
        for (ptrdiff_t i = 0; i < side; ++i) {
            for (double *cells = own + start(i, 0); cells < own + start(i, side); cells += row) cells[-1] = cells[side - 1], cells[side] = cells[0];
            memcpy(own + start(i, -1), own + start(i, side - 1), sizeof(double) * side);
            memcpy(own + start(i, side), own + start(i, 0), sizeof(double) * side);
        }
        memcpy(own, own + side * plane, sizeof(double) * plane);
        memcpy(own + (side + 1) * plane, own + plane, sizeof(double) * plane);
    }
}

static inline void rows(double alpha, const double *restrict x, double beta, double *restrict y, int keeps) {
    for (ptrdiff_t i = 0; i < side; ++i) {
        for (ptrdiff_t j = 0; j < side; ++j) {
            const double *p = x + start(i, j), *u = p + field, *v = u + field, *w = v + field;
            double *dp = y + start(i, j), *du = dp + field, *dv = du + field, *dw = dv + field;
            DSPLIT_INDEPENDENT for (ptrdiff_t k = 0; k < side; ++k) {
                dp[k] = (keeps ? beta * dp[k] : 0) + alpha * ((u[k] - u[k + plane]) + (v[k] - v[k + row]) + (w[k] - w[k + 1]));
                du[k] = (keeps ? beta * du[k] : 0) + alpha * (p[k - plane] - p[k]);
                dv[k] = (keeps ? beta * dv[k] : 0) + alpha * (p[k - row] - p[k]);
                dw[k] = (keeps ? beta * dw[k] : 0) + alpha * (p[k - 1] - p[k]);
            }
        }
    }
}

static int function(double t, double alpha, const double *x, double beta, double *y, size_t n, void *user) {
    fill_ghosts((double *)x);
    if (beta == 0) rows(alpha, x, 0, y, 0);
    else rows(alpha, x, beta, y, 1);
    return 0;
}

static void step(double *restrict x, double *restrict d, double h) {
    for (int stage = 0; stage < 5; ++stage) {
        function(0, h, x, A[stage], d, 0, NULL);
        for (ptrdiff_t k = 0; k < FIELDS * field; ++k) x[k] += B[stage] * d[k];
    }
}

static int kernel(const dsplit_row *r, void *user) {
    const dsplit_view *c = &r->cells;
    const double *p = dsplit_at(c, 0, 0, 0), *p_i = dsplit_at(c, 0, -1, 0), *p_j = dsplit_at(c, 0, 0, -1), *w = dsplit_at(c, 3, 0, 0);
    const double *u = dsplit_at(c, 1, 0, 0), *u_i = dsplit_at(c, 1, 1, 0), *v = dsplit_at(c, 2, 0, 0), *v_j = dsplit_at(c, 2, 0, 1);
    const dsplit_update dp = dsplit_update_of(r, 0), du = dsplit_update_of(r, 1), dv = dsplit_update_of(r, 2), dw = dsplit_update_of(r, 3);
    DSPLIT_EACH(k, r) {
        dsplit_put(dp, k, (u[k] - u_i[k]) + (v[k] - v_j[k]) + (w[k] - w[k + 1]));
        dsplit_put(du, k, p_i[k] - p[k]);
        dsplit_put(dv, k, p_j[k] - p[k]);
        dsplit_put(dw, k, p[k - 1] - p[k]);
    }
    return 0;
}

static void must(int status) {
    if (status != DSPLIT_OK) fprintf(stderr, "%s\n", dsplit_message()), exit(1);
}

static dsplit_run *describe(double *x, int by_rows) {
    dsplit_run *run;
    must(dsplit_create(&run, "CarpenterKennedy4"));
    must((by_rows ? dsplit_set_grid : dsplit_set_shape)(run, 3, (size_t[]){side, side, side}, FIELDS, DSPLIT_APART));
    for (int axis = 0; axis < 3; ++axis) {
        must(dsplit_set_ghosts(run, axis, 1, 1));
        if (by_rows) must(dsplit_set_boundary(run, axis, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_PERIODIC, NULL));
    }
    must(dsplit_set_state(run, x, FIELDS * field));
    must(by_rows ? dsplit_set_role(run, DSPLIT_DERIVATIVE + DSPLIT_UPDATES, FIELDS, 1, 1, kernel, NULL) : dsplit_set_function(run, function, NULL));
    must(dsplit_set_backup(run, 0));
    must(dsplit_set_step(run, 0.5));
    return run;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    side = atoi(arguments[2]), row = side + 2, plane = row * row, field = plane * row;
    const int steps = 1 + 4000000 / (side * side * side), by_hand = !strcmp(arguments[1], "hand");
    double *x = calloc(FIELDS * field, sizeof(double)), *d = by_hand ? calloc(FIELDS * field, sizeof(double)) : NULL;
    double times[ROUNDS], turn = 2 * acos(-1) / side, kilobytes = NAN;
    char line[200];
    for (ptrdiff_t cell = 0; cell < side * side * side; ++cell) {
        const ptrdiff_t i = cell / side / side, j = cell / side % side, k = cell % side;
        for (int f = 0; f < FIELDS; ++f) x[f * field + start(i, j) + k] = sin(turn * (i + 2 * j + 3 * k) + f);
    }
    dsplit_run *run = by_hand ? NULL : describe(x, !strcmp(arguments[1], "kernel"));
    for (int round = 0; round < ROUNDS; ++round) {
        times[round] = -now();
        if (run) must(dsplit_advance(run, 0.5 * steps * (round + 1)));
        else for (int k = 0; k < steps; ++k) step(x, d, 0.5);
        times[round] += now();
    }
    for (FILE *status = fopen("/proc/self/status", "r"); status && fgets(line, sizeof line, status);) sscanf(line, "VmHWM: %lf", &kilobytes);
    printf("%.0f %d", 1024 * kilobytes, ROUNDS);
    for (int round = 0; round < ROUNDS; ++round) printf(" %g", times[round] / steps);
    for (ptrdiff_t k = 0; k < FIELDS * side; ++k) printf(" %.17g", x[k / side * field + start(k % side, 3 * k % side) + 5 * k % side]);
    return dsplit_destroy(run);
}
