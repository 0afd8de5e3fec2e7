/* The time loop, on problems with exact solutions. Its arguments are pairs of a scheme's name and its file. */
#include "check.h"

/* It fails once the calls that `user` counts down are used up. */
static int spring(double t, const double *x, double *dx, size_t n, void *user) {
    (void)t, (void)n;
    dx[0] = x[1], dx[1] = -x[0];
    return user && --*(int *)user == 0 ? 7 : 0;
}

static int stiff(double t, double alpha, const double *x, double beta, double *y, size_t n, void *user) {
    const double k[] = {-1000 * (x[0] - cos(t)), x[0]};
    (void)user;
    for (size_t i = 0; i < n; ++i) y[i] = (beta == 0 ? 0 : beta * y[i]) + alpha * k[i];
    return 0;
}

static dsplit_run *start(const char *scheme, dsplit_derivative *f, void *user, double x[2]) {
    dsplit_run *run;
    OK(dsplit_create(&run, scheme));
    OK(dsplit_set_state(run, x, 2));
    OK(dsplit_set_derivative(run, f, user));
    return run;
}

static void fixed_steps_have_their_order(void) {
    double error[2];
    for (int k = 0; k < 2; ++k) {
        double x[] = {1, 0};
        dsplit_run *run = start("carpenter-kennedy-4", spring, NULL, x);
        OK(dsplit_set_step(run, k ? 0.0625 : 0.125));
        OK(dsplit_advance(run, 4));
        CHECK(time_of(run) == 4 && count_of(run, DSPLIT_STEPS) == (k ? 64 : 32) && count_of(run, DSPLIT_EVALUATIONS) == (k ? 320 : 160));
        error[k] = hypot(x[0] - cos(4), x[1] + sin(4));
        OK(dsplit_advance(run, 0));
        CHECK(fabs(x[0] - 1) < 1e-5);
        OK(dsplit_destroy(run));
    }
    CHECK(fabs(log2(error[0] / error[1]) - 4) < 0.1);
}

static void error_control_survives_a_wild_first_step(void) {
    const char *schemes[] = {"Dsplit4E11Pair", "BlanesMoan4"};
    for (int k = 0; k < 4; ++k) {
        double x[] = {2, 0};
        dsplit_run *run;
        OK(dsplit_create(&run, schemes[k / 2]));
        OK(dsplit_set_function(run, stiff, NULL));
        OK(dsplit_set_state(run, x, 2));
        OK((k % 2 ? dsplit_set_tolerance_in_place : dsplit_set_tolerance)(run, 1e-8, 1e-8));
        OK(dsplit_set_step_bounds(run, 0.1, 0, 0));
        OK(dsplit_advance(run, 1));
        /* y(1), from the closed form of x. */
        CHECK(fabs(x[1] - (1e6 * sin(1) + 1e3 * (1 - cos(1)) + (2e6 + 2 - 1e6) / 1e3) / (1e6 + 1)) < 1e-7);
        OK(dsplit_destroy(run));
    }
}

/* What the macro compiled and what was proved at run time must agree to the bit, or be refused alike. */
static void a_file_is_its_scheme(const char *name, const char *file) {
    for (int pace = 0; pace < 4; ++pace) {
        double x[2][2] = {{1, 0}, {1, 0}};
        int status[2];
        for (int k = 0; k < 2; ++k) {
            dsplit_run *run = start(k ? file : name, spring, NULL, x[k]);
            OK(pace < 2 ? dsplit_set_step(run, 0.125) : (pace == 2 ? dsplit_set_tolerance : dsplit_set_tolerance_in_place)(run, 1e-5, 1e-5));
            OK(dsplit_set_backup(run, pace == 1));
            status[k] = dsplit_advance(run, 1);
            OK(dsplit_destroy(run));
        }
        CHECK(status[0] == status[1] && memcmp(x[0], x[1], sizeof x[0]) == 0);
        CHECK(status[0] == DSPLIT_OK ? fabs(x[0][0] - cos(1)) < 0.1 : status[0] == DSPLIT_BAD_SCHEME && (pace > 1 || strstr(name, "Complex")));
    }
}

static int heater(double t, const float *x, float *dx, size_t n, void *user) {
    (void)x, (void)n, (void)user;
    dx[0] = t >= 1e6 + 1 && t < 1e6 + 2.53125 ? 2 : 0;
    return 0;
}

static void floats_keep_a_double_clock_and_land_on_jumps(void) {
    float x = 0;
    dsplit_run *run;
    OK(dsplit_create(&run, "Tsitouras5"));
    OK(dsplit_set_state_float(run, &x, 1));
    OK(dsplit_set_derivative_float(run, heater, NULL));
    OK(dsplit_set_time(run, 1e6));
    OK(dsplit_set_jumps(run, (double[]){1e6 + 1, 1e6 + 2.53125}, 2));
    OK(dsplit_set_tolerance(run, 1e-5, 1e-5));
    OK(dsplit_advance(run, 1e6 + 10));
    CHECK(fabsf(x - 3.0625f) < 1e-5f);
    OK(dsplit_destroy(run));
}

