/* A function with ghosts and a halo exchange of its own, and failures on one rank. No run may hang, or raise a floating-point trap. */
#define _GNU_SOURCE
#include "block.h"
#include <fenv.h>
#include <pthread.h>

enum { LINE = 24000 };
static const double ANGLE = 2 * M_PI * 1000 / LINE;

/* Heat on a ring. Each rank has an equal share of it, or all if the user is null. It fails on the last rank after the user's time. */
static int ring(double t, double alpha, const double *given, double beta, double *y, size_t n, void *user) {
    double *x = (double *)given;
    const int size = user ? ranks : 1, own = user ? rank : 0, next = (own + 1) % size, last = (own + size - 1) % size;
    MPI_Comm among = user ? MPI_COMM_WORLD : MPI_COMM_SELF;
    MPI_Sendrecv(x + n - 2, 1, MPI_DOUBLE, next, 0, x, 1, MPI_DOUBLE, last, 0, among, MPI_STATUS_IGNORE);
    MPI_Sendrecv(x + 1, 1, MPI_DOUBLE, last, 0, x + n - 1, 1, MPI_DOUBLE, next, 0, among, MPI_STATUS_IGNORE);
    for (size_t i = 1; i < n - 1; ++i) y[i] = (beta == 0 ? 0 : beta * y[i]) + alpha * (x[i - 1] - 2 * x[i] + x[i + 1]);
    return user && rank == ranks - 1 && t > *(double *)user ? 7 : 0;
}

/* Only the first rank's share has a large wave, so that each would choose other steps by itself. */
static double wave(int i) { return cos(ANGLE * i) + (i < LINE / 8 ? sin(0.5 * i) : 0); }

static void own_halos(const char *scheme) {
    const int cells = LINE / ranks;
    static double x[LINE + 2], whole[LINE + 2];
    double failing = 100;
    dsplit_run *runs[2];
    for (int alone = 0; alone < 2; ++alone) {
        const size_t n = (size_t)(alone ? LINE : cells);
        double *y = alone ? whole : x;
        for (size_t i = 0; i < n; ++i) y[i + 1] = wave((int)i + (alone ? 0 : rank * cells));
        y[0] = y[n + 1] = NAN;
        OK(dsplit_create(&runs[alone], scheme));
        OK(dsplit_set_shape(runs[alone], 1, &n, 1, DSPLIT_INTERLEAVED));
        OK(dsplit_set_ghosts(runs[alone], 0, 1, 1));
        OK(dsplit_set_state(runs[alone], y, n + 2));
        OK(dsplit_set_function(runs[alone], ring, alone ? NULL : &failing));
        OK(dsplit_set_tolerance(runs[alone], 1e-7, 1e-7));
        if (!alone) OK(dsplit_set_communicator(runs[0], MPI_COMM_WORLD));
        if (!alone) OK(dsplit_use_openmp(runs[0]));
        OK(dsplit_advance(runs[alone], 2));
    }
    CHECK(count_of(runs[0], DSPLIT_STEPS) < 60 && !memcmp(x + 1, whole + 1 + rank * cells, sizeof(double) * (size_t)cells));
    CHECK(fabs(whole[1 + LINE / 2] - exp(2 * (2 * cos(ANGLE) - 2)) * cos(ANGLE * LINE / 2)) < 1e-6);
    failing = 3;
    FAILS(dsplit_advance(runs[0], 4), DSPLIT_CALLBACK_FAILED, "the right-hand side returned 7");
    CHECK(time_of(runs[0]) <= 3 && over_ranks(time_of(runs[0]), MPI_MAX) == time_of(runs[0]));
    failing = 100;
    OK(dsplit_advance(runs[0], 4));
    FAILS(dsplit_advance(runs[0], INFINITY), DSPLIT_BAD_ARGUMENT, "no event");
    OK(dsplit_destroy(runs[0]));
    OK(dsplit_destroy(runs[1]));
}

static int shift(const dsplit_row *row, void *user) {
    for (int k = 0; k < FIELDS; ++k) DSPLIT_EACH(j, row) dsplit_result(row, k)[j] = dsplit_at(&row->cells, k, -1, 0)[j] - dsplit_at(&row->cells, k, 0, 0)[j];
    return user && rank == ranks - 1 && row->t > *(double *)user ? 9 : 0;
}

/* Only the last rank sees it cross. */
static int late(double t, const void *const *x, double *value, void *user) { return *value = rank == ranks - 1 ? t - 2.25 : -1, 0; }

static void *advance_aside(void *run) {
    FAILS(dsplit_advance(run, 5), DSPLIT_RANKS_FAILED, "only the main thread");
    return NULL;
}

/* It sends to a rank that is not there. */
static int stray(int goes, int other, void *bytes, int count, int64_t *request, void *user) {
    return dsplit_mpi_post(goes, goes ? ranks : other, bytes, count, request, user);
}

