// The periodic heat equation under SUNDIALS' Runge-Kutta-Chebyshev method: stabilised ROWS COLUMNS STEP.
#include "report.hpp"
#include <arkode/arkode_lsrkstep.h>
#include <cmath>
#include <cstdlib>
#include <nvector/nvector_serial.h>

static Size rows, columns;

static int heat(double, N_Vector state, N_Vector slope, void *) {
    const double *x = N_VGetArrayPointer(state);
    for (Size i = 0; i < rows; ++i) {
        const double *here = x + i * columns, *up = x + (i + rows - 1) % rows * columns, *down = x + (i + 1) % rows * columns;
        double *__restrict out = N_VGetArrayPointer(slope) + i * columns;
        auto cell = [=](Size left, Size j, Size right) { return here[left] + here[right] + up[j] + down[j] - 4.0 * here[j]; };
        out[0] = cell(columns - 1, 0, 1);
        for (Size j = 1; j < columns - 1; ++j) out[j] = cell(j - 1, j, j + 1);
        out[columns - 1] = cell(columns - 2, columns - 1, 0);
    }
    return 0;
}

static int radius(double, N_Vector, N_Vector, double *real, double *imaginary, void *, N_Vector, N_Vector, N_Vector) {
    *real = -8.0;
    *imaginary = 0.0;
    return 0;
}

static void check(int status) {
    if (status < 0) std::exit(1);
}

int main(int, char **arguments) {
    rows = std::atol(arguments[1]), columns = std::atol(arguments[2]);
    SUNContext context;
    check(SUNContext_Create(SUN_COMM_NULL, &context));
    N_Vector state = N_VNew_Serial(rows * columns, context);
    check(N_VEnableFusedOps_Serial(state, SUNTRUE));
    double *x = N_VGetArrayPointer(state), t = 0.0;
    for (Size i = 0; i < rows * columns; ++i) x[i] = std::sin(0.01 * i);

    void *run = LSRKStepCreateSTS(heat, t, state, context);
    check(LSRKStepSetSTSMethod(run, ARKODE_LSRK_RKC_2));
    check(LSRKStepSetDomEigFn(run, radius));
    check(LSRKStepSetDomEigSafetyFactor(run, 1.0));
    check(ARKodeSetInterpolantType(run, ARK_INTERP_NONE));
    check(ARKodeSetFixedStep(run, std::atof(arguments[3])));
    report(x, rows * columns, 1, 3, [&] { check(ARKodeEvolve(run, 1e9, state, &t, ARK_ONE_STEP)); });
}
