! dsplit on MPI ranks. Your own compiler builds this file, so one library serves any MPI.
module dsplit_mpi
  use, intrinsic :: iso_c_binding
  use mpi_f08
  use dsplit, only: dsplit_run, dsplit_handle, dsplit_ok, dsplit_sum
  implicit none
  private
  public :: dsplit_set_communicator

  ! Spreads a run over the ranks of a communicator, which is that of the module mpi_f08 or of mpi. It takes a duplicate, so that
  ! no message meets one of yours. It is collective.
  interface dsplit_set_communicator
    module procedure set_communicator, set_communicator_by_handle
  end interface

  interface
    integer(c_int) function c_set_ranks(run, rank, count, reduce, release, user) bind(c, name='dsplit_set_ranks')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: rank, count
      type(c_funptr), value :: reduce, release
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_exchange(run, post, wait) bind(c, name='dsplit_set_exchange')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: post, wait
    end function
    integer(c_int) function c_refuse(message) bind(c, name='dsplit_refuse')
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
  end interface

contains

  integer function set_communicator(run, communicator) result(status)
    type(dsplit_run), intent(in) :: run
    type(MPI_Comm), intent(in) :: communicator
    type(MPI_Comm) :: own
    integer :: code, rank, count

    status = check()
    if (status == dsplit_ok .and. communicator == MPI_COMM_NULL) then
      status = c_refuse('the communicator is MPI_COMM_NULL' // c_null_char)
    end if
    if (status /= dsplit_ok) return
    call MPI_Comm_dup(communicator, own, code)
    status = status_of(code)
    if (status /= dsplit_ok) return
    call MPI_Comm_rank(own, rank)
    call MPI_Comm_size(own, count)
    status = c_set_ranks(dsplit_handle(run), int(rank, c_int), int(count, c_int), c_funloc(reduce), c_funloc(release), &
                         transfer(int(own%MPI_VAL, c_intptr_t), c_null_ptr))
    if (status /= dsplit_ok) call MPI_Comm_free(own)
    if (status == dsplit_ok) status = c_set_exchange(dsplit_handle(run), c_funloc(post), c_funloc(wait))
  end function

  integer function set_communicator_by_handle(run, communicator) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: communicator

    status = set_communicator(run, MPI_Comm(communicator))
  end function

  ! The callbacks' user is the communicator's handle.
  type(MPI_Comm) function among(user)
    type(c_ptr), intent(in) :: user

    among%MPI_VAL = int(transfer(user, 0_c_intptr_t))
  end function

  integer(c_int) function status_of(code) result(status)
    integer, intent(in) :: code
    character(MPI_MAX_ERROR_STRING) :: text
    integer :: length

    status = dsplit_ok
    if (code == MPI_SUCCESS) return
    call MPI_Error_string(code, text, length)
    status = c_refuse(text(:length) // c_null_char)
  end function

  ! Refuses a thread that must not call MPI.
  integer(c_int) function check() result(status)
    logical :: started, ended, is_main
    integer :: level

    status = dsplit_ok
    call MPI_Initialized(started)
    call MPI_Finalized(ended)
    if (ended .or. .not. started) status = c_refuse('MPI is not running' // c_null_char)
    if (status /= dsplit_ok) return
    call MPI_Query_thread(level)
    call MPI_Is_thread_main(is_main)
    if (is_main .or. level >= MPI_THREAD_SERIALIZED) return
    status = c_refuse('only the main thread may call MPI: call dsplit there, or start MPI with MPI_THREAD_SERIALIZED' &
                      // c_null_char)
  end function

  ! Every collective call begins with one of these.
  integer(c_int) function reduce(values, count, kind, user) result(status) bind(c, name='')
    integer(c_int), value :: count, kind
    integer(c_int64_t), intent(inout) :: values(count)
    type(c_ptr), value :: user
    integer :: code

    status = check()
    if (status /= dsplit_ok) return
    call MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INTEGER8, merge(MPI_SUM, MPI_MAX, kind == dsplit_sum), among(user), code)
    status = status_of(code)
  end function

  integer(c_int) function post(goes, rank, bytes, count, request, user) result(status) bind(c, name='')
    integer(c_int), value :: goes, rank, count
    integer(c_int8_t), intent(inout), asynchronous :: bytes(count)
    integer(c_int64_t), intent(out) :: request
    type(c_ptr), value :: user
    type(MPI_Request) :: own
    integer :: code

    own = MPI_REQUEST_NULL
    if (goes /= 0) call MPI_Isend(bytes, count, MPI_BYTE, rank, 0, among(user), own, code)
    if (goes == 0) call MPI_Irecv(bytes, count, MPI_BYTE, rank, 0, among(user), own, code)
    request = own%MPI_VAL
    status = status_of(code)
  end function

  integer(c_int) function wait(request, cancel, user) result(status) bind(c, name='')
    integer(c_int64_t), value :: request
    integer(c_int), value :: cancel
    type(c_ptr), value :: user
    type(MPI_Request) :: own
    integer :: code

    own%MPI_VAL = int(request)
    if (cancel /= 0) call MPI_Cancel(own, code)
    call MPI_Wait(own, MPI_STATUS_IGNORE, code)
    status = status_of(code)
  end function

  subroutine release(user) bind(c, name='')
    type(c_ptr), value :: user
    type(MPI_Comm) :: own
    logical :: ended

    own = among(user)
    call MPI_Finalized(ended)
    if (.not. ended) call MPI_Comm_free(own)
  end subroutine
end module
