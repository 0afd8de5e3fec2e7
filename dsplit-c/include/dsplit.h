/* dsplit: low-storage explicit integrators for C and C++.
 *
 * Every call returns a status. After one that is not DSPLIT_OK, dsplit_message() names the cause.
 * Axes and fields are counted from 0. A call whose name ends in _float is for a state of floats. */
#ifndef DSPLIT_H
#define DSPLIT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add to these. */
enum {
    DSPLIT_OK,
    DSPLIT_BAD_ARGUMENT,    /* Or something is missing. Nothing has changed. */
    DSPLIT_BAD_SCHEME,      /* It is not known, its file is wrong, or it cannot do what was asked. Nothing has changed. */
    DSPLIT_CALLBACK_FAILED, /* The state is whole, at the time reached. */
    DSPLIT_STEP_FAILED,     /* The steps became too short or too many, or outran their Courant number. */
    DSPLIT_NOT_FINITE,      /* Of the state, a wave speed or an event's function. */
    DSPLIT_NO_MEMORY,       /* The state is whole, at the time reached. */
    DSPLIT_STATE_LOST,      /* A step that had no backup failed part of the way. Set the state again to go on. */
    DSPLIT_BUSY,            /* The run is in another call. */
    DSPLIT_INTERNAL,        /* A fault in dsplit. On several ranks, it ends the process instead. */
    DSPLIT_RANKS_FAILED,    /* A message or a reduction has failed. Other ranks may not know of it, so end the job. */
    DSPLIT_FILE_FAILED      /* It is missing, cut short, corrupt or of another run, or cannot be written. Nothing has changed. */
};

/* The cause of this thread's last failure. It lasts until the next. */
const char *dsplit_message(void);
/* For bindings to other languages: fails with DSPLIT_BAD_ARGUMENT and this message. */
int dsplit_refuse(const char *message);

/* A run ---------------------------------------------------------------------------------------------------------------------- */

typedef struct dsplit_run dsplit_run;

/* The scheme is a name from the catalogue or, if it has a dot or a slash, the path of a coefficient file. The time starts at 0. */
int dsplit_create(dsplit_run **run, const char *scheme);
/* The run may be null. */
int dsplit_destroy(dsplit_run *run);
int dsplit_set_scheme(dsplit_run *run, const char *scheme);
/* The schemes Rkl1, Rkl2 and Rkc2 are stabilised methods, for diffusion. They estimate the spectral radius, unless they are given a
 * bound on it or a count of stages. The last call counts, and 0 stages brings the estimate back. */
int dsplit_set_radius(dsplit_run *run, double radius);
int dsplit_set_stages(dsplit_run *run, int count);

/* The state is your array of n numbers, which is stepped where it lies and must outlast its use by the run.
 * You may read and change it between calls. After a large change, set it again: error control and a limiter then start afresh. */
int dsplit_set_state(dsplit_run *run, double *x, size_t n);
int dsplit_set_state_float(dsplit_run *run, float *x, size_t n);

/* A right-hand side that takes the whole state ------------------------------------------------------------------------------- */

/* A callback returns 0 for success. It must not throw, jump out, or keep its pointers. Its x is not always your own array. */

/* Sets y = beta * y + alpha * f(t, x), and must not read y when beta is 0. This saves one copy of the state. */
typedef int dsplit_function(double t, double alpha, const double *x, double beta, double *y, size_t n, void *user);
typedef int dsplit_function_float(double t, float alpha, const float *x, float beta, float *y, size_t n, void *user);
int dsplit_set_function(dsplit_run *run, dsplit_function *f, void *user);
int dsplit_set_function_float(dsplit_run *run, dsplit_function_float *f, void *user);

/* Sets dx = f(t, x). */
typedef int dsplit_derivative(double t, const double *x, double *dx, size_t n, void *user);
typedef int dsplit_derivative_float(double t, const float *x, float *dx, size_t n, void *user);
int dsplit_set_derivative(dsplit_run *run, dsplit_derivative *f, void *user);
int dsplit_set_derivative_float(dsplit_run *run, dsplit_derivative_float *f, void *user);

/* Says that the array of such a function has ghosts, which dsplit_set_ghosts then counts. The arguments are those of dsplit_set_grid.
 * The function may cast away the const of x to fill them, and must fill any that it reads. It need not set those of its result,
 * but must leave all finite. No norm counts them, and the library sets them to 0 whenever it likes. */
int dsplit_set_shape(dsplit_run *run, int axes, const size_t *shape, int fields, int layout);

