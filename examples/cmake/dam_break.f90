! A dam breaks in a dry channel. The depth is checked against Ritter's exact solution, and the water against what there was.
module water
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use dsplit
  implicit none
  real(dp), parameter :: g = 9.81_dp, dry = 1e-8_dp
contains
  ! Rusanov's fluxes of depth, of momentum through a face, and of momentum along it.
  pure subroutine rusanov(hl, nl, tl, hr, nr, tr, mass, normal, along)
    real(dp), intent(in) :: hl, nl, tl, hr, nr, tr
    real(dp), intent(out) :: mass, normal, along
    real(dp) :: ul, ur, s

    ul = nl / max(hl, dry)
    ur = nr / max(hr, dry)
    s = max(abs(ul) + sqrt(g * hl), abs(ur) + sqrt(g * hr))
    mass = (nl + nr - s * (hr - hl)) / 2
    normal = (nl * ul + nr * ur + g * (hl**2 + hr**2) / 2 - s * (nr - nl)) / 2
    along = (tl * ul + tr * ur - s * (tr - tl)) / 2
  end subroutine

  ! Those through each cell's upper face on the first axis, and then on the second.
  pure subroutine fluxes(row, x, f, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: f(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, a(3), b(3)
    integer :: k

    a = [(dsplit_at(row%cells, k), k = 1, 3)]
    b = [(dsplit_at(row%cells, k, 1), k = 1, 3)]
    do concurrent (i = 1:row%length)
      call rusanov(x(a(1) + i), x(a(2) + i), x(a(3) + i), x(a(1) + i + 1), x(a(2) + i + 1), x(a(3) + i + 1), &
                   f(i, 1), f(i, 2), f(i, 3))
      call rusanov(x(a(1) + i), x(a(3) + i), x(a(2) + i), x(b(1) + i), x(b(3) + i), x(b(2) + i), f(i, 4), f(i, 6), f(i, 5))
    end do
  end subroutine

  pure subroutine balance(row, x, dx, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: dx(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, east, north, south
    integer :: k

    do k = 1, 3
      east = dsplit_at(row%passed, k)
      north = dsplit_at(row%passed, k + 3)
      south = dsplit_at(row%passed, k + 3, -1)
      do concurrent (i = 1:row%length)
        dx(i, k) = (x(east + i - 1) - x(east + i)) + (x(south + i) - x(north + i))
      end do
    end do
  end subroutine

  ! A dry cell has no momentum.
  pure subroutine keep_wet(row, x, y, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: y(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, h, m, n

    h = dsplit_at(row%cells, 1)
    m = dsplit_at(row%cells, 2)
    n = dsplit_at(row%cells, 3)
    do concurrent (i = 1:row%length)
      y(i, 1) = max(x(h + i), 0.0_dp)
      y(i, 2) = merge(x(m + i), 0.0_dp, x(h + i) > dry)
      y(i, 3) = merge(x(n + i), 0.0_dp, x(h + i) > dry)
    end do
  end subroutine

  pure subroutine waves(row, x, speed, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: speed(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, h, m, n

    h = dsplit_at(row%cells, 1)
    m = dsplit_at(row%cells, 2)
    n = dsplit_at(row%cells, 3)
    do concurrent (i = 1:row%length)
      speed(i, 1) = (abs(x(m + i)) + abs(x(n + i))) / max(x(h + i), dry) + 2 * sqrt(g * x(h + i))
    end do
  end subroutine

  subroutine must(status)
    integer, intent(in) :: status

    if (status /= dsplit_ok) error stop dsplit_message()
  end subroutine
end module

program dam_break
  use water
  implicit none
  integer, parameter :: long = 1200, wide = 16, dam = 400
  real(dp), parameter :: finish = 100
  real(dp), target :: x(long, wide, 3)
  real(dp) :: exact(long), error, drift
  type(dsplit_run) :: run
  integer :: axis, i

  x = 0
  x(:dam, :, 1) = 1
  call must(dsplit_create(run, 'ShuOsher3'))
  call must(dsplit_set_grid(run, [long, wide], 3, dsplit_apart))
  call must(dsplit_set_state(run, x))
  call must(dsplit_add_pass(run, 6, 0, 1, fluxes))
  call must(dsplit_set_kernel(run, 1, 0, balance))
  call must(dsplit_set_limiter(run, 0, 0, keep_wet))
  call must(dsplit_set_speed_kernel(run, waves))
  do axis = 1, 2
    call must(dsplit_set_boundary(run, axis, dsplit_both, dsplit_all_fields, dsplit_even))
    call must(dsplit_set_boundary(run, axis, dsplit_both, 1 + axis, dsplit_odd))
  end do
  call must(dsplit_set_cfl(run, 0.8_dp))
  call must(dsplit_advance(run, finish))
  call must(dsplit_destroy(run))

  exact = [(min(1.0_dp, max(0.0_dp, 2 * sqrt(g) - (i - 0.5_dp - dam) / finish)**2 / (9 * g)), i = 1, long)]
  error = sum(abs(x(:, wide / 2, 1) - exact)) / dam
  drift = abs(sum(x(:, :, 1)) / (dam * wide) - 1)
  print '(a, es8.1, a, es8.1)', 'the depth is off by', error, ' of the water, which has changed by', drift
  if (.not. (error < 0.02_dp .and. drift < 1e-12_dp)) error stop 'that is too much'
end program
