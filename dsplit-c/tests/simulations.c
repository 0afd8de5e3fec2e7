/* All that a grid can have, together, on ranks and on OpenMP's threads, with floating-point traps on: `simulations FOLDER`.
 * Each run is held against a plain solver or an exact solution, and against the bits of one rank. */
#define _GNU_SOURCE
#include "block.h"
#include <complex.h>
#include <fenv.h>

static const double H = 0.125, RATE = 0.3, NUDGE = 1e-30;
enum { STEPS = 6, BOX_ROW = 4, BOX_COLUMN = 6, BOX_ROWS = 6, BOX_COLUMNS = 8, SOURCE_ROW = 7, SOURCE_COLUMN = 9 };

#define AT(view, field, rows) dsplit_at(&row->view, field, rows, 0)
#define ALL_CELLS(i, j) for (int i = 0; i < ROWS; ++i) for (int j = 0; j < COLUMNS; ++j)

static int in_box(int i, int j) { return i >= BOX_ROW && i < BOX_ROW + BOX_ROWS && j >= BOX_COLUMN && j < BOX_COLUMN + BOX_COLUMNS; }
static double speed(int i, int j) { return 1 + 0.02 * i - 0.01 * j; }
static double direction(int i, int j, int k) { return cos(i + 2.0 * j + 3 * k); }
static int near(double a, double b) { return fabs(a - b) <= 1e-11 * (1 + fabs(b)); }

/* The problem: u' = c (u above - u) + RATE v + mean(u) + a source, and v' = u to the right - v. In the box, u' gains -w, and w' = u.
 * An operation takes a tenth of the largest v from u. */
typedef struct {
    int reduces, has_region, operates, is_alone;
    Block b;
    double *speeds, *extras;
    size_t extra;
} Problem;

static int derivative(const dsplit_row *row, void *user) {
    const double *u = AT(cells, 0, 0), *above = AT(cells, 0, -1), *v = AT(cells, 1, 0), *c = AT(coefficients, 0, 0);
    const double mean = ((const Problem *)user)->reduces ? *(const double *)row->reduced : 0;
    double *du = dsplit_result(row, 0), *dv = dsplit_result(row, 1);
    DSPLIT_EACH(j, row) du[j] = c[j] * (above[j] - u[j]) + RATE * v[j] + mean, dv[j] = u[j + 1] - v[j];
    return 0;
}

static int transposed(const dsplit_row *row, void *user) {
    const double *a = AT(weights, 0, 0), *below = AT(weights, 0, 1), *b = AT(weights, 1, 0), *c = AT(coefficients, 0, 0);
    DSPLIT_EACH(j, row) {
        dsplit_result(row, 0)[j] = AT(coefficients, 0, 1)[j] * below[j] - c[j] * a[j] + b[j - 1];
        dsplit_result(row, 1)[j] = (user ? 2 : 1) * RATE * a[j] - b[j];
        dsplit_result(row, 2)[j] = a[j] * (AT(cells, 0, -1)[j] - AT(cells, 0, 0)[j]);
        dsplit_result(row, row->results - 1)[j] = a[j] * AT(cells, 1, 0)[j];
    }
    return 0;
}

static int region(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = -AT(passed, 0, 0)[j], dsplit_result(row, 1)[j] = 0, dsplit_result(row, 2)[j] = AT(cells, 0, 0)[j];
    return 0;
}

static int region_transposed(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = AT(weights, 2, 0)[j], dsplit_result(row, 3)[j] = -AT(weights, 0, 0)[j];
    return 0;
}

/* It gives the field whose number is its user. */
static int one_field(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = AT(cells, user != NULL, 0)[j];
    return 0;
}

static size_t scalar_place(const Block *b, int i, int j) { return place(b, 1, i, j, 0); }

static int solve(double t, void *operand, void *solution, size_t cells, void *user) {
    const Problem *p = user;
    double most = -1e9;
    CHECK(cells == p->b.stored);
    EACH_CELL(&p->b, i, j) most = fmax(most, ((double *)operand)[scalar_place(&p->b, i, j)]);
    most = p->is_alone ? most : over_ranks(most, MPI_MAX);
    EACH_CELL(&p->b, i, j)((double *)solution)[scalar_place(&p->b, i, j)] = 0.1 * most;
    return 0;
}

static int correct(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = AT(cells, 0, 0)[j] - AT(passed, 0, 1)[j], dsplit_result(row, 1)[j] = AT(cells, 1, 0)[j];
    return 0;
}

static int source(double t, double *amounts, void *user) { return amounts[0] = cos(t), 0; }

