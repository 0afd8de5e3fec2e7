// The C++ contestants: peers CASE odeint|fused STEPS END.
// Prints the median seconds of a step, the peak resident bytes, and samples of the result.
#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <sys/resource.h>
#include <vector>

using State = std::vector<double>;
using Size = std::ptrdiff_t;

// A problem is `apply(x, out)`, which calls `out(i, f_i)` from loops that vectorise.
template <int R, class Kernel> struct Line {
    Size cells;
    Kernel kernel;
    template <class Out> void apply(const double *x, Out out) const {
        const Size n = cells;
#pragma GCC ivdep
        for (Size i = R; i < n - R; ++i) out(i, kernel(x + i));
        for (Size edge = -R; edge < R; ++edge) {
            double window[2 * R + 1];
            for (Size k = -R; k <= R; ++k) window[k + R] = x[(edge + k + n) % n];
            out((edge + n) % n, kernel(window + R));
        }
    }
};

template <int R, class Kernel> Line<R, Kernel> line(Kernel kernel) { return {Size(1) << 25, kernel}; }

template <class Step> void report(const double *x, Size cells, int steps, Step step) {
    std::vector<double> times;
    for (int k = 0; k < steps; ++k) {
        auto start = std::chrono::steady_clock::now();
        step();
        times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(times.begin(), times.end());
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%.9g %ld", times[times.size() / 2], usage.ru_maxrss * 1024);
    for (Size k = 0; k <= 1000; ++k) std::printf(" %.17g", x[(cells - 1) * k / 1000]);
    std::puts("");
}

template <class Problem> void contest(Problem problem, bool fused, int steps, double h) {
    const Size n = problem.cells;
    State x(n);
    for (Size i = 0; i < n; ++i) x[i] = 0.5 + 0.1 * std::sin(2 * M_PI * double((i + i / 4096) % 32) / 32);
    if (!fused) {
        boost::numeric::odeint::runge_kutta4<State> rk4;
        auto system = [&](const State &x, State &dx, double) {
            double *__restrict d = dx.data();
            problem.apply(x.data(), [d](Size i, double f) { d[i] = f; });
        };
        return report(x.data(), n, steps, [&] { rk4.do_step(system, x, 0.0, h); });
    }
    // Blanes and Moan's S6 on two registers, with the copy and the average fused into the flows.
    const double a1 = 0.07920369643119565, a2 = 0.353172906049774, a3 = -0.04206508035771952;
    const double b1 = 0.209515106613362, b2 = -0.143851773179818, b3 = 0.5 - (b1 + b2);
    const double inner[] = {b1, a2, b2, a3, b3, 1 - 2 * (a1 + a2 + a3), b3, a3, b2, a2, b1};
    State second(n);
    double *u = x.data(), *v = second.data();
    report(x.data(), n, steps, [&] {
        problem.apply(u, [u, v, w = h * a1](Size i, double f) { v[i] = u[i] + w * f; });
        for (int k = 0; k < 11; ++k)
            problem.apply(k % 2 ? u : v, [d = k % 2 ? v : u, w = h * inner[k]](Size i, double f) { d[i] += w * f; });
        problem.apply(u, [u, v, w = h * a1](Size i, double f) { v[i] = 0.5 * (u[i] + v[i] + w * f); });
        std::swap(u, v); // The step count is even, so the result ends in `x`.
    });
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const std::string name = argv[1];
    const int steps = std::stoi(argv[3]);
    const double h = std::stod(argv[4]) / steps;
    auto run = [&](auto problem) { contest(problem, argv[2] == std::string("fused"), steps, h); };
    if (name == "advection")
        run(line<1>([](const double *w) { return 0.5 * (w[-1] - w[1]); }));
    else if (name == "burgers")
        run(line<2>([](const double *w) {
            return w[0] * ((2.0 / 3) * (w[-1] - w[1]) - (1.0 / 12) * (w[-2] - w[2])) + 0.05 * (w[-1] + w[1] - 2 * w[0]);
        }));
    else if (name == "reaction")
        run(line<0>([](const double *w) { return w[0] * (1 - w[0] * w[0]); }));
    else
        return 2;
}
