! Sound in a box of varying speed, on MPI ranks and OpenMP threads. It writes the pressure to the file that its argument names.
module sound
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi_f08
  use dsplit
  use dsplit_mpi
  use dsplit_openmp
  implicit none
  integer, parameter :: whole(2) = [120, 90], steps = 100
  real(dp), parameter :: dt = 0.4_dp
  type(MPI_Comm) :: cart
  integer :: nx, ny, first(2)
contains
  recursive subroutine slopes(row, x, dq, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: dq(row%pitch, *)
    integer, intent(inout) :: status
    real(dp), pointer, contiguous :: q(:, :), south(:, :), north(:, :), c(:, :)
    integer :: i

    call dsplit_point(row%cells, q)
    call dsplit_point(row%cells, south, -1)
    call dsplit_point(row%cells, north, 1)
    call dsplit_point(row%coefficients, c)
    do i = 1, int(row%length)
      dq(i, 1) = c(i, 1)**2 * ((q(i - 1, 2) - q(i + 1, 2)) + (south(i, 3) - north(i, 3))) / 2
      dq(i, 2) = (q(i - 1, 1) - q(i + 1, 1)) / 2
      dq(i, 3) = (south(i, 1) - north(i, 1)) / 2
    end do
  end subroutine

  subroutine solve(q, c)
    real(dp), intent(inout), target :: q(0:nx + 1, 0:ny + 1, 3), c(0:nx + 1, 0:ny + 1)
    type(dsplit_run) :: run
    integer :: axis

    call must(dsplit_create(run, 'Rk4'))
    call must(dsplit_set_grid(run, [nx, ny], 3, dsplit_apart))
    do axis = 1, 2
      call must(dsplit_set_ghosts(run, axis, 1, 1))
      call must(dsplit_set_boundary(run, axis, dsplit_both, dsplit_all_fields, dsplit_even))
      call must(dsplit_set_boundary(run, axis, dsplit_both, 1 + axis, dsplit_odd))
    end do
    call must(dsplit_set_state(run, q))
    call must(dsplit_set_coefficients(run, 1, c))
    call must(dsplit_set_kernel(run, 1, 1, slopes))
    call must(dsplit_set_communicator(run, cart))
    call must(dsplit_set_block(run, first, whole))
    call must(dsplit_use_openmp(run))
    call must(dsplit_set_step(run, dt))
    call must(dsplit_advance(run, steps * dt))
    call must(dsplit_destroy(run))
  end subroutine

  subroutine must(status)
    integer, intent(in) :: status

    if (status /= dsplit_ok) error stop dsplit_message()
  end subroutine
end module

program box
  use sound
  implicit none
  real(dp), allocatable, target :: q(:, :, :), c(:, :)
  real(dp) :: pressure(whole(1), whole(2)), x, y
  integer :: level, rank, ranks, counts(2), place(2), cells(2), i, j, unit
  character(1000) :: path

  call MPI_Init_thread(MPI_THREAD_FUNNELED, level)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  counts = 0
  call MPI_Dims_create(ranks, 2, counts)
  call MPI_Cart_create(MPI_COMM_WORLD, 2, counts, [.false., .false.], .true., cart)
  call MPI_Comm_rank(cart, rank)
  call MPI_Cart_coords(cart, rank, 2, place)
  first = whole * place / counts + 1
  cells = whole * (place + 1) / counts + 1 - first
  nx = cells(1)
  ny = cells(2)

  allocate (q(0:nx + 1, 0:ny + 1, 3), c(0:nx + 1, 0:ny + 1), source=0.0_dp)
  do j = 1, ny
    do i = 1, nx
      x = first(1) + i - 1
      y = first(2) + j - 1
      c(i, j) = 1 + 0.4_dp * y / whole(2)
      q(i, j, 1) = 1 / (1 + ((x - 40)**2 + (y - 30)**2) / 50)**3
    end do
  end do
  call solve(q, c)

  pressure = 0
  pressure(first(1):first(1) + nx - 1, first(2):first(2) + ny - 1) = q(1:nx, 1:ny, 1)
  call MPI_Allreduce(MPI_IN_PLACE, pressure, size(pressure), MPI_REAL8, MPI_SUM, cart)
  if (rank == 0) then
    call get_command_argument(1, path)
    open (newunit=unit, file=path)
    write (unit, '(es26.17e3)') pressure
    close (unit)
  end if
  call MPI_Finalize()
end program