static void describe(Problem *p, const char *scheme, int alone) {
    const Block *b = &p->b;
    p->b = block(scheme, p->is_alone = alone), p->speeds = array(b, 1), p->extra = 0;
    EACH_CELL(b, i, j) p->speeds[scalar_place(b, i, j)] = speed(i, j), p->extra += (size_t)(p->has_region && in_box(i, j));
    p->extras = calloc(p->extra + 1, sizeof(double));
    OK(dsplit_set_coefficients(b->run, 1, p->speeds, b->stored));
    OK(dsplit_set_kernel(b->run, 1, 1, derivative, p));
    OK(dsplit_add_source(b->run, PAIR(b, SOURCE_ROW, SOURCE_COLUMN), source, NULL));
    OK(dsplit_add_receiver(b->run, PAIR(b, SOURCE_ROW + 1, SOURCE_COLUMN - 1)));
    OK(dsplit_set_role(b->run, DSPLIT_TOTALS, 1, 0, 0, one_field, NULL));
    OK(dsplit_set_step(b->run, H));
    if (p->reduces) {
        OK(dsplit_set_reductions(b->run, 1, (int[]){DSPLIT_MEAN}));
        OK(dsplit_set_role(b->run, DSPLIT_TERMS, 1, 0, 0, one_field, NULL));
    }
    if (p->has_region) {
        OK(dsplit_add_box(b->run, PAIR(b, BOX_ROW, BOX_COLUMN), PAIR(b, BOX_ROWS, BOX_COLUMNS)));
        OK(dsplit_set_role(b->run, DSPLIT_REGION, 3, 0, 0, region, NULL));
        OK(dsplit_set_extras(b->run, p->extras, p->extra));
    }
    if (p->operates) {
        OK(dsplit_set_role(b->run, DSPLIT_OPERAND, 1, 0, 0, one_field, p));
        OK(dsplit_set_solver(b->run, solve, p));
        OK(dsplit_set_role(b->run, DSPLIT_CORRECTION, 1, 0, 1, correct, NULL));
    }
}

static void forget(Problem *p) { release(&p->b), free(p->speeds), free(p->extras); }

/* The plain solver. A `moved` quantity has an imaginary part, which gives the derivative of the loss with respect to it. */
typedef struct { double complex x[ROWS][COLUMNS][3], loss, heard; } Plain;
enum { NOTHING, STATE, SPEEDS, PARAMETER, SIGNAL, EXTRAS };

static void operate(const Problem *p, Plain *y) {
    double most = -1e9;
    ALL_CELLS(i, j) most = fmax(most, creal(y->x[i][j][1]));
    ALL_CELLS(i, j) y->x[i][j][0] -= p->operates * 0.1 * most;
}

static Plain plainly(const Problem *p, int moved) {
    const double old[] = {0, 0.75, 1.0 / 3}, clock[] = {0, 1, 0.5};
    const double complex by = I * NUDGE;
    Plain y = {0};
    ALL_CELLS(i, j) for (int k = 0; k < 3; ++k) y.x[i][j][k] = (k < 2) * first_state(i, j, k) + (moved == (k < 2 ? STATE : EXTRAS)) * by * direction(i, j, k);
    operate(p, &y);
    for (int step = 0; step <= STEPS; ++step) {
        const Plain start = y;
        y.heard = y.x[SOURCE_ROW + 1][SOURCE_COLUMN - 1][1];
        y.loss += y.heard * y.heard / 2;
        if (step == 2 || step == STEPS) ALL_CELLS(i, j) y.loss += step * H * y.x[i][j][0] * y.x[i][j][0] / 2;
        for (int stage = 0; stage < 3 && step < STEPS; ++stage) {
            const Plain z = y;
            double complex mean = 0;
            ALL_CELLS(i, j) mean += p->reduces * z.x[i][j][0] / (ROWS * COLUMNS);
            ALL_CELLS(i, j) {
                const double complex *x = z.x[i][j], c = speed(i, j) + (moved == SPEEDS) * by * direction(i, j, 0);
                const double complex signal = (i == SOURCE_ROW && j == SOURCE_COLUMN) * (1 + (moved == SIGNAL) * by) * cos((step + clock[stage]) * H);
                const int inside = p->has_region && in_box(i, j);
                const double complex du = c * (z.x[(i + ROWS - 1) % ROWS][j][0] - x[0]) + (RATE + (moved == PARAMETER) * by) * x[1] + mean + signal;
                const double complex slope[] = {du - inside * x[2], z.x[i][j + (j + 1 < COLUMNS)][0] - x[1], inside * x[0]};
                for (int k = 0; k < 3; ++k) y.x[i][j][k] = old[stage] * start.x[i][j][k] + (1 - old[stage]) * (x[k] + H * slope[k]);
            }
            operate(p, &y);
        }
    }
    return y;
}

