! Sound in a box of varying speed, on MPI ranks and OpenMP threads. It writes the pressure to the file that its argument names.
module sound
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi_f08
  implicit none
  integer, parameter :: whole(2) = [120, 90], steps = 100
  real(dp), parameter :: dt = 0.4_dp
  type(MPI_Comm) :: cart
  integer :: nx, ny, first(2)
contains
  ! The pressure is mirrored at the walls, and the velocity through each is reversed.
  subroutine fill_ghosts(q)
    real(dp), intent(inout) :: q(0:nx + 1, 0:ny + 1, 3)
    real(dp) :: across(ny, 3, 2), along(nx, 3, 2)
    integer :: west, east, south, north, k

    call MPI_Cart_shift(cart, 0, 1, west, east)
    call MPI_Cart_shift(cart, 1, 1, south, north)
    do k = 1, 3
      across(:, k, :) = merge(-1, 1, k == 2) * transpose(q([1, nx], 1:ny, k))
      along(:, k, :) = merge(-1, 1, k == 3) * q(1:nx, [1, ny], k)
    end do
    call swap(q(nx, 1:ny, :), east, across(:, :, 1), west)
    call swap(q(1, 1:ny, :), west, across(:, :, 2), east)
    call swap(q(1:nx, ny, :), north, along(:, :, 1), south)
    call swap(q(1:nx, 1, :), south, along(:, :, 2), north)
    q(0, 1:ny, :) = across(:, :, 1)
    q(nx + 1, 1:ny, :) = across(:, :, 2)
    q(1:nx, 0, :) = along(:, :, 1)
    q(1:nx, ny + 1, :) = along(:, :, 2)
  end subroutine

  subroutine swap(edge, to, ghosts, from)
    real(dp), intent(in), contiguous :: edge(:, :)
    real(dp), intent(inout), contiguous :: ghosts(:, :)
    integer, intent(in) :: to, from

    call MPI_Sendrecv(edge, size(edge), MPI_REAL8, to, 0, ghosts, size(ghosts), MPI_REAL8, from, 0, cart, MPI_STATUS_IGNORE)
  end subroutine

  subroutine slopes(q, c, dq)
    real(dp), intent(inout) :: q(0:nx + 1, 0:ny + 1, 3), dq(0:nx + 1, 0:ny + 1, 3)
    real(dp), intent(in) :: c(0:nx + 1, 0:ny + 1)
    integer :: i, j

    call fill_ghosts(q)
    !$omp parallel do
    do j = 1, ny
      do i = 1, nx
        dq(i, j, 1) = c(i, j)**2 * ((q(i - 1, j, 2) - q(i + 1, j, 2)) + (q(i, j - 1, 3) - q(i, j + 1, 3))) / 2
        dq(i, j, 2) = (q(i - 1, j, 1) - q(i + 1, j, 1)) / 2
        dq(i, j, 3) = (q(i, j - 1, 1) - q(i, j + 1, 1)) / 2
      end do
    end do
  end subroutine

  subroutine solve(q, c)
    real(dp), intent(inout) :: q(0:nx + 1, 0:ny + 1, 3)
    real(dp), intent(in) :: c(0:nx + 1, 0:ny + 1)
    real(dp), parameter :: ahead(4) = [0.5_dp, 0.5_dp, 1.0_dp, 0.0_dp], weight(4) = [1, 2, 2, 1] / 6.0_dp
    real(dp), allocatable :: old(:, :, :), stage(:, :, :), dq(:, :, :)
    integer :: step, k

    allocate (old, stage, dq, source=0 * q)
    do step = 1, steps
      old = q
      stage = q
      do k = 1, 4
        call slopes(stage, c, dq)
        !$omp parallel workshare
        q = q + dt * weight(k) * dq
        stage = old + dt * ahead(k) * dq
        !$omp end parallel workshare
      end do
    end do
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
