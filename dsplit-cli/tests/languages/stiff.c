/* x' = -1000 (x - cos t) and y' = x, from (2, 0) to t = 1. It prints y after one call, and after ten. */
#include "S.h"
#include <assert.h>
#include <math.h>
#include <stdio.h>

static void f(double t, double alpha, const double *x, double beta, double *y, size_t n, void *user) {
    const double slope[] = {t < *(double *)user ? -1000 * (x[0] - cos(t)) : (double)NAN, x[0]};
    for (size_t i = 0; i < n; ++i) y[i] = (beta == 0 ? 0 : beta * y[i]) + alpha * slope[i];
}

int main(void) {
    for (int calls = 1; calls <= 10; calls += 9) {
        double t = 0, x[] = {2, 0}, scratch[2], ruin = 2;
        S_control control = {1e-8, 1e-8, 0.1, 0, 0, 0}, bad = {0, 0, 0, 0, 0, 0};
        assert(S_adapt(f, &ruin, 2, &t, 1, &bad, x, scratch) == 1 && t == 0 && x[0] == 2);
        for (int k = 1; k <= calls; ++k) assert(S_adapt(f, &ruin, 2, &t, (double)k / calls, &control, x, scratch) == 0);
        assert(t == 1 && control.steps > control.rejected);
        printf("%.17g\n", x[1]);
        assert(S_adapt(f, &ruin, 2, &t, 3, &control, x, scratch) >= 2 && t < 2.01);
    }
    return 0;
}