/* A number that depends on the state. x[0] is laid out as your array is; with dsplit_set_field, x[k] is field k. Any extra fields
 * of a region are one more array after those. */
typedef int dsplit_measure(double t, const void *const *x, double *value, void *user);
/* For dsplit_set_cfl: the most cells that a wave crosses in a unit of time. */
int dsplit_set_speed(dsplit_run *run, dsplit_measure *speed, void *user);

/* A grid, with kernels that take a row ---------------------------------------------------------------------------------------- */

/* A layout is one of the first two, plus one of the other two. */
enum {
    DSPLIT_INTERLEAVED = 0,  /* The fields of a cell follow each other. */
    DSPLIT_APART = 1,        /* Each field is a whole array. They follow each other, unless you call dsplit_set_field. */
    DSPLIT_C_ORDER = 0,      /* Rows lie along the last axis. */
    DSPLIT_FORTRAN_ORDER = 2 /* Rows lie along the first axis. */
};

/* Makes the right-hand side a new grid, of 1 to 3 axes and up to 128 fields. The shape counts no ghosts. */
int dsplit_set_grid(dsplit_run *run, int axes, const size_t *shape, int fields, int layout);
/* Your arrays have so many more cells below and above this axis. Those are neither read nor written. Say this before you give the arrays. */
int dsplit_set_ghosts(dsplit_run *run, int axis, int low, int high);
/* In place of dsplit_set_state, for fields that lie in arrays of their own. */
int dsplit_set_field(dsplit_run *run, int field, double *x, size_t n);
int dsplit_set_field_float(dsplit_run *run, int field, float *x, size_t n);
/* Numbers of each cell that are not integrated, in one array with the state's layout and ghosts. You may change them between calls. */
int dsplit_set_coefficients(dsplit_run *run, int fields, const double *values, size_t n);
int dsplit_set_coefficients_float(dsplit_run *run, int fields, const float *values, size_t n);

enum { DSPLIT_LOW = 1, DSPLIT_HIGH = 2, DSPLIT_BOTH = 3 };
enum { DSPLIT_ALL_FIELDS = -1, DSPLIT_COEFFICIENTS = -2 };
/* Lengths are in cells, and a slope is along the outward normal. */
enum {
    DSPLIT_PERIODIC,    /* For both ends and all fields. */
    DSPLIT_EVEN,        /* The mirror image. */
    DSPLIT_ODD,         /* The mirror image with the other sign. */
    DSPLIT_EXTRAPOLATE, /* The polynomial of degree values[0] through the nearest cells. */
    DSPLIT_DIRICHLET,   /* values[0] at the face. */
    DSPLIT_NEUMANN,     /* The slope values[0] at the face. */
    DSPLIT_ROBIN        /* values[0] * value + values[1] * slope = values[2] at the face. */
};

/* Each end of each axis needs a rule for every field, or a function. The coefficients follow the first field that is even or
 * extrapolated, unless they are given a rule. values may be null for a rule that has none. */
int dsplit_set_boundary(dsplit_run *run, int axis, int side, int field, int rule, const double *values);
/* Sets the fields of the cell at index, beyond an end. inside has the nearest `depth` cells of the same line, nearest first and interleaved. */
typedef int dsplit_ghost(double t, const ptrdiff_t *index, const double *inside, double *ghost, void *user);
int dsplit_set_boundary_function(dsplit_run *run, int axis, int side, int depth, dsplit_ghost *ghost, void *user);

/* Some fields around a row. Read it with dsplit_at. */
typedef struct dsplit_view {
    const void *first;
    ptrdiff_t field, row;
    const ptrdiff_t *plane;
    /* It has so many fields, and may be read so many cells below and above along each axis. */
    int32_t fields, low, high;
} dsplit_view;

/* Later releases may add to its end. */
typedef struct dsplit_row {
    ptrdiff_t length;
    /* That of its first cell. A pass may be asked for cells beyond the edges, and a cell may be asked for more than once. */
    ptrdiff_t index[3];
    double t;
    /* passed is the result of the pass before. */
    dsplit_view cells, coefficients, passed;
    void *result;
    ptrdiff_t result_field;
    int32_t results, axes;
    /* The reductions of the stage, in the state's precision. Only the passes and the derivative have them. */
    const void *reduced;
    /* Only a transpose has these. */
    dsplit_view weights;
    int32_t reductions;
    /* For dsplit_update_of. */
    const void *old;
    ptrdiff_t old_field;
    const void *base;
    ptrdiff_t base_field;
    double keep, gain;
} dsplit_row;