static void failures(void) {
    Block b = block("Rk4", 0), whole = block("Rk4", 1);
    double failing = 0.6;
    int event;
    pthread_t thread;
    OK(dsplit_set_step(b.run, 0.25));
    if (rank > 0) OK(dsplit_set_kernel(b.run, 1, 0, shift, &failing));
    FAILS(dsplit_advance(b.run, 1), DSPLIT_BAD_ARGUMENT, "on rank 0: the grid has no kernel");
    if (rank == 0) OK(dsplit_set_kernel(b.run, 1, 0, shift, &failing));
    if (ranks > 1) {
        FAILS(dsplit_advance(b.run, 1 + rank), DSPLIT_BAD_ARGUMENT, "the ranks differ");
        OK(dsplit_set_backup(b.run, rank));
        FAILS(dsplit_advance(b.run, 1), DSPLIT_BAD_ARGUMENT, "the ranks differ");
    }
    OK(dsplit_set_backup(b.run, 1));
    FAILS(dsplit_advance(b.run, 1), DSPLIT_CALLBACK_FAILED, "a kernel returned 9 after t = 0.5");
    CHECK(!pthread_create(&thread, NULL, advance_aside, b.run) && !pthread_join(thread, NULL));
    failing = 100;
    OK(dsplit_advance(b.run, 2));
    OK(dsplit_set_kernel(whole.run, 1, 0, shift, NULL));
    OK(dsplit_set_step(whole.run, 0.25));
    OK(dsplit_advance(whole.run, 2));
    same_bits(&b, &whole);

    OK(dsplit_add_event(b.run, DSPLIT_RISING, late, NULL, NULL));
    OK(dsplit_advance(b.run, INFINITY));
    OK(dsplit_get_event(b.run, &event));
    CHECK(event == 0 && fabs(time_of(b.run) - 2.25) < 1e-12);
    OK(dsplit_clear_events(b.run));
    OK(dsplit_set_backup(b.run, 0));
    failing = 2.6;
    const int status = dsplit_advance(b.run, 3);
    CHECK((status == DSPLIT_STATE_LOST || status == DSPLIT_CALLBACK_FAILED) && over_ranks(status, MPI_MAX) == status);

    EACH_NUMBER(&b, i, j, k) b.x[place(&b, FIELDS, i, j, k)] = 1;
    OK(dsplit_set_state(b.run, b.x, FIELDS * b.stored));
    OK(dsplit_set_exchange(b.run, stray, dsplit_mpi_wait));
    if (ranks > 1) FAILS(dsplit_advance(b.run, 5), DSPLIT_RANKS_FAILED, "rank");
    release(&b), release(&whole);
}

/* Runs in which a quotient would have nothing below it: a state at rest, one of zeros, and waves that do not move. */
static int sink(double t, const double *x, double *dx, size_t n, void *user) {
    for (size_t i = 0; i < n; ++i) dx[i] = -*(double *)user * x[i];
    return 0;
}

static int speed(double t, const void *const *x, double *value, void *user) { return *value = *(double *)user, 0; }
static int halved(double t, const void *const *x, double *value, void *user) { return *value = *(const double *)x[0] - 0.5, 0; }

static void traps(const char *scheme, int pace, double rate, double first, size_t n, int watched) {
    double x[200];
    dsplit_run *run;
    for (size_t i = 0; i < n; ++i) x[i] = i % 3 == 1 ? 0 : first;
    OK(dsplit_create(&run, scheme));
    OK(dsplit_set_state(run, x, n));
    OK(dsplit_set_derivative(run, sink, &rate));
    OK(dsplit_set_speed(run, speed, &rate));
    OK(pace == 0 ? dsplit_set_step(run, 0.05) : pace == 1 ? dsplit_set_cfl(run, 0.05)
       : pace == 2 ? dsplit_set_tolerance_in_place(run, 1e-8, 1e-8) : dsplit_set_tolerance(run, 1e-8, pace == 3 ? 1e-8 : 0));
    if (watched) OK(dsplit_add_event(run, DSPLIT_EITHER, halved, NULL, NULL));
    const int status = dsplit_advance(run, 1);
    CHECK(status == DSPLIT_BAD_SCHEME || (status == DSPLIT_OK && fabs(x[0] - first * exp(-rate * time_of(run))) < 1e-3));
    OK(dsplit_destroy(run));
}

int main(int count, char **arguments) {
    const char *schemes[] = {"Tsitouras5", "BlanesMoan4", "DormandPrince8", "CarpenterKennedy4", "KennedyCarpenterLewis3", "Rkc2"};
    int level;
    MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
#pragma omp parallel
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    for (int k = 0; k < 6 * 5 * 16; ++k) traps(schemes[k / 80], k / 16 % 5, k & 1, k >> 1 & 1, k & 4 ? 200 : 1, k & 8);
    own_halos("Tsitouras5"), own_halos("BlanesMoan4");
    failures();
    return MPI_Finalize();
}
