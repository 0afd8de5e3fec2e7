/* dsplit on the threads of your own OpenMP team, with their binding and their threadprivate data. */
#ifndef DSPLIT_OPENMP_H
#define DSPLIT_OPENMP_H

#include <dsplit.h>
#include <omp.h>

static inline void dsplit_openmp_fork(int count, dsplit_work *work, void *job, void *user) {
    (void)user;
    if (omp_in_parallel()) {
        /* A nested team would have one thread, while those of this one wait at a barrier. */
#pragma omp taskloop grainsize(1)
        for (int k = 0; k < count; ++k) work(k, job);
    } else {
#pragma omp parallel for schedule(static, 1)
        for (int k = 0; k < count; ++k) work(k, job);
    }
}

/* Call this and the run's other calls outside any parallel region, or else on one thread of it, as in `single`. */
static inline int dsplit_use_openmp(dsplit_run *run) {
    return dsplit_set_team(run, omp_in_parallel() ? omp_get_num_threads() : omp_get_max_threads(), dsplit_openmp_fork, NULL);
}

#endif