/* Sets every field of its result, for each cell of the row. That must depend on nothing that another call changes. */
typedef int dsplit_kernel(const dsplit_row *row, void *user);

/* The derivative. It reads `low` cells below and `high` cells above along each axis, of the last pass if there is one. */
int dsplit_set_kernel(dsplit_run *run, int low, int high, dsplit_kernel *kernel, void *user);
/* Adds a pass before the derivative, such as the fluxes. All together may reach 32 cells. */
int dsplit_add_pass(dsplit_run *run, int fields, int low, int high, dsplit_kernel *kernel, void *user);
/* Its result replaces the cell, in each stage and after each step. */
int dsplit_set_limiter(dsplit_run *run, int low, int high, dsplit_kernel *kernel, void *user);
/* For dsplit_set_cfl. Its one result is the cells that a wave crosses in a unit of time. It reads only its own cell. */
int dsplit_set_speed_kernel(dsplit_run *run, dsplit_kernel *kernel, void *user);

/* The roles of other kernels, with what `fields` counts for each. */
enum {
    DSPLIT_DERIVATIVE,  /* The grid's fields. This is dsplit_set_kernel. */
    DSPLIT_TERMS,       /* A term for each of dsplit_set_reductions, from the cell alone. */
    DSPLIT_TOTALS,      /* A term for each sum that the trace records, from the cell alone. */
    DSPLIT_OPERAND,     /* What the solver is given. */
    DSPLIT_CORRECTION,  /* The solver's solution, which the kernel reads as `passed`. Its result replaces the cell. */
    DSPLIT_REGION,      /* What is added to the derivative of each field, and then the derivatives of any extra ones, which are `passed`. */
    DSPLIT_DRIFT,       /* The derivatives of the first so many fields. Those are `passed`, and `cells` has only the others. */
    DSPLIT_KICK,        /* The derivatives of the rest. Those are `passed`, and `cells` has only the first ones. */
    DSPLIT_LAYER_DRIFT, /* What is added to the drift in the region, and then the derivatives of any extra fields. Both are `passed`. */
    DSPLIT_LAYER_KICK,  /* The same for the kick. Its extra fields follow the drift's. */
    DSPLIT_PASS = 16    /* Plus its number: a pass, for dsplit_set_transpose. */
};
/* Add these to the role of a kick or a drift that does not read `passed`, or `t`. Each saves it evaluations. */
enum { DSPLIT_UNDAMPED = 256, DSPLIT_TIMELESS = 512 };
/* Add this to DSPLIT_DERIVATIVE if the kernel gives its results by dsplit_put alone. The stage's update is then done in its loop. */
enum { DSPLIT_UPDATES = 1024 };
/* Kicks and drifts replace the derivative, and need a splitting for their scheme. */
int dsplit_set_role(dsplit_run *run, int role, int fields, int low, int high, dsplit_kernel *kernel, void *user);
/* Gives the kick the first flow of the splitting, which the drift otherwise has. */
int dsplit_set_kick_first(dsplit_run *run, int on);
/* Entry i of this field lies on the DSPLIT_LOW or the DSPLIT_HIGH face of cell i. Its boundary rules then hold there. */
int dsplit_set_staggered(dsplit_run *run, int field, int axis, int side);

enum { DSPLIT_SUM, DSPLIT_MAX, DSPLIT_MIN, DSPLIT_MEAN };
/* What is made of DSPLIT_TERMS, over all cells of each stage. */
int dsplit_set_reductions(dsplit_run *run, int count, const int *kinds);

/* An operation changes each stage and each result: DSPLIT_OPERAND, this solver, and then DSPLIT_CORRECTION. Both arrays have the
 * state's precision, order and ghosts, and so many cells in all, whose fields are interleaved. The solution starts as the last one. */
typedef int dsplit_solver(double t, void *operand, void *solution, size_t cells, void *user);
int dsplit_set_solver(dsplit_run *run, dsplit_solver *solver, void *user);

/* Adds cells to the region or the layer. Boxes must not overlap. As everywhere, cells count from the first that is not a ghost. */
int dsplit_add_box(dsplit_run *run, const size_t *start, const size_t *shape);
/* The extra fields of the region, interleaved. Its cells go box by box, in the grid's order. A rank has those in its own block. */
int dsplit_set_extras(dsplit_run *run, double *x, size_t n);
int dsplit_set_extras_float(dsplit_run *run, float *x, size_t n);