static void together(int features, const char *folder) {
    Problem p = {.reduces = features & 1, .has_region = features >> 1 & 1, .operates = features >> 2}, whole = p, resumed = p;
    const Plain exact = plainly(&p, NOTHING);
    char path[1000];
    double total = 0, *cells, *totals;
    size_t extra = 0;
    describe(&p, "ShuOsher3", 0), describe(&whole, "ShuOsher3", 1), describe(&resumed, "ShuOsher3", 1);
    snprintf(path, sizeof path, "%s/checkpoint", folder);
    OK(dsplit_advance(p.b.run, 2 * H));
    OK(dsplit_write_checkpoint(p.b.run, path));
    OK(dsplit_read_checkpoint(resumed.b.run, path));
    for (int k = 0; k < 3; ++k) OK(dsplit_advance((Problem *[]){&p, &whole, &resumed}[k]->b.run, STEPS * H));
    same_bits(&p.b, &whole.b), same_bits(&p.b, &resumed.b);
    EACH_NUMBER(&p.b, i, j, k) CHECK(near(p.b.x[place(&p.b, FIELDS, i, j, k)], creal(exact.x[i][j][k])));
    EACH_CELL(&p.b, i, j) CHECK(!(p.has_region && in_box(i, j)) || near(p.extras[extra++], creal(exact.x[i][j][2])));
    ALL_CELLS(i, j) total += creal(exact.x[i][j][0]);
    /* A call that is refused loses nothing. */
    FAILS(dsplit_set_kernel(p.b.run, -1, 0, derivative, NULL), DSPLIT_BAD_ARGUMENT, "reach");
    for (int k = 0; k < 2; ++k) {
        dsplit_run *run = k ? p.b.run : resumed.b.run;
        cells = fetched(run, DSPLIT_TRACE_CELLS, FIELDS * (STEPS + 1)), totals = fetched(run, DSPLIT_TRACE_TOTALS, STEPS + 1);
        CHECK(near(cells[FIELDS * STEPS + 1], creal(exact.heard)) && near(totals[STEPS], total));
        free(cells), free(totals);
    }
    OK(dsplit_clear_trace(p.b.run));
    free(fetched(p.b.run, DSPLIT_TRACE_TIMES, 0));

    /* The file ends with the cells in order. */
    static double stored[ROWS][COLUMNS][FIELDS];
    snprintf(path, sizeof path, "%s/state.npy", folder);
    OK(dsplit_write_npy(p.b.run, path));
    FILE *file = fopen(path, "rb");
    CHECK(file && !fseek(file, -(long)sizeof stored, SEEK_END) && fread(stored, sizeof stored, 1, file) == 1 && !fclose(file));
    EACH_NUMBER(&whole.b, i, j, k) CHECK(stored[i][j][k] == whole.b.x[place(&whole.b, FIELDS, i, j, k)]);
    FAILS(dsplit_read_checkpoint(p.b.run, path), DSPLIT_FILE_FAILED, "another kind of file");
    snprintf(path, sizeof path, "%s/film.pvd", folder);
    OK(dsplit_write_vtk(p.b.run, path, "u, v", (double[]){0.5, 0.25}, NULL));
    FAILS(dsplit_write_vtk(p.b.run, path, "u", NULL, NULL), DSPLIT_FILE_FAILED, "1 were named");

    /* Error control takes the same steps on all. */
    for (int k = 0; k < 2; ++k) {
        dsplit_run *run = k ? p.b.run : whole.b.run;
        OK(dsplit_set_scheme(run, "BogackiShampine3"));
        OK(dsplit_set_tolerance(run, 1e-3, p.operates ? 1 : 1e-3));
        OK(dsplit_advance(run, 1.5));
    }
    same_bits(&p.b, &whole.b);
    forget(&p), forget(&whole), forget(&resumed);
}

static int of_state(double t, const void *const *x, void *const *slope, double *value, void *user) {
    const Block *b = user;
    *value = 0;
    EACH_CELL(b, i, j) {
        const double u = ((const double *)x[0])[place(b, FIELDS, i, j, 0)];
        *value += t * u * u / 2, ((double *)slope[0])[place(b, FIELDS, i, j, 0)] = t * u;
    }
    return 0;
}

static int of_trace(size_t count, const double *times, size_t width, const double *cells, double *slopes, double *value, void *user) {
    *value = 0;
    for (size_t k = 1; k < count * width; k += width) *value += cells[k] * cells[k] / 2, slopes[k] = cells[k];
    return 0;
}

