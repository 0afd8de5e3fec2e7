! The baselines' shallow-water problem in Fortran: `shallow_water THREADS`. With 0 threads it is the two-register loop by hand,
! and else dsplit. Both step the same array with the same three loops over a row.
! It prints the peak memory, the number of times, the times, and samples.
module shallow
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use dsplit
  implicit none
  integer, parameter :: n = 2048, rows = 4096
  real(dp), parameter :: g = 9.81_dp
contains
  ! The velocities along the row and across it, and the speed of gravity waves.
  pure subroutine speeds(count, h, m, p, u, v, c)
    integer, intent(in) :: count
    real(dp), intent(in), dimension(count) :: h, m, p
    real(dp), intent(out), dimension(count) :: u, v, c
    integer :: i

    do concurrent (i = 1:count)
      u(i) = m(i) * (1 / h(i))
      v(i) = p(i) * (1 / h(i))
      c(i) = sqrt(g * h(i))
    end do
  end subroutine

  ! Each side gives its depth, normal and tangential momentum, normal velocity, wave speed and bottom.
  pure subroutine faces(count, hl, nl, tl, ul, cl, zl, hr, nr, tr, ur, cr, zr, mass, normal, along)
    integer, intent(in) :: count
    real(dp), intent(in), dimension(count) :: hl, nl, tl, ul, cl, zl, hr, nr, tr, ur, cr, zr
    real(dp), intent(out), dimension(count) :: mass, normal, along
    real(dp) :: s
    integer :: i

    do i = 1, count
      s = max(abs(ul(i)) + cl(i), abs(ur(i)) + cr(i))
      mass(i) = 0.5_dp * (nl(i) + nr(i) - s * ((hr(i) + zr(i)) - (hl(i) + zl(i))))
      normal(i) = 0.5_dp * (nl(i) * ul(i) + nr(i) * ur(i) + 0.5_dp * g * (hl(i)**2 + hr(i)**2) - s * (nr(i) - nl(i)))
      along(i) = 0.5_dp * (tl(i) * ul(i) + tr(i) * ur(i) - s * (tr(i) - tl(i)))
    end do
  end subroutine

  elemental real(dp) function push(hl, hr, zl, zr)
    real(dp), intent(in) :: hl, hr, zl, zr

    push = 0.25_dp * g * (hl + hr) * (zl - zr)
  end function

  subroutine step(y, d, z, h)
    real(dp), intent(inout) :: y(0:n + 1, 0:rows + 1, 3), d(n, rows, 3)
    real(dp), intent(in) :: z(0:n + 1, 0:rows + 1), h
    real(dp), parameter :: a(5) = -[0.0_dp, 567301805773.0_dp / 1357537059087.0_dp, 2404267990393.0_dp / 2016746695238.0_dp, &
                                    3550918686646.0_dp / 2091501179385.0_dp, 1275806237668.0_dp / 842570457699.0_dp]
    real(dp), parameter :: b(5) = [1432997174477.0_dp / 9575080441755.0_dp, 5161836677717.0_dp / 13612068292357.0_dp, &
                                   1720146321549.0_dp / 2090206949498.0_dp, 3134564353537.0_dp / 4481467310338.0_dp, &
                                   2277821191437.0_dp / 14882151754819.0_dp]
    ! The speeds in two rows, the fluxes between them and the rows before, and those within a row.
    real(dp), save :: s(0:n + 7, 3, 0:1), f(n + 8, 3, 0:1), w(0:n + 7, 3)
    integer :: stage, i, j, k, new, old

    do stage = 1, 5
      do k = 1, 3
        y(1:n, 0, k) = merge(-1, 1, k == 3) * y(1:n, 1, k)
        y(1:n, rows + 1, k) = merge(-1, 1, k == 3) * y(1:n, rows, k)
      end do
      ! Row j supplies its speeds, and that completes the row before it.
      do j = 0, rows + 1
        new = mod(j, 2)
        old = 1 - new
        y(0, j, :) = [1, -1, 1] * y(1, j, :)
        y(n + 1, j, :) = [1, -1, 1] * y(n, j, :)
        call speeds(n + 2, y(0, j, 1), y(0, j, 2), y(0, j, 3), s(0, 1, new), s(0, 2, new), s(0, 3, new))
        if (j < 1) cycle
        k = j - 1
        call faces(n, y(1, k, 1), y(1, k, 3), y(1, k, 2), s(1, 2, old), s(1, 3, old), z(1, k), &
                   y(1, j, 1), y(1, j, 3), y(1, j, 2), s(1, 2, new), s(1, 3, new), z(1, j), &
                   f(1, 1, new), f(1, 3, new), f(1, 2, new))
        if (j < 2) cycle
        call faces(n + 1, y(0, k, 1), y(0, k, 2), y(0, k, 3), s(0, 1, old), s(0, 3, old), z(0, k), &
                   y(1, k, 1), y(1, k, 2), y(1, k, 3), s(1, 1, old), s(1, 3, old), z(1, k), w(0, 1), w(0, 2), w(0, 3))
        do concurrent (i = 1:n)
          d(i, k, 1) = a(stage) * d(i, k, 1) + h * ((f(i, 1, old) - f(i, 1, new)) + (w(i - 1, 1) - w(i, 1)))
          d(i, k, 2) = a(stage) * d(i, k, 2) + h * ((f(i, 2, old) - f(i, 2, new)) + (w(i - 1, 2) - w(i, 2)) &
                                                    + push(y(i - 1, k, 1), y(i + 1, k, 1), z(i - 1, k), z(i + 1, k)))
          d(i, k, 3) = a(stage) * d(i, k, 3) + h * ((f(i, 3, old) - f(i, 3, new)) + (w(i - 1, 3) - w(i, 3)) &
                                                    + push(y(i, k - 1, 1), y(i, j, 1), z(i, k - 1), z(i, j)))
        end do
      end do
      y(1:n, 1:rows, :) = y(1:n, 1:rows, :) + b(stage) * d
    end do
  end subroutine

  pure subroutine speeds_kernel(row, x, s, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: s(row%pitch, *)
    integer, intent(inout) :: status

    call speeds(int(row%length), x(dsplit_at(row%cells, 1) + 1), x(dsplit_at(row%cells, 2) + 1), x(dsplit_at(row%cells, 3) + 1), &
                s(1, 1), s(1, 2), s(1, 3))
  end subroutine

  pure subroutine faces_kernel(row, x, f, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: f(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index), dimension(0:1) :: h, m, p, u, v, c, z
    integer :: j

    do j = 0, 1
      h(j) = dsplit_at(row%cells, 1, j) + 1
      m(j) = dsplit_at(row%cells, 2, j) + 1
      p(j) = dsplit_at(row%cells, 3, j) + 1
      u(j) = dsplit_at(row%passed, 1, j) + 1
      v(j) = dsplit_at(row%passed, 2, j) + 1
      c(j) = dsplit_at(row%passed, 3, j) + 1
      z(j) = dsplit_at(row%coefficients, 1, j) + 1
    end do
    call faces(int(row%length), x(h(0)), x(m(0)), x(p(0)), x(u(0)), x(c(0)), x(z(0)), &
               x(h(0) + 1), x(m(0) + 1), x(p(0) + 1), x(u(0) + 1), x(c(0) + 1), x(z(0) + 1), f(1, 1), f(1, 2), f(1, 3))
    call faces(int(row%length), x(h(0)), x(p(0)), x(m(0)), x(v(0)), x(c(0)), x(z(0)), &
               x(h(1)), x(p(1)), x(m(1)), x(v(1)), x(c(1)), x(z(1)), f(1, 4), f(1, 6), f(1, 5))
  end subroutine

  pure subroutine balance_kernel(row, x, d, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: d(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, w(3), new(3), old(3), h(-1:1), z(-1:1)
    integer :: k

    do k = 1, 3
      w(k) = dsplit_at(row%passed, k)
      new(k) = dsplit_at(row%passed, k + 3)
      old(k) = dsplit_at(row%passed, k + 3, -1)
      h(k - 2) = dsplit_at(row%cells, 1, k - 2)
      z(k - 2) = dsplit_at(row%coefficients, 1, k - 2)
    end do
    do concurrent (i = 1:row%length)
      d(i, 1) = (x(old(1) + i) - x(new(1) + i)) + (x(w(1) + i - 1) - x(w(1) + i))
      d(i, 2) = (x(old(2) + i) - x(new(2) + i)) + (x(w(2) + i - 1) - x(w(2) + i)) &
                + push(x(h(0) + i - 1), x(h(0) + i + 1), x(z(0) + i - 1), x(z(0) + i + 1))
      d(i, 3) = (x(old(3) + i) - x(new(3) + i)) + (x(w(3) + i - 1) - x(w(3) + i)) &
                + push(x(h(-1) + i), x(h(1) + i), x(z(-1) + i), x(z(1) + i))
    end do
  end subroutine

  subroutine must(status)
    integer, intent(in) :: status

    if (status /= dsplit_ok) error stop dsplit_message()
  end subroutine

  ! It has a mirrored cell at either end.
  function wave(count, length, phase)
    integer, intent(in) :: count
    real(dp), intent(in) :: length, phase
    real(dp) :: wave(0:count + 1)
    integer :: i

    wave = [(sin(2 * acos(-1.0_dp) * anint(count / length) / count * (min(max(i, 1), count) - 0.5_dp) + phase), i = 0, count + 1)]
  end function
end module

program main
  use, intrinsic :: iso_fortran_env, only: int64
  use shallow
  implicit none
  integer, parameter :: steps = 5, samples = 1000
  real(dp), allocatable, target :: y(:, :, :), d(:, :, :), z(:, :)
  real(dp) :: down(0:rows + 1), across(0:n + 1), hills(0:rows + 1), dales(0:n + 1), times(steps), kilobytes
  type(dsplit_run) :: run
  integer(int64) :: before, after, rate, cell
  integer :: threads, j, k, unit
  character(200) :: line

  call get_command_argument(1, line)
  read (line, *) threads
  allocate (y(0:n + 1, 0:rows + 1, 3), z(0:n + 1, 0:rows + 1))
  hills = wave(rows, 211.0_dp, 1.0_dp)
  dales = wave(n, 149.0_dp, 2.0_dp)
  down = wave(rows, 67.0_dp, 0.5_dp)
  across = wave(n, 89.0_dp, 1.0_dp)
  do j = 0, rows + 1
    z(:, j) = 0.2_dp * hills(j) * dales
    y(:, j, 1) = 1 + 0.1_dp * down(j) * across - z(:, j)
    y(:, j, 2) = 0.1_dp * down(j)
    y(:, j, 3) = 0.1_dp * across
  end do
  if (threads == 0) then
    allocate (d(n, rows, 3), source=0.0_dp)
  else
    call must(dsplit_create(run, 'CarpenterKennedy4'))
    call must(dsplit_set_grid(run, [n, rows], 3, dsplit_apart))
    do k = 1, 2
      call must(dsplit_set_ghosts(run, k, 1, 1))
      call must(dsplit_set_boundary(run, k, dsplit_both, dsplit_all_fields, dsplit_even))
      call must(dsplit_set_boundary(run, k, dsplit_both, 1 + k, dsplit_odd))
    end do
    call must(dsplit_set_state(run, y))
    call must(dsplit_set_coefficients(run, 1, z))
    call must(dsplit_add_pass(run, 3, 0, 0, speeds_kernel))
    call must(dsplit_add_pass(run, 6, 0, 1, faces_kernel))
    call must(dsplit_set_kernel(run, 1, 0, balance_kernel))
    call must(dsplit_set_threads(run, threads))
    call must(dsplit_set_step(run, 0.1_dp))
  end if
  do k = 1, steps
    call system_clock(before, rate)
    if (threads == 0) call step(y, d, z, 0.1_dp)
    if (threads > 0) call must(dsplit_advance(run, 0.1_dp * k))
    call system_clock(after)
    times(k) = real(after - before, dp) / rate
  end do

  open (newunit=unit, file='/proc/self/status', action='read')
  do while (line(:6) /= 'VmHWM:')
    read (unit, '(a)') line
  end do
  read (line(7:), *) kilobytes
  print *, 1024 * kilobytes, steps, times
  ! The baselines have the momentum across the rows first.
  do k = 1, 3
    do j = 0, samples
      cell = (int(n, int64) * rows - 1) * j / samples
      print *, y(mod(cell, int(n, int64)) + 1, cell / n + 1, merge(1, 5 - k, k == 1))
    end do
  end do
end program