/* Sets what is added to the derivative of each field of one cell. All start as 0. */
typedef int dsplit_source(double t, double *amounts, void *user);
int dsplit_add_source(dsplit_run *run, const size_t *cell, dsplit_source *source, void *user);
/* The trace records this cell at the start and after each step. It starts anew when the problem is changed or the state is set. */
int dsplit_add_receiver(dsplit_run *run, const size_t *cell);
int dsplit_clear_trace(dsplit_run *run);

static inline ptrdiff_t dsplit_offset(const dsplit_view *view, int field, int slowest, int middle) {
    return field * view->field + view->plane[slowest] + middle * view->row;
}

/* One field along the row, or along a row that is so many cells off on the slowest axis and on the middle one.
 * Give 0 for an axis that the grid does not have. Entry k is for cell k, and entries k - 1 and k + 1 are its neighbours in the row. */
static inline const double *dsplit_at(const dsplit_view *view, int field, int slowest, int middle) {
    return (const double *)view->first + dsplit_offset(view, field, slowest, middle);
}

static inline const float *dsplit_at_float(const dsplit_view *view, int field, int slowest, int middle) {
    return (const float *)view->first + dsplit_offset(view, field, slowest, middle);
}

/* Where one field of the result goes. It overlaps nothing that the kernel reads. */
static inline double *dsplit_result(const dsplit_row *row, int field) { return (double *)row->result + field * row->result_field; }
static inline float *dsplit_result_float(const dsplit_row *row, int field) { return (float *)row->result + field * row->result_field; }

/* What a kernel with DSPLIT_UPDATES needs to give one field. Get it before the loop. */
typedef struct dsplit_update {
    double *result;
    const double *old, *base;
    double keep, gain;
} dsplit_update;

typedef struct dsplit_update_float {
    float *result;
    const float *old, *base;
    float keep, gain;
} dsplit_update_float;

static inline dsplit_update dsplit_update_of(const dsplit_row *row, int field) {
    const dsplit_update update = {dsplit_result(row, field), (const double *)row->old + field * row->old_field,
                                  (const double *)row->base + field * row->base_field, row->keep, row->gain};
    return update;
}

static inline dsplit_update_float dsplit_update_of_float(const dsplit_row *row, int field) {
    const dsplit_update_float update = {dsplit_result_float(row, field), (const float *)row->old + field * row->old_field,
                                        (const float *)row->base + field * row->base_field, (float)row->keep, (float)row->gain};
    return update;
}

/* Gives the derivative of cell k. Call it just once for each cell and field. */
static inline void dsplit_put(dsplit_update to, ptrdiff_t k, double slope) {
    to.result[k] = (to.old[k] - to.base[k]) * to.keep + to.base[k] + slope * to.gain;
}

static inline void dsplit_put_float(dsplit_update_float to, ptrdiff_t k, float slope) {
    to.result[k] = (to.old[k] - to.base[k]) * to.keep + to.base[k] + slope * to.gain;
}

/* The loop over a row. It tells the compiler that the results overlap nothing, so that it can vectorise the loop. */
#if defined(__clang__)
#define DSPLIT_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define DSPLIT_INDEPENDENT _Pragma("GCC ivdep")
#else
#define DSPLIT_INDEPENDENT
#endif
#define DSPLIT_EACH(k, row) DSPLIT_INDEPENDENT for (ptrdiff_t k = 0, dsplit_length_ = (row)->length; k < dsplit_length_; ++k)

/* Threads and ranks ----------------------------------------------------------------------------------------------------------- */

/* Starts threads for a grid: 1 at first, and 0 for one on each core. Kernels and boundary functions are called from all at once. */
int dsplit_set_threads(dsplit_run *run, int count);

/* Calls work(k, job) once for each k below count, on any threads and in any order, and waits for them. */
typedef void dsplit_work(int k, void *job);
typedef void dsplit_fork(int count, dsplit_work *work, void *job, void *user);
/* Uses so many threads of your own instead. They also share the sums of a function of the whole state. dsplit_openmp.h does this. */
int dsplit_set_team(dsplit_run *run, int count, dsplit_fork *fork, void *user);

/* dsplit_mpi.h makes the next two calls. Their callbacks come on the thread that called the library, and may fail by dsplit_refuse.
 *
 * From then on, each call that steps, plans, or uses a file is collective. It ends with the same status on every rank. */

