/* Random grids in every layout, against the plainest solver: one cell at a time, with the third-order scheme of Shu and Osher. */
#include "check.h"

static uint64_t seed;
static int draw(int least, int most) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return least + (int)((seed >> 33) % (uint64_t)(most - least + 1));
}

enum { FUNCTION = -1, MOST = 10 };

/* Axes are in the caller's order. A reference array has no ghosts, and the fields of a cell side by side. */
typedef struct {
    int axes, cells[3], ghosts[3][2], fields, apart, separate, reversed, single, rule[3][2];
    int passed, reach[2][2], limited, weighted, updates, count, failing;
    double *weights;
} Problem;

static double value_at_face(int field) { return 0.1 * (field + 1); }
static double inflow(double t, const double *inside, int field) { return 0.5 * inside[field] + 0.1 * t; }

/* A field of x at any place that is outside along at most one axis after another, by the rules themselves. */
static double beyond(const Problem *p, const double *x, int width, int field, const int *place, double t) {
    int at[3] = {place[0], place[1], place[2]};
    for (int a = 0; a < p->axes; ++a) {
        const int n = p->cells[a], i = at[a], rule = p->rule[a][i >= n];
        if (i >= 0 && i < n) continue;
        at[a] = rule == DSPLIT_PERIODIC ? (i % n + n) % n : i < 0 ? -1 - i : 2 * n - 1 - i;
        if (x == p->weights) return beyond(p, x, width, field, at, t);
        if (rule == FUNCTION) {
            double inside[MOST];
            at[a] = i < 0 ? 0 : n - 1;
            for (int k = 0; k < width; ++k) inside[k] = beyond(p, x, width, k, at, t);
            return inflow(t, inside, field);
        }
        const double image = beyond(p, x, width, field, at, t);
        return rule == DSPLIT_DIRICHLET ? 2 * value_at_face(field) - image : rule == DSPLIT_ODD && field == 0 ? -image : image;
    }
    return x[((at[0] * p->cells[1] + at[1]) * p->cells[2] + at[2]) * width + field];
}

/* The equations read through this: what (0 a cell, 1 a coefficient, 2 the pass), a field, and so many cells along an axis. */
typedef double Read(const void *site, int what, int field, int axis, int by);

static double pass(const Problem *p, Read *read, const void *site, int field) {
    const int axis = field % p->axes, own = field % p->fields;
    const double weight = p->weighted ? read(site, 1, field % 2, axis, p->reach[0][1]) : 1;
    return weight * read(site, 0, own, axis, -p->reach[0][0]) - 0.5 * read(site, 0, own, axis, p->reach[0][1]);
}

static double slope(const Problem *p, Read *read, const void *site, int field, const int *place, double t) {
    double sum = 0.01 * (place[0] + 2 * place[1] + 3 * place[2]) / p->count + t - read(site, 0, (field + 1) % p->fields, 0, 0);
    /* Each field of a pass is read along its own axis, so no corner counts. */
    for (int k = 0; k < (p->passed ? p->passed : p->axes); ++k) {
        const int what = p->passed ? 2 : 0, own = p->passed ? k : field, axis = k % p->axes;
        sum += (1 + 0.1 * field) * (read(site, what, own, axis, -p->reach[1][0]) - 0.9 * read(site, what, own, axis, p->reach[1][1])) / (k + 2);
    }
    return p->weighted ? sum * read(site, 1, 1, 0, 0) : sum;
}

typedef struct { const Problem *p; const double *x; int place[3]; double t; } Plain;

static double read_plain(const void *site, int what, int field, int axis, int by) {
    Plain moved = *(const Plain *)site;
    const Problem *p = moved.p;
    moved.place[axis] += by;
    if (what == 2) return pass(p, read_plain, &moved, field);
    return beyond(p, what ? p->weights : moved.x, what ? 2 : p->fields, field, moved.place, moved.t);
}

static void place_of(const Problem *p, int cell, int place[3]) {
    place[0] = cell / p->cells[2] / p->cells[1], place[1] = cell / p->cells[2] % p->cells[1], place[2] = cell % p->cells[2];
}

