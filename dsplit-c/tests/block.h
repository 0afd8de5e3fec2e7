/* One rank's block of a grid of ROWS by COLUMNS cells, in a random layout. The second index runs fastest in any of them. */
#include "check.h"
#include <dsplit_mpi.h>
#include <dsplit_openmp.h>

enum { ROWS = 14, COLUMNS = 19, FIELDS = 2 };

static int rank, ranks;
static uint64_t seed;

static inline int draw(int least, int most) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return least + (int)((seed >> 33) % (uint64_t)(most - least + 1));
}

typedef struct {
    dsplit_run *run;
    int start[2], cells[2], ghosts[2], apart, reversed;
    size_t stored;
    double *x;
} Block;

#define EACH_CELL(b, i, j) \
    for (int i = (b)->start[0]; i < (b)->start[0] + (b)->cells[0]; ++i) \
        for (int j = (b)->start[1]; j < (b)->start[1] + (b)->cells[1]; ++j)
#define EACH_NUMBER(b, i, j, k) EACH_CELL(b, i, j) for (int k = 0; k < FIELDS; ++k)
/* Two numbers in the order of the block's axes. */
#define PAIR(b, slow, fast) (size_t[]){(size_t)((b)->reversed ? (fast) : (slow)), (size_t)((b)->reversed ? (slow) : (fast))}

static inline int axis_of(const Block *b, int fast) { return fast != b->reversed; }

/* Where an array of so many fields has one of them. */
static inline size_t place(const Block *b, int fields, int i, int j, int k) {
    const int cell = (i - b->start[0] + b->ghosts[0]) * (b->cells[1] + 2 * b->ghosts[1]) + j - b->start[1] + b->ghosts[1];
    return b->apart ? (size_t)k * b->stored + (size_t)cell : (size_t)(cell * fields + k);
}

/* Its ghosts are not numbers, so that any use of them shows. */
static inline double *array(const Block *b, int fields) {
    double *x = malloc(sizeof(double) * b->stored * (size_t)fields);
    for (size_t k = 0; k < b->stored * (size_t)fields; ++k) x[k] = NAN;
    return x;
}

static inline double first_state(int i, int j, int k) { return sin(0.7 * i + 0.3 * j * j + k); }

/* A run on this rank's block and on OpenMP's threads, or else on the whole grid `alone`. It is periodic across rows, and even at their ends. */
static inline Block block(const char *scheme, int alone) {
    Block b = {.cells = {ROWS, COLUMNS}, .apart = draw(0, 1), .reversed = draw(0, 1)};
    const int across = ranks % 2 ? 1 + draw(0, 1) * (ranks - 1) : 2, counts[] = {across, ranks / across}, at[] = {rank % across, rank / across};
    for (int axis = 0; axis < 2; ++axis) {
        b.ghosts[axis] = draw(0, 2);
        if (alone) continue;
        b.start[axis] = b.cells[axis] * at[axis] / counts[axis];
        b.cells[axis] = b.cells[axis] * (at[axis] + 1) / counts[axis] - b.start[axis];
    }
    b.stored = (size_t)((b.cells[0] + 2 * b.ghosts[0]) * (b.cells[1] + 2 * b.ghosts[1]));
    b.x = array(&b, FIELDS);
    EACH_NUMBER(&b, i, j, k) b.x[place(&b, FIELDS, i, j, k)] = first_state(i, j, k);
    OK(dsplit_create(&b.run, scheme));
    OK(dsplit_set_grid(b.run, 2, PAIR(&b, b.cells[0], b.cells[1]), FIELDS, b.apart + DSPLIT_FORTRAN_ORDER * b.reversed));
    for (int fast = 0; fast < 2; ++fast) {
        OK(dsplit_set_ghosts(b.run, axis_of(&b, fast), b.ghosts[fast], b.ghosts[fast]));
        OK(dsplit_set_boundary(b.run, axis_of(&b, fast), DSPLIT_BOTH, DSPLIT_ALL_FIELDS, fast ? DSPLIT_EVEN : DSPLIT_PERIODIC, NULL));
    }
    OK(dsplit_set_state(b.run, b.x, FIELDS * b.stored));
    if (alone) return b;
    OK(dsplit_set_communicator(b.run, MPI_COMM_WORLD));
    OK(dsplit_set_block(b.run, PAIR(&b, b.start[0], b.start[1]), PAIR(&b, ROWS, COLUMNS)));
    OK(dsplit_use_openmp(b.run));
    return b;
}

static inline void same_bits(const Block *b, const Block *whole) {
    EACH_NUMBER(b, i, j, k) CHECK(b->x[place(b, FIELDS, i, j, k)] == whole->x[place(whole, FIELDS, i, j, k)]);
}

static inline void release(Block *b) {
    OK(dsplit_destroy(b->run));
    free(b->x);
}

/* A copy of one of a run's arrays, which must have this length. */
static inline double *fetched(dsplit_run *run, int which, size_t length) {
    double *values = malloc(sizeof(double) * (length + 1));
    OK(dsplit_get_array(run, which, values, length));
    return values;
}

static inline double over_ranks(double value, MPI_Op how) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, how, MPI_COMM_WORLD);
    return value;
}