/* Replaces each value with its DSPLIT_SUM or its DSPLIT_MAX over all ranks. A function of the whole state needs no more. */
typedef int dsplit_reduce(int64_t *values, int count, int kind, void *user);
/* Comes after all other calls, if dsplit_set_ranks has succeeded. It may be null. */
typedef void dsplit_release(void *user);
int dsplit_set_ranks(dsplit_run *run, int rank, int count, dsplit_reduce *reduce, dsplit_release *release, void *user);

/* Starts a message that `goes` to a rank, or else comes from it. Those between two ranks must arrive in order. */
typedef int dsplit_post(int goes, int rank, void *bytes, int count, int64_t *request, void *user);
/* Waits for one. After a failure it is to `cancel` that first. */
typedef int dsplit_wait(int64_t request, int cancel, void *user);
/* What a grid needs besides. Both get the user of dsplit_set_ranks. */
int dsplit_set_exchange(dsplit_run *run, dsplit_post *post, dsplit_wait *wait);

/* Says that the grid is this rank's block of a whole one, and has this start in it. The blocks must cover that once. A kernel's index,
 * the boundaries, boxes, sources and receivers are then those of the whole grid, and every rank gives all of them. */
int dsplit_set_block(dsplit_run *run, const size_t *start, const size_t *whole);

/* Operator splitting ---------------------------------------------------------------------------------------------------------- */

/* Once a run has parts, they take turns as its scheme says. That must then be a splitting, such as Strang2. */

/* A diffusive part refuses to go back in time. A proportional flow adds h times something that depends on neither t nor what it changes. */
enum { DSPLIT_DIFFUSIVE = 1, DSPLIT_PROPORTIONAL = 2 };
/* Makes a part of the scheme and the right-hand side as they are now. All grids must have the same shape, ghosts and layout.
 * It takes so many steps in each turn. Unless both tolerances are 0, it divides those further by their error. */
int dsplit_add_part(dsplit_run *run, int substeps, int flags, double relative, double absolute);
/* Takes x from t to t + h, by any means. x is as for dsplit_measure, and is not always your own array. */
typedef int dsplit_flow(double t, double h, void *const *x, void *user);
int dsplit_add_flow(dsplit_run *run, int flags, dsplit_flow *flow, void *user);
int dsplit_clear_parts(dsplit_run *run);

/* Choosing steps: the last of these four calls counts ------------------------------------------------------------------------ */

int dsplit_set_step(dsplit_run *run, double h);
int dsplit_set_cfl(dsplit_run *run, double courant_number);
int dsplit_set_tolerance(dsplit_run *run, double relative, double absolute);
/* For a function of the whole state, this holds no copy to go back to: a rejected step is run backwards. */
int dsplit_set_tolerance_in_place(dsplit_run *run, double relative, double absolute);

/* For steps that are not fixed. 0 leaves that one free. The limit counts the tries in one dsplit_advance. */
int dsplit_set_step_bounds(dsplit_run *run, double first, double least, double most);
int dsplit_set_step_limit(dsplit_run *run, uint64_t count);

/* Whether a fixed or CFL step keeps a copy of the state, to go back to if it fails. At first this is on for a function of the
 * whole state, and off for a grid. Events and dsplit_set_tolerance always keep one. */
int dsplit_set_backup(dsplit_run *run, int on);

/* The times at which f jumps, in increasing order. Steps land on them, and the stages on each side see that side's f. */
int dsplit_set_jumps(dsplit_run *run, const double *times, size_t count);

enum { DSPLIT_FALLING = -1, DSPLIT_EITHER = 0, DSPLIT_RISING = 1 };
/* It may change the state, and may set *stop to end the call. */
typedef int dsplit_action(double t, void *const *x, int *stop, void *user);
/* A step ends where g crosses 0, and the action is called. Without an action the run stops there. */
int dsplit_add_event(dsplit_run *run, int direction, dsplit_measure *g, dsplit_action *action, void *user);
int dsplit_clear_events(dsplit_run *run);

/* Running -------------------------------------------------------------------------------------------------------------------- */

/* Steps to `end` exactly, forwards or backwards, or until an event stops the run. Only with an event may it be infinite. */
int dsplit_advance(dsplit_run *run, double end);
int dsplit_set_time(dsplit_run *run, double t);
int dsplit_get_time(dsplit_run *run, double *t);
/* The event that stopped the last dsplit_advance, in the order in which they were added, or -1. */
int dsplit_get_event(dsplit_run *run, int *event);