static double limit(double x) { return x < -0.6 ? -0.6 : x; }

static void reference(const Problem *p, double *x, double t, double h) {
    const int n = p->count * p->fields;
    double *stage = malloc(sizeof(double) * (size_t)n), *next = malloc(sizeof(double) * (size_t)n);
    for (int i = 0; i < n; ++i) stage[i] = x[i] = p->limited ? limit(x[i]) : x[i];
    for (int s = 0; s < 3; ++s) {
        const double old = (double[]){0, 0.75, 1.0 / 3}[s];
        Plain site = {p, stage, {0}, t + h * (double[]){0, 1, 0.5}[s]};
        for (int i = 0; i < n; ++i) {
            place_of(p, i / p->fields, site.place);
            next[i] = old * x[i] + (1 - old) * (stage[i] + h * slope(p, read_plain, &site, i % p->fields, site.place, site.t));
        }
        for (int i = 0; i < n; ++i) stage[i] = p->limited ? limit(next[i]) : next[i];
    }
    memcpy(x, stage, sizeof(double) * (size_t)n);
    free(stage), free(next);
}

typedef struct { const Problem *p; const dsplit_row *row; ptrdiff_t k; } Tiled;

static double read_row(const void *site, int what, int field, int axis, int by) {
    const Tiled *s = site;
    const dsplit_view *view = what == 2 ? &s->row->passed : what ? &s->row->coefficients : &s->row->cells;
    const int rank = s->p->reversed ? s->p->axes - 1 - axis : axis, along = rank == s->p->axes - 1;
    const int slowest = !along && rank == 0 ? by : 0, middle = !along && rank == 1 ? by : 0;
    const ptrdiff_t k = s->k + (along ? by : 0);
    CHECK(field < view->fields && -by <= view->low && by <= view->high);
    return s->p->single ? (double)dsplit_at_float(view, field, slowest, middle)[k] : dsplit_at(view, field, slowest, middle)[k];
}

static int on_row(const dsplit_row *row, const Problem *p, int job) {
    for (Tiled site = {p, row, 0}; site.k < row->length; ++site.k) {
        int place[3] = {(int)row->index[0], (int)row->index[1], (int)row->index[2]};
        place[p->reversed ? 0 : p->axes - 1] += (int)site.k;
        for (int k = 0; k < row->results; ++k) {
            const double x = job == 0 ? pass(p, read_row, &site, k) : job == 1 ? slope(p, read_row, &site, k, place, row->t)
                           : job == 2 ? limit(read_row(&site, 0, k, 0, 0)) : 4;
            if (job == 1 && p->updates && p->single) dsplit_put_float(dsplit_update_of_float(row, k), site.k, (float)x);
            else if (job == 1 && p->updates) dsplit_put(dsplit_update_of(row, k), site.k, x);
            else if (p->single) dsplit_result_float(row, k)[site.k] = (float)x;
            else dsplit_result(row, k)[site.k] = x;
        }
    }
    return job == 1 && p->failing && row->t > 0.15 && row->index[0] + row->length > p->cells[0] / 2 ? 3 : 0;
}

static int on_pass(const dsplit_row *row, void *p) { return on_row(row, p, 0); }
static int on_slope(const dsplit_row *row, void *p) { return on_row(row, p, 1); }
static int on_limit(const dsplit_row *row, void *p) { return on_row(row, p, 2); }
static int on_speed(const dsplit_row *row, void *p) { return on_row(row, p, 3); }

static int on_ghost(double t, const ptrdiff_t *index, const double *inside, double *ghost, void *user) {
    const Problem *p = user;
    int outside = 0;
    for (int a = 0; a < p->axes; ++a) outside += index[a] < 0 || index[a] >= p->cells[a];
    for (int k = 0; k < p->fields; ++k) ghost[k] = inflow(t, inside, k);
    return outside != 1;
}

static size_t stored(const Problem *p) {
    size_t count = 1;
    for (int a = 0; a < p->axes; ++a) count *= (size_t)(p->cells[a] + p->ghosts[a][0] + p->ghosts[a][1]);
    return count;
}