static void gradients(int has_region, const char *scheme) {
    Problem p = {.has_region = has_region};
    const Block *b = &p.b;
    double loss, found[6] = {0};
    size_t stages, extra = 0;
    describe(&p, scheme, 0);
    OK(dsplit_set_loss(b->run, of_state, &p.b));
    OK(dsplit_set_loss_at(b->run, (double[]){2 * H}, 1, of_state, &p.b));
    OK(dsplit_set_loss_of_trace(b->run, of_trace, NULL));
    FAILS(dsplit_gradient(b->run, STEPS * H, 2, &loss), DSPLIT_BAD_ARGUMENT, "transpose");
    if (has_region) OK(dsplit_set_transpose(b->run, DSPLIT_REGION, 0, region_transposed, NULL));
    OK(dsplit_set_transpose(b->run, DSPLIT_DERIVATIVE, 1, transposed, &p));
    FAILS(dsplit_check_transposes(b->run), DSPLIT_BAD_ARGUMENT, "transpose");
    OK(dsplit_set_transpose(b->run, DSPLIT_DERIVATIVE, 1, transposed, NULL));
    OK(dsplit_check_transposes(b->run));
    OK(dsplit_gradient(b->run, STEPS * H, (size_t)draw(1, 4), &loss));
    OK(dsplit_get_length(b->run, DSPLIT_STAGE_TIMES, &stages));
    double *state = fetched(b->run, DSPLIT_BY_STATE, FIELDS * b->stored), *speeds = fetched(b->run, DSPLIT_BY_COEFFICIENTS, b->stored);
    double *times = fetched(b->run, DSPLIT_STAGE_TIMES, stages), *signal = fetched(b->run, DSPLIT_BY_SOURCES, FIELDS * stages);
    double *extras = fetched(b->run, DSPLIT_BY_EXTRAS, p.extra);
    OK(dsplit_get_array(b->run, DSPLIT_BY_PARAMETERS, &found[PARAMETER], 1));
    EACH_NUMBER(b, i, j, k) found[STATE] += state[place(b, FIELDS, i, j, k)] * direction(i, j, k);
    EACH_CELL(b, i, j) found[SPEEDS] += speeds[scalar_place(b, i, j)] * direction(i, j, 0);
    EACH_CELL(b, i, j) found[EXTRAS] += has_region && in_box(i, j) ? extras[extra++] * direction(i, j, 2) : 0;
    for (size_t k = 0; k < stages; ++k) found[SIGNAL] += signal[FIELDS * k] * cos(times[k]);
    for (int moved = STATE; moved <= EXTRAS; ++moved) {
        const double complex exact = plainly(&p, moved).loss;
        CHECK(near(loss, creal(exact)));
        CHECK(near(moved == PARAMETER || moved == SIGNAL ? found[moved] : over_ranks(found[moved], MPI_SUM), cimag(exact) / NUDGE));
    }
    CHECK(time_of(b->run) == 0);
    EACH_NUMBER(b, i, j, k) CHECK(b->x[place(b, FIELDS, i, j, k)] == first_state(i, j, k));
    free(state), free(speeds), free(times), free(signal), free(extras), forget(&p);
}

/* Sound between two walls: the pressure drifts, and the velocity, which lies on the low faces, is kicked. */
static int drift(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = AT(cells, 0, 0)[j] - AT(cells, 0, 0)[j + 1];
    return 0;
}

static int kick(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = AT(cells, 0, -1)[j - 1] - AT(cells, 0, 0)[j];
    return 0;
}

static int push(const dsplit_row *row, void *user) {
    DSPLIT_EACH(j, row) dsplit_result(row, 0)[j] = 0;
    return 0;
}