static int first(double t, const void *const *x, double *value, void *user) {
    (void)t, (void)user;
    *value = ((const double *)x[0])[0];
    return 0;
}

static int bounce(double t, void *const *x, int *stop, void *user) {
    (void)t;
    ((double *)x[0])[1] *= -1;
    *stop = ++*(int *)user == 3;
    return 0;
}

static int broken(double t, const void *const *x, double *value, void *user) {
    (void)x, (void)user;
    *value = 2;
    return t > 100.5 ? 5 : 0;
}

static void events_act_and_stop(void) {
    double x[] = {1, 0};
    int bounces = 0, event;
    const double pi = acos(-1);
    dsplit_run *run = start("BlanesMoan4", spring, NULL, x);
    OK(dsplit_set_tolerance(run, 1e-10, 1e-10));
    OK(dsplit_add_event(run, DSPLIT_EITHER, broken, NULL, NULL));
    OK(dsplit_add_event(run, DSPLIT_FALLING, first, bounce, &bounces));
    OK(dsplit_advance(run, 50));
    OK(dsplit_get_event(run, &event));
    CHECK(event == 1 && bounces == 3 && fabs(time_of(run) - 2.5 * pi) < 1e-8);
    FAILS(dsplit_advance(run, 200), DSPLIT_CALLBACK_FAILED, "an event's function returned 5");
    CHECK(fabs(x[0] - fabs(cos(time_of(run)))) < 1e-6);
    OK(dsplit_clear_events(run));
    OK(dsplit_advance(run, 200));
    OK(dsplit_get_event(run, &event));
    CHECK(event == -1);
    OK(dsplit_destroy(run));
}

static void a_courant_number_sets_the_step(void) {
    double x[] = {1, 0};
    dsplit_run *run = start("ShuOsher3", spring, NULL, x);
    OK(dsplit_set_cfl(run, 0.125));
    FAILS(dsplit_advance(run, 2), DSPLIT_BAD_ARGUMENT, "dsplit_set_speed");
    OK(dsplit_set_speed(run, broken, NULL));
    OK(dsplit_advance(run, 2));
    CHECK(count_of(run, DSPLIT_STEPS) == 32 && fabs(x[0] - cos(2)) < 1e-4);
    FAILS(dsplit_advance(run, 200), DSPLIT_CALLBACK_FAILED, "the wave speed returned 5");
    CHECK(fabs(x[0] - cos(time_of(run))) < 1e-2);
    OK(dsplit_destroy(run));
}

static void a_saved_run_goes_on_bit_for_bit(void) {
    double x[] = {1, 0}, y[2];
    const char *saved;
    dsplit_run *run = start("Tsitouras5", spring, NULL, x), *other = start("Tsitouras5", spring, NULL, y);
    OK(dsplit_set_tolerance(run, 1e-7, 1e-7));
    OK(dsplit_set_tolerance(other, 1e-7, 1e-7));
    OK(dsplit_advance(run, 2.1));
    OK(dsplit_save(run, &saved));
    memcpy(y, x, sizeof x);
    FAILS(dsplit_restore(other, "{}"), DSPLIT_BAD_ARGUMENT, "not what dsplit_save gave");
    OK(dsplit_restore(other, saved));
    OK(dsplit_advance(run, 5));
    OK(dsplit_advance(other, 5));
    CHECK(memcmp(x, y, sizeof x) == 0 && count_of(run, DSPLIT_STEPS) == count_of(other, DSPLIT_STEPS));
    /* This scheme reuses its last slope, which must not outlast a change of the state. */
    x[0] = 0, x[1] = 3;
    OK(dsplit_advance(run, 6));
    CHECK(fabs(x[0] - 3 * sin(1)) < 1e-6);
    OK(dsplit_destroy(run));
    OK(dsplit_destroy(other));
}