/* Puts a reference array into the caller's blocks, or else gives the largest difference between the two. */
static double transfer(const Problem *p, void **blocks, int separate, int fields, const double *x, int put) {
    double worst = 0;
    for (int i = 0; i < p->count * fields; ++i) {
        const size_t field = (size_t)(i % fields);
        size_t at = 0;
        int place[3];
        place_of(p, i / fields, place);
        for (int rank = 0; rank < p->axes; ++rank) {
            const int a = p->reversed ? p->axes - 1 - rank : rank;
            at = at * (size_t)(p->cells[a] + p->ghosts[a][0] + p->ghosts[a][1]) + (size_t)(place[a] + p->ghosts[a][0]);
        }
        at = separate ? at : p->apart ? at + field * stored(p) : at * (size_t)fields + field;
        void *block = blocks[separate ? field : 0];
        if (put && p->single) ((float *)block)[at] = (float)x[i];
        else if (put) ((double *)block)[at] = x[i];
        const double gap = fabs((p->single ? (double)((float *)block)[at] : ((double *)block)[at]) - x[i]);
        if (!(gap <= worst)) worst = isnan(gap) ? HUGE_VAL : gap;
    }
    return worst;
}

/* All bits set is a NaN in either precision, so a ghost that is read shows. */
static void *poisoned(const Problem *p, size_t count) { return memset(malloc(count * (p->single ? 4 : 8)), 255, count * (p->single ? 4 : 8)); }

static size_t poison_left(const Problem *p, const void *block, size_t count) {
    size_t left = 0;
    for (size_t i = 0; i < count; ++i) left += p->single ? isnan(((const float *)block)[i]) != 0 : isnan(((const double *)block)[i]) != 0;
    return left;
}

static Problem drawn(int large) {
    Problem p = {.axes = draw(1, 3), .cells = {1, 1, 1}, .fields = draw(0, 5) ? draw(1, 4) : draw(5, MOST), .count = 1};
    p.apart = draw(0, 1), p.separate = p.apart && draw(0, 1), p.reversed = draw(0, 1), p.single = !draw(0, 3);
    p.passed = draw(0, 1) * draw(1, 4), p.limited = !draw(0, 3), p.weighted = draw(0, 1), p.updates = draw(0, 1);
    for (int k = 0; k < 4; ++k) p.reach[k / 2][k % 2] = draw(0, 2);
    for (int a = 0; a < p.axes; ++a) {
        const int periodic = !draw(0, 2), padded = draw(0, 1);
        p.count *= p.cells[a] = large ? (int[]){30000, 170, 30}[p.axes - 1] + draw(0, 9) : draw(periodic ? 1 : 4, (int[]){900, 40, 12}[p.axes - 1]);
        for (int side = 0; side < 2; ++side) {
            p.ghosts[a][side] = padded * draw(0, 3);
            p.rule[a][side] = periodic ? DSPLIT_PERIODIC : (int[]){DSPLIT_EVEN, DSPLIT_ODD, DSPLIT_DIRICHLET, FUNCTION}[draw(0, 3)];
        }
    }
    return p;
}

