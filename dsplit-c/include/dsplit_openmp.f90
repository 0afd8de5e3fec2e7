! dsplit on the threads of your own OpenMP team, with their binding and their THREADPRIVATE data. Compile this file with OpenMP.
module dsplit_openmp
  use, intrinsic :: iso_c_binding
  use omp_lib
  use dsplit, only: dsplit_run, dsplit_handle
  implicit none
  private
  public :: dsplit_use_openmp

  abstract interface
    recursive subroutine c_work(k, job) bind(c)
      import
      integer(c_int), value :: k
      type(c_ptr), value :: job
    end subroutine
  end interface

  interface
    integer(c_int) function c_set_team(run, count, fork, user) bind(c, name='dsplit_set_team')
      import
      type(c_ptr), value :: run, user
      integer(c_int), value :: count
      type(c_funptr), value :: fork
    end function
  end interface

contains

  ! Call this and the run's other calls outside any parallel region, or else on one thread of it, as in SINGLE.
  integer function dsplit_use_openmp(run) result(status)
    type(dsplit_run), intent(in) :: run
    integer(c_int) :: count

    count = int(omp_get_max_threads(), c_int)
    if (omp_in_parallel()) count = int(omp_get_num_threads(), c_int)
    status = c_set_team(dsplit_handle(run), count, c_funloc(fork), c_null_ptr)
  end function

  recursive subroutine fork(count, given, job, user) bind(c, name='')
    integer(c_int), value :: count
    type(c_funptr), value :: given
    type(c_ptr), value :: job, user
    procedure(c_work), pointer :: work
    integer(c_int) :: k

    call c_f_procpointer(given, work)
    if (omp_in_parallel()) then
      ! A nested team would have one thread, while those of this one wait at a barrier.
      !$omp taskloop grainsize(1)
      do k = 0, count - 1_c_int
        call work(k, job)
      end do
    else
      !$omp parallel do schedule(static, 1)
      do k = 0, count - 1_c_int
        call work(k, job)
      end do
    end if
  end subroutine
end module
