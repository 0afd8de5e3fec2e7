/* dsplit on MPI ranks. Your own compiler builds this, so one library serves any MPI. */
#ifndef DSPLIT_MPI_H
#define DSPLIT_MPI_H

#include <dsplit.h>
#include <mpi.h>
#include <string.h>

/* A request is kept in 64 bits. */
typedef char dsplit_mpi_request_fits[sizeof(MPI_Request) <= sizeof(int64_t) ? 1 : -1];

/* The callbacks' user is the communicator's handle for Fortran, which is an integer. */
static inline MPI_Comm dsplit_mpi_among(void *user) { return MPI_Comm_f2c((MPI_Fint)(intptr_t)user); }

static inline int dsplit_mpi_status(int code) {
    char text[MPI_MAX_ERROR_STRING];
    int length;
    if (code == MPI_SUCCESS) return DSPLIT_OK;
    return dsplit_refuse(MPI_Error_string(code, text, &length) == MPI_SUCCESS ? text : "MPI has failed");
}

/* Refuses a thread that must not call MPI. */
static inline int dsplit_mpi_check(void) {
    int started, ended, level, is_main;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended) return dsplit_refuse("MPI is not running");
    MPI_Query_thread(&level);
    MPI_Is_thread_main(&is_main);
    if (is_main || level >= MPI_THREAD_SERIALIZED) return DSPLIT_OK;
    return dsplit_refuse("only the main thread may call MPI: call dsplit there, or start MPI with MPI_THREAD_SERIALIZED");
}

/* Every collective call begins with one of these. */
static inline int dsplit_mpi_reduce(int64_t *values, int count, int kind, void *user) {
    if (dsplit_mpi_check() != DSPLIT_OK) return DSPLIT_BAD_ARGUMENT;
    return dsplit_mpi_status(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, kind == DSPLIT_SUM ? MPI_SUM : MPI_MAX, dsplit_mpi_among(user)));
}

static inline int dsplit_mpi_post(int goes, int rank, void *bytes, int count, int64_t *request, void *user) {
    MPI_Request own = MPI_REQUEST_NULL;
    const int code = goes ? MPI_Isend(bytes, count, MPI_BYTE, rank, 0, dsplit_mpi_among(user), &own)
                          : MPI_Irecv(bytes, count, MPI_BYTE, rank, 0, dsplit_mpi_among(user), &own);
    memcpy(request, &own, sizeof own);
    return dsplit_mpi_status(code);
}

static inline int dsplit_mpi_wait(int64_t request, int cancel, void *user) {
    MPI_Request own;
    (void)user;
    memcpy(&own, &request, sizeof own);
    if (cancel) MPI_Cancel(&own);
    return dsplit_mpi_status(MPI_Wait(&own, MPI_STATUS_IGNORE));
}

static inline void dsplit_mpi_release(void *user) {
    int ended;
    MPI_Finalized(&ended);
    if (!ended) {
        MPI_Comm own = dsplit_mpi_among(user);
        MPI_Comm_free(&own);
    }
}

/* Spreads a run over the ranks of a communicator. It takes a duplicate, so that no message meets one of yours. It is collective. */
static inline int dsplit_set_communicator(dsplit_run *run, MPI_Comm communicator) {
    MPI_Comm own;
    int rank, count, status = dsplit_mpi_check();
    if (status == DSPLIT_OK && communicator == MPI_COMM_NULL) status = dsplit_refuse("the communicator is MPI_COMM_NULL");
    if (status == DSPLIT_OK) status = dsplit_mpi_status(MPI_Comm_dup(communicator, &own));
    if (status != DSPLIT_OK) return status;
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &count);
    status = dsplit_set_ranks(run, rank, count, dsplit_mpi_reduce, dsplit_mpi_release, (void *)(intptr_t)MPI_Comm_c2f(own));
    if (status == DSPLIT_OK) return dsplit_set_exchange(run, dsplit_mpi_post, dsplit_mpi_wait);
    MPI_Comm_free(&own);
    return status;
}

#endif