static void describe(dsplit_run *run, Problem *p) {
    const size_t shape[] = {(size_t)p->cells[0], (size_t)p->cells[1], (size_t)p->cells[2]};
    OK(dsplit_set_grid(run, p->axes, shape, p->fields, (p->apart ? DSPLIT_APART : 0) | (p->reversed ? DSPLIT_FORTRAN_ORDER : 0)));
    for (int end = 0; end < 2 * p->axes; ++end) {
        const int a = end / 2, rule = p->rule[a][end % 2], side = rule == DSPLIT_PERIODIC ? DSPLIT_BOTH : DSPLIT_LOW + end % 2;
        OK(dsplit_set_ghosts(run, a, p->ghosts[a][0], p->ghosts[a][1]));
        if (rule == FUNCTION) OK(dsplit_set_boundary_function(run, a, side, 1, on_ghost, p));
        else if (rule != DSPLIT_DIRICHLET) OK(dsplit_set_boundary(run, a, side, DSPLIT_ALL_FIELDS, rule == DSPLIT_ODD ? DSPLIT_EVEN : rule, NULL));
        for (int k = 0; k < (rule == DSPLIT_DIRICHLET ? p->fields : rule == DSPLIT_ODD); ++k)
            OK(dsplit_set_boundary(run, a, side, k, rule, (double[]){value_at_face(k)}));
    }
    if (p->passed) OK(dsplit_add_pass(run, p->passed, p->reach[0][0], p->reach[0][1], on_pass, p));
    if (p->limited) OK(dsplit_set_limiter(run, 0, 0, on_limit, p));
    if (p->updates) OK(dsplit_set_role(run, DSPLIT_DERIVATIVE + DSPLIT_UPDATES, p->fields, p->reach[1][0], p->reach[1][1], on_slope, p));
    else OK(dsplit_set_kernel(run, p->reach[1][0], p->reach[1][1], on_slope, p));
    OK(dsplit_set_speed_kernel(run, on_speed, p));
}

static int quarter(double t, const void *const *x, double *value, void *user) {
    (void)x, (void)user;
    *value = t - 0.25;
    return 0;
}

static void agrees(int number) {
    seed = (uint64_t)number * 7919;
    Problem p = drawn(number % 25 == 0);
    const int way = draw(0, 5), count = p.separate ? p.fields : 1;
    const size_t each = stored(&p) * (size_t)(p.fields / count);
    double *x = malloc(sizeof(double) * (size_t)(p.count * p.fields)), allowed = p.single ? 3e-5 : 1e-12;
    void *blocks[MOST], *weights = poisoned(&p, 2 * stored(&p));
    dsplit_run *run;
    OK(dsplit_create(&run, way == 5 && !p.limited ? "BlanesMoan4" : "ShuOsher3"));
    describe(run, &p);
    OK(dsplit_set_threads(run, draw(1, 3)));
    for (int k = 0; k < count; ++k) {
        void *block = blocks[k] = poisoned(&p, each);
        if (p.separate) OK(p.single ? dsplit_set_field_float(run, k, block, each) : dsplit_set_field(run, k, block, each));
        else OK(p.single ? dsplit_set_state_float(run, block, each) : dsplit_set_state(run, block, each));
    }
    if (p.weighted) OK(p.single ? dsplit_set_coefficients_float(run, 2, weights, 2 * stored(&p)) : dsplit_set_coefficients(run, 2, weights, 2 * stored(&p)));
    for (int i = 0; i < p.count * p.fields; ++i) x[i] = draw(p.limited ? -500 : -1000, 1000) / 1024.0;
    transfer(&p, blocks, p.separate, p.fields, x, 1);
    p.weights = malloc(2 * sizeof(double) * (size_t)p.count);

    const int controlled = way == 5 && !p.limited, steps = controlled ? 8 : 2;
    OK(controlled ? (draw(0, 1) ? dsplit_set_tolerance : dsplit_set_tolerance_in_place)(run, 1e-5, 1e-5)
                  : way == 1 ? dsplit_set_cfl(run, 0.25) : dsplit_set_step(run, 0.0625));
    if (way == 2) OK(dsplit_add_event(run, DSPLIT_RISING, quarter, NULL, NULL));
    if (way == 3) OK(dsplit_set_backup(run, 1));
    /* The coefficients change between the two calls. */
    for (int half = 0; half < 2; ++half) {
        for (int i = 0; i < 2 * p.count; ++i) p.weights[i] = draw(256, 1024) / 1024.0;
        transfer(&p, &weights, 0, 2, p.weights, 1);
        if (half && way == 3) {
            p.failing = 1;
            FAILS(dsplit_advance(run, 0.25), DSPLIT_CALLBACK_FAILED, "a kernel returned 3");
            CHECK(time_of(run) == 0.125);
            p.failing = 0;
        }
        OK(dsplit_advance(run, half && way == 2 ? 1 : 0.125 * (half + 1)));
        for (int k = 0; k < steps; ++k) reference(&p, x, 0.125 * (half + (double)k / steps), 0.125 / steps);
    }
    const double gap = transfer(&p, blocks, p.separate, p.fields, x, 0);
    if (!(gap < (controlled ? 2e-4 : allowed))) fprintf(stderr, "problem %d is off by %g\n", number, gap), exit(1);
    CHECK(time_of(run) == 0.25);
    for (int k = 0; k < count; ++k) CHECK(poison_left(&p, blocks[k], each) == each - (size_t)(p.count * p.fields / count));
    if (way == 4) {
        /* Without a backup, the state is whole or is said to be lost. */
        p.failing = 1;
        const int status = dsplit_advance(run, 1);
        CHECK(status == DSPLIT_STATE_LOST || (status == DSPLIT_CALLBACK_FAILED && transfer(&p, blocks, p.separate, p.fields, x, 0) < allowed));
    }
    OK(dsplit_destroy(run));
    for (int k = 0; k < count; ++k) free(blocks[k]);
    free(x), free(weights), free(p.weights);
}

