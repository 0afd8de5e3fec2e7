/* Assertions that say where they failed. */
#include <dsplit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(claim) \
    do { \
        if (!(claim)) { \
            fprintf(stderr, "%s:%d: %s (the last message: %s)\n", __FILE__, __LINE__, #claim, dsplit_message()); \
            exit(1); \
        } \
    } while (0)
#define OK(call) CHECK((call) == DSPLIT_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(dsplit_message(), words))

static inline double time_of(dsplit_run *run) {
    double t;
    OK(dsplit_get_time(run, &t));
    return t;
}

static inline uint64_t count_of(dsplit_run *run, int which) {
    uint64_t count;
    OK(dsplit_get_count(run, which, &count));
    return count;
}
