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
    DSPLIT_INTERNAL         /* A fault in dsplit. */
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

/* A number that depends on the state. x[0] is laid out as your array is; with dsplit_set_field, x[k] is field k. */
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
/* 1 at first, and 0 for one on each core. With several, kernels and boundary functions are called from all at once. */
int dsplit_set_threads(dsplit_run *run, int count);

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

/* The loop over a row. It tells the compiler that the results overlap nothing, so that it can vectorise the loop. */
#if defined(__clang__)
#define DSPLIT_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define DSPLIT_INDEPENDENT _Pragma("GCC ivdep")
#else
#define DSPLIT_INDEPENDENT
#endif
#define DSPLIT_EACH(k, row) DSPLIT_INDEPENDENT for (ptrdiff_t k = 0, dsplit_length_ = (row)->length; k < dsplit_length_; ++k)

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

/* Steps to `end` exactly, forwards or backwards, or until an event stops the run. */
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

#ifdef __cplusplus
}
#endif

#endif