static void mistakes_are_named(void) {
    double x[24] = {0};
    const char *plan;
    Problem p = {.axes = 2, .cells = {3, 4, 1}, .fields = 2, .count = 12};
    dsplit_run *run;
    OK(dsplit_create(&run, "Rk4"));
    OK(dsplit_set_step(run, 0.1));
    FAILS(dsplit_set_grid(run, 4, (size_t[]){1, 1, 1, 1}, 1, 0), DSPLIT_BAD_ARGUMENT, "1 to 3 axes");
    FAILS(dsplit_set_grid(run, 2, NULL, 1, 0), DSPLIT_BAD_ARGUMENT, "null");
    OK(dsplit_set_grid(run, 2, (size_t[]){(size_t)1 << 63, 6}, 2, 0));
    FAILS(dsplit_set_state(run, x, 24), DSPLIT_BAD_ARGUMENT, "has 24 numbers");
    OK(dsplit_set_grid(run, 2, (size_t[]){3, 4}, 2, DSPLIT_APART));
    FAILS(dsplit_set_state(run, x, 23), DSPLIT_BAD_ARGUMENT, "needs 24");
    FAILS(dsplit_set_field(run, 2, x, 12), DSPLIT_BAD_ARGUMENT, "2 fields");
    OK(dsplit_set_field(run, 0, x, 12));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "only some");
    OK(dsplit_set_field(run, 1, x + 11, 12));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "overlap");
    OK(dsplit_set_state(run, x, 24));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "dsplit_set_kernel");
    FAILS(dsplit_set_kernel(run, -1, 0, on_slope, &p), DSPLIT_BAD_ARGUMENT, "reach");
    OK(dsplit_set_kernel(run, 0, 0, on_slope, &p));
    FAILS(dsplit_set_boundary(run, 2, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_EVEN, NULL), DSPLIT_BAD_ARGUMENT, "2 axes");
    FAILS(dsplit_set_boundary(run, 0, DSPLIT_LOW, DSPLIT_ALL_FIELDS, DSPLIT_PERIODIC, NULL), DSPLIT_BAD_ARGUMENT, "both ends");
    FAILS(dsplit_set_boundary(run, 0, DSPLIT_LOW, 0, DSPLIT_ROBIN, NULL), DSPLIT_BAD_ARGUMENT, "null");
    OK(dsplit_set_boundary(run, 0, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_PERIODIC, NULL));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "the low end of the second axis has no boundary");
    OK(dsplit_set_boundary(run, 1, DSPLIT_BOTH, DSPLIT_ALL_FIELDS, DSPLIT_EXTRAPOLATE, (double[]){1}));
    OK(dsplit_get_plan(run, &plan));
    CHECK(strstr(plan, "states"));
    OK(dsplit_set_ghosts(run, 0, 1, 1));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "needs 40");
    OK(dsplit_destroy(run));
}

int main(int count, char **arguments) {
    const int problems = count > 1 ? atoi(arguments[1]) : 400;
    mistakes_are_named();
    for (int number = 1; number <= problems; ++number) agrees(number);
    printf("%d random grids: ok\n", problems);
}