static void leapfrog(int flags) {
    double y[ROWS][COLUMNS + 1][2] = {0};
    Block b = block("Strang2", 0);
    ALL_CELLS(i, j) y[i][j][0] = first_state(i, j, 0), y[i][j][1] = j ? first_state(i, j, 1) : 0;
    for (int flow = 0; flow < 3 * STEPS; ++flow) {
        if (flow % 3 != 1) ALL_CELLS(i, j) y[i][j][0] += H / 2 * (y[i][j][1] - y[i][j + 1][1]);
        else ALL_CELLS(i, j) y[i][j][1] += j ? H * (y[(i + ROWS - 1) % ROWS][j - 1][0] - y[i][j][0]) : 0;
    }
    OK(dsplit_set_role(b.run, DSPLIT_DRIFT + flags, 1, 0, 1, drift, NULL));
    OK(dsplit_set_step(b.run, H));
    FAILS(dsplit_advance(b.run, 1), DSPLIT_BAD_ARGUMENT, "a drift and a kick");
    OK(dsplit_set_role(b.run, DSPLIT_KICK + flags, 1, 1, 0, kick, NULL));
    if (!flags) {
        OK(dsplit_add_box(b.run, PAIR(&b, BOX_ROW, BOX_COLUMN), PAIR(&b, BOX_ROWS, BOX_COLUMNS)));
        for (int role = DSPLIT_LAYER_DRIFT; role <= DSPLIT_LAYER_KICK; ++role) OK(dsplit_set_role(b.run, role, 1, 0, 0, push, NULL));
    }
    OK(dsplit_set_staggered(b.run, 1, axis_of(&b, 1), DSPLIT_LOW));
    OK(dsplit_set_boundary(b.run, axis_of(&b, 1), DSPLIT_BOTH, 1, DSPLIT_ODD, NULL));
    OK(dsplit_advance(b.run, STEPS * H));
    EACH_NUMBER(&b, i, j, k) CHECK(near(b.x[place(&b, FIELDS, i, j, k)], y[i][j][k]));
    release(&b);
}

/* A threadprivate variable, which only OpenMP's own threads have set. */
static double diffusivity;
#pragma omp threadprivate(diffusivity)

static int heat(const dsplit_row *row, void *user) {
    for (int k = 0; k < FIELDS; ++k) {
        const double *u = AT(cells, k, 0), *above = AT(cells, k, -1), *below = AT(cells, k, 1);
        DSPLIT_EACH(j, row) dsplit_result(row, k)[j] = diffusivity * (above[j] + below[j] + u[j - 1] + u[j + 1] - 4 * u[j]);
    }
    return 0;
}

static int decay(double t, double h, void *const *x, void *user) {
    const Block *b = user;
    EACH_NUMBER(b, i, j, k)((double *)x[0])[place(b, FIELDS, i, j, k)] *= exp(-RATE * h);
    return 0;
}

/* One mode of the heat equation under a stabilised method, alone or as a `part` beside a flow. */
static void stabilised(const char *method, int rule, int part) {
    const double across = 2 * M_PI / ROWS, along = M_PI / COLUMNS, end = 2, rate = 4 - 2 * cos(across) - 2 * cos(along) + part * RATE;
    Block blocks[] = {block(method, 0), block(method, 1)};
    for (Block *b = blocks; b < blocks + 2; ++b) {
        EACH_NUMBER(b, i, j, k) b->x[place(b, FIELDS, i, j, k)] = cos(across * i + k) * cos(along * (j + 0.5));
        OK(dsplit_set_kernel(b->run, 1, 1, heat, NULL));
        OK(rule == 0 ? dsplit_set_radius(b->run, 8) : dsplit_set_stages(b->run, rule == 1 ? 5 : 0));
        if (part) {
            OK(dsplit_add_part(b->run, 2, DSPLIT_DIFFUSIVE, 0, 0));
            OK(dsplit_add_flow(b->run, 0, decay, b));
            OK(dsplit_set_scheme(b->run, "Strang2"));
        }
        OK(strcmp(method, "Rkc2") ? dsplit_set_step(b->run, 0.25) : dsplit_set_tolerance(b->run, 1e-5, 1e-5));
        OK(dsplit_advance(b->run, end));
        EACH_NUMBER(b, i, j, k) {
            const double exact = exp(-rate * end) * cos(across * i + k) * cos(along * (j + 0.5));
            CHECK(fabs(b->x[place(b, FIELDS, i, j, k)] - exact) < (strcmp(method, "Rkl1") ? 3e-4 : 1e-2));
        }
    }
    same_bits(blocks, blocks + 1);
    release(blocks), release(blocks + 1);
}

int main(int count, char **arguments) {
    int level;
    MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
#pragma omp parallel
    diffusivity = 1, feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    for (int features = 0; features < 16; ++features) together(features % 8, arguments[1]);
    for (int k = 0; k < 4; ++k) gradients(k % 2, k < 2 ? "ShuOsher3" : arguments[2]);
    for (int k = 0; k < 6; ++k) leapfrog(k % 2 * (DSPLIT_UNDAMPED + DSPLIT_TIMELESS));
    for (int k = 0; k < 18; ++k) stabilised((const char *[]){"Rkl1", "Rkl2", "Rkc2"}[k % 3], k / 3 % 3, k / 9);
#pragma omp parallel
#pragma omp master
    stabilised("Rkl2", 0, 0);
    return MPI_Finalize();
}