enum { DSPLIT_STEPS, DSPLIT_REJECTED, DSPLIT_EVALUATIONS };
int dsplit_get_count(dsplit_run *run, int which, uint64_t *count);

/* The text that these two give lasts until either is called again, or the run is destroyed. */

/* How the run will cross memory, and how many states it will hold. */
int dsplit_get_plan(dsplit_run *run, const char **text);
/* The clock, the controller and the counts. With the state, they restart a run bit for bit, also in a later release. */
int dsplit_save(dsplit_run *run, const char **text);
/* Set the state first. */
int dsplit_restore(dsplit_run *run, const char *text);

/* Files. All ranks write to the same one ------------------------------------------------------------------------------------- */

/* The state, with all that the run remembers. Make the run as it was first made, and read the file last. A grid may then have
 * another layout, other ghosts and other ranks. Later releases read it too, and so does a Rust simulation of row kernels. */
int dsplit_write_checkpoint(dsplit_run *run, const char *path);
int dsplit_read_checkpoint(dsplit_run *run, const char *path);
/* The state for NumPy: the axes from the slowest to the fastest, and then the fields. A state that lies on no grid is a line. */
int dsplit_write_npy(dsplit_run *run, const char *path);
/* Adds the state to a series for ParaView, whose path ends in .pvd. The names of the fields have commas between them.
 * The width of a cell and the low corner have a number for each axis, or are null. */
int dsplit_write_vtk(dsplit_run *run, const char *path, const char *names, const double *spacing, const double *origin);

/* Gradients of a grid --------------------------------------------------------------------------------------------------------- */

/* Each kernel that steps the state needs a transpose. That reads the kernel's inputs, as far as its two reaches add up to, and
 * `weights`: what multiplies each result in a cell that may read this one. Its results are the derivatives of the sum of those
 * products with respect to this cell's `cells`, its coefficients, its `passed` or own fields, and last so many scalar parameters.
 * They start as 0. It also runs on ghost cells: leave the boundaries to the library. */
int dsplit_set_transpose(dsplit_run *run, int role, int parameters, dsplit_kernel *transpose, void *user);
/* Holds the results for `cells` and `passed` against differences, over one fixed step from the present state. */
int dsplit_check_transposes(dsplit_run *run);

/* Sets the value of a loss, and its derivative in slope, which starts as 0. Both arrays are as for dsplit_measure.
 * Each rank gives the share of its own cells. The three kinds of loss add up, and a null function takes one away. */
typedef int dsplit_loss(double t, const void *const *x, void *const *slope, double *value, void *user);
/* That of the last state. */
int dsplit_set_loss(dsplit_run *run, dsplit_loss *loss, void *user);
/* That of the states at some times, in increasing order. Steps land on them. */
int dsplit_set_loss_at(dsplit_run *run, const double *times, size_t count, dsplit_loss *loss, void *user);
/* That of the receivers, which have `width` numbers at each of so many times. Every rank is shown all, and gives the whole loss. */
typedef int dsplit_trace_loss(size_t count, const double *times, size_t width, const double *cells, double *slopes, double *value, void *user);
int dsplit_set_loss_of_trace(dsplit_run *run, dsplit_trace_loss *loss, void *user);

/* Gives the loss of a run from now to `end`, and finds its exact gradient with so many snapshots. The run is left as it was. */
int dsplit_gradient(dsplit_run *run, double end, size_t snapshots, double *loss);

/* What a run has recorded or found -------------------------------------------------------------------------------------------- */

enum {
    DSPLIT_TRACE_TIMES,
    DSPLIT_TRACE_CELLS,     /* For each time, each field of each receiver. */
    DSPLIT_TRACE_TOTALS,    /* For each time, each total. */
    DSPLIT_BY_STATE,        /* The gradient with respect to the first state, laid out as one array of it is. */
    DSPLIT_BY_EXTRAS,
    DSPLIT_BY_COEFFICIENTS, /* Laid out as they are. */
    DSPLIT_BY_PARAMETERS,
    DSPLIT_STAGE_TIMES,     /* Those at which the gradient's sources were asked. */
    DSPLIT_BY_SOURCES       /* For each source, for each of those times, each field. */
};
int dsplit_get_length(dsplit_run *run, int which, size_t *n);
/* n must be that length. */
int dsplit_get_array(dsplit_run *run, int which, double *values, size_t n);
int dsplit_get_array_float(dsplit_run *run, int which, float *values, size_t n);

#ifdef __cplusplus
}
#endif

#endif