static void a_failed_callback_loses_nothing(void) {
    for (int pace = 0; pace < 4; ++pace) {
        for (int failing = 1; failing < 60; ++failing) {
            double x[] = {1, 0};
            int left = failing, status;
            dsplit_run *run = start("BlanesMoan4", spring, &left, x);
            OK(pace < 2 ? dsplit_set_step(run, 0.125) : (pace == 2 ? dsplit_set_tolerance : dsplit_set_tolerance_in_place)(run, 1e-9, 1e-9));
            if (pace == 1) OK(dsplit_set_backup(run, 0));
            status = dsplit_advance(run, 3);
            CHECK(strstr(dsplit_message(), "the right-hand side returned 7"));
            if (status == DSPLIT_STATE_LOST && pace % 2) {
                /* Only the ways that hold no copy may lose it, and they must say so. */
                FAILS(dsplit_advance(run, 3), DSPLIT_STATE_LOST, "");
                x[0] = cos(time_of(run)), x[1] = -sin(time_of(run));
                OK(dsplit_set_state(run, x, 2));
            } else {
                CHECK(status == DSPLIT_CALLBACK_FAILED);
            }
            OK(dsplit_advance(run, 3));
            CHECK(fabs(x[0] - cos(3)) < 1e-7);
            OK(dsplit_destroy(run));
        }
    }
}

static int meddle(double t, const double *x, double *dx, size_t n, void *user) {
    dsplit_run *run = *(dsplit_run **)user;
    FAILS(dsplit_advance(run, 9), DSPLIT_BUSY, "another call");
    FAILS(dsplit_destroy(run), DSPLIT_BUSY, "another call");
    return spring(t, x, dx, n, NULL);
}

static void mistakes_are_named(void) {
    double x[] = {1, 0};
    float narrow[2];
    dsplit_run *run;
    FAILS(dsplit_create(NULL, "Rk4"), DSPLIT_BAD_ARGUMENT, "null");
    FAILS(dsplit_create(&run, NULL), DSPLIT_BAD_ARGUMENT, "null");
    FAILS(dsplit_create(&run, "Tsitoras5"), DSPLIT_BAD_SCHEME, "Tsitouras5");
    FAILS(dsplit_create(&run, "missing.json"), DSPLIT_BAD_SCHEME, "cannot read missing.json");
    FAILS(dsplit_create(&run, __FILE__), DSPLIT_BAD_SCHEME, "broken JSON");
    CHECK(run == NULL);
    OK(dsplit_destroy(run));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "null");
    OK(dsplit_create(&run, "Rk4"));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "dsplit_set_step");
    OK(dsplit_set_tolerance(run, 1e-6, 0));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "dsplit_set_state");
    OK(dsplit_set_state_float(run, narrow, 2));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "dsplit_set_function");
    OK(dsplit_set_derivative(run, meddle, &run));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_ARGUMENT, "the state is of float");
    OK(dsplit_set_state(run, x, 2));
    FAILS(dsplit_advance(run, 1), DSPLIT_BAD_SCHEME, "no error estimate");
    OK(dsplit_set_step(run, 0.01));
    FAILS(dsplit_set_step(run, NAN), DSPLIT_BAD_ARGUMENT, "NaN");
    FAILS(dsplit_set_tolerance(run, -1, 0), DSPLIT_BAD_ARGUMENT, "tolerances");
    FAILS(dsplit_set_state(run, NULL, 2), DSPLIT_BAD_ARGUMENT, "null");
    FAILS(dsplit_set_state(run, x, (size_t)-1), DSPLIT_BAD_ARGUMENT, "cannot have");
    FAILS(dsplit_set_derivative(run, NULL, NULL), DSPLIT_BAD_ARGUMENT, "null");
    FAILS(dsplit_set_jumps(run, x, 2), DSPLIT_BAD_ARGUMENT, "increasing");
    FAILS(dsplit_set_scheme(run, "Rk"), DSPLIT_BAD_SCHEME, "nearest");
    FAILS(dsplit_get_time(run, NULL), DSPLIT_BAD_ARGUMENT, "null");
    FAILS(dsplit_set_ghosts(run, 0, 1, 1), DSPLIT_BAD_ARGUMENT, "dsplit_set_grid");
    FAILS(dsplit_advance(run, NAN), DSPLIT_BAD_ARGUMENT, "time");
    OK(dsplit_advance(run, 1));
    CHECK(fabs(x[0] - cos(1)) < 1e-9);
    OK(dsplit_set_scheme(run, "Tsitouras5"));
    OK(dsplit_set_tolerance(run, 1e-9, 1e-9));
    OK(dsplit_set_step_limit(run, 3));
    CHECK(dsplit_advance(run, 100) == DSPLIT_STEP_FAILED && fabs(x[0] - cos(time_of(run))) < 1e-8);
    OK(dsplit_destroy(run));
}

int main(int count, char **arguments) {
    CHECK(count > 2);
    for (int k = 1; k + 1 < count; k += 2) a_file_is_its_scheme(arguments[k], arguments[k + 1]);
    fixed_steps_have_their_order();
    error_control_survives_a_wild_first_step();
    floats_keep_a_double_clock_and_land_on_jumps();
    events_act_and_stop();
    a_courant_number_sets_the_step();
    a_saved_run_goes_on_bit_for_bit();
    a_failed_callback_loses_nothing();
    mistakes_are_named();
    puts("the time loop: ok");
}
