/* An electromagnetic wave in a metal box. An event times the mode's first zero, which is checked against the exact frequency. */
#include <dsplit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 300, COLUMNS = 400 };
enum { EZ, HX, HY, FIELDS };

static double x[ROWS][COLUMNS][FIELDS];

static void must(int status) {
    if (status == DSPLIT_OK) return;
    fprintf(stderr, "%s\n", dsplit_message());
    exit(1);
}

static int curl(const dsplit_row *row, void *user) {
    const dsplit_view *cells = &row->cells;
    const double *e = dsplit_at(cells, EZ, 0, 0), *e_below = dsplit_at(cells, EZ, -1, 0), *e_above = dsplit_at(cells, EZ, 1, 0);
    const double *hx = dsplit_at(cells, HX, 0, 0), *hy_below = dsplit_at(cells, HY, -1, 0), *hy_above = dsplit_at(cells, HY, 1, 0);
    double *de = dsplit_result(row, EZ), *dhx = dsplit_result(row, HX), *dhy = dsplit_result(row, HY);
    (void)user;
    DSPLIT_EACH(k, row) {
        de[k] = 0.5 * (hy_above[k] - hy_below[k]) - 0.5 * (hx[k + 1] - hx[k - 1]);
        dhx[k] = -0.5 * (e[k + 1] - e[k - 1]);
        dhy[k] = 0.5 * (e_above[k] - e_below[k]);
    }
    return 0;
}

static int probe(double t, const void *const *state, double *value, void *user) {
    (void)t, (void)user;
    *value = ((const double *)state[0])[(ROWS / 4 * COLUMNS + COLUMNS / 6) * FIELDS + EZ];
    return 0;
}

int main(void) {
    const double pi = acos(-1), down = 2 * pi / ROWS, across = 3 * pi / COLUMNS;
    double t;
    dsplit_run *run;
    for (int i = 0; i < ROWS; ++i)
        for (int j = 0; j < COLUMNS; ++j) x[i][j][EZ] = sin(down * (i + 0.5)) * sin(across * (j + 0.5));

    must(dsplit_create(&run, "CarpenterKennedy4"));
    must(dsplit_set_grid(run, 2, (size_t[]){ROWS, COLUMNS}, FIELDS, DSPLIT_INTERLEAVED));
    must(dsplit_set_state(run, x[0][0], ROWS * COLUMNS * FIELDS));
    must(dsplit_set_kernel(run, 1, 1, curl, NULL));
    for (int axis = 0; axis < 2; ++axis) {
        /* On metal, the electric field along it is 0, and so is the magnetic field through it. */
        must(dsplit_set_boundary(run, axis, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_ODD, NULL));
        must(dsplit_set_boundary(run, axis, DSPLIT_BOTH, axis == 0 ? HY : HX, DSPLIT_EVEN, NULL));
    }
    must(dsplit_set_threads(run, 0));
    must(dsplit_set_step(run, 0.5));
    must(dsplit_add_event(run, DSPLIT_FALLING, probe, NULL, NULL));
    must(dsplit_advance(run, 1000));
    must(dsplit_get_time(run, &t));
    must(dsplit_destroy(run));

    printf("the frequency is %.7f, and in a continuous box %.7f\n", pi / 2 / t, hypot(down, across));
    return !(fabs(pi / 2 / t / hypot(sin(down), sin(across)) - 1) < 1e-8);
}
