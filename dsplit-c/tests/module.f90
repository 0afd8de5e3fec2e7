! The Fortran module, on problems with exact solutions.
module problems
  use, intrinsic :: iso_c_binding, only: dp => c_double, sp => c_float
  use dsplit
  implicit none
contains
  subroutine check(claim, what)
    logical, intent(in) :: claim
    character(*), intent(in) :: what

    if (.not. claim) error stop what // ' (the last message: ' // dsplit_message() // ')'
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status

    call check(status == dsplit_ok, 'a call failed')
  end subroutine

  subroutine refused(status, words)
    integer, intent(in) :: status
    character(*), intent(in) :: words

    call check(status /= dsplit_ok, 'not refused: ' // words)
    call check(index(dsplit_message(), words) > 0, 'no word of: ' // words)
  end subroutine

  subroutine spring(t, x, dx, status)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: dx(:)
    integer, intent(inout) :: status

    dx = [x(2), -x(1)]
    if (t > 20) status = 4
  end subroutine

  subroutine decay(t, alpha, x, beta, y, status)
    real(dp), intent(in) :: t
    real(sp), intent(in) :: alpha, x(:), beta
    real(sp), intent(inout) :: y(:)
    integer, intent(inout) :: status

    if (beta == 0) y = 0
    y = beta * y - alpha * x
  end subroutine

  subroutine height(t, x, value, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(in) :: x(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status

    value = x(1)%double(1)
  end subroutine

  subroutine bounce(t, x, stop, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(inout) :: x(:)
    logical, intent(inout) :: stop
    integer, intent(inout) :: status

    x(1)%double(2) = -x(1)%double(2)
    stop = t > 4
  end subroutine

  ! Differences along each of three axes, and then theirs, with a weight for each axis.
  pure recursive subroutine slopes(row, x, result, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: result(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i, here, north, above

    here = dsplit_at(row%cells, 2)
    north = dsplit_at(row%cells, 2, 1)
    above = dsplit_at(row%cells, 2, 0, 1)
    do concurrent (i = 1:row%length)
      result(i, 1) = x(here + i + 1) - x(here + i)
      result(i, 2) = 2 * (x(north + i) - x(here + i))
      result(i, 3) = 3 * (x(above + i) - x(here + i))
    end do
  end subroutine

  pure recursive subroutine heat(row, x, result, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: result(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i

    do concurrent (i = 1:row%length)
      result(i, 1) = row%index(1) + i - 1 + 100 * row%index(2) + 10000 * row%index(3)
      result(i, 2) = x(dsplit_at(row%coefficients, 1) + i) * ( &
                     x(dsplit_at(row%passed, 1) + i) - x(dsplit_at(row%passed, 1) + i - 1) + &
                     x(dsplit_at(row%passed, 2) + i) - x(dsplit_at(row%passed, 2, -1) + i) + &
                     x(dsplit_at(row%passed, 3) + i) - x(dsplit_at(row%passed, 3, dk=-1) + i))
    end do
  end subroutine

  pure recursive subroutine drift(row, x, result, status)
    type(dsplit_row), intent(in) :: row
    real(sp), intent(in) :: x(*)
    real(sp), intent(out) :: result(row%pitch, *)
    integer, intent(inout) :: status
    integer(dsplit_index) :: i

    do concurrent (i = 1:row%length)
      result(i, 1) = x(dsplit_at(row%cells, 1, -1) + i) - x(dsplit_at(row%cells, 1) + i)
    end do
  end subroutine

  ! It continues i + j - t.
  recursive subroutine inflow(t, index, inside, ghost, status)
    real(dp), intent(in) :: t, inside(:, :)
    integer, intent(in) :: index(3)
    real(dp), intent(out) :: ghost(:)
    integer, intent(inout) :: status

    ghost = index(1) + index(2) - t
  end subroutine
end module

program main
  use, intrinsic :: iso_c_binding, only: c_int64_t
  use problems
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp)
  integer :: layout

  call the_time_loop()
  do layout = 0, 2
    call a_mode_decays(layout)
  end do
  call a_plane_of_floats()
  print '(a)', 'the Fortran module: ok'
contains
  subroutine the_time_loop()
    type(dsplit_run) :: run
    real(dp), target :: x(2)
    real(sp), target :: y(2, 3, 2, 2)
    real(dp) :: t
    integer :: event
    integer(c_int64_t) :: steps
    character(:), allocatable :: saved

    call refused(dsplit_create(run, 'Tsitoras5'), 'Tsitouras5')
    call refused(dsplit_advance(run, 1.0_dp), 'null')
    call ok(dsplit_create(run, 'BlanesMoan4  '))
    x = [1, 0]
    call ok(dsplit_set_state(run, x))
    call ok(dsplit_set_derivative(run, spring))
    call ok(dsplit_set_tolerance(run, 1e-10_dp, 1e-10_dp))
    call ok(dsplit_add_event(run, dsplit_falling, height, bounce))
    call ok(dsplit_advance(run, 10.0_dp))
    call ok(dsplit_get_time(run, t))
    call ok(dsplit_get_event(run, event))
    call check(event == 1 .and. abs(t - 1.5_dp * pi) < 1e-8_dp, 'the second bounce')
    call ok(dsplit_save(run, saved))
    call check(dsplit_advance(run, 5.0_dp) == dsplit_ok, 'going on')
    call ok(dsplit_clear_events(run))
    call check(dsplit_advance(run, 30.0_dp) == dsplit_callback_failed, 'a failure')
    call ok(dsplit_get_time(run, t))
    call check(abs(x(1) - cos(t)) < 1e-7_dp, 'the state after it')
    call ok(dsplit_restore(run, saved))
    call ok(dsplit_get_time(run, t))
    call check(abs(t - 1.5_dp * pi) < 1e-8_dp, 'the time restored')
    call ok(dsplit_destroy(run))

    call ok(dsplit_create(run, 'Rk4'))
    y = 2
    call refused(dsplit_set_state(run, y(:, 1:3:2, :, :)), 'not contiguous')
    call ok(dsplit_set_state(run, y))
    call ok(dsplit_set_function_float(run, decay))
    call ok(dsplit_set_step(run, 0.0625_dp))
    call ok(dsplit_advance(run, 1.0_dp))
    call ok(dsplit_get_count(run, dsplit_steps, steps))
    call check(steps == 16 .and. all(abs(y - 2 * exp(-1.0_sp)) < 1e-6_sp), 'floats of rank 4')
    call ok(dsplit_destroy(run))
  end subroutine

  ! Interleaved, apart, and in two arrays.
  subroutine a_mode_decays(layout)
    integer, intent(in) :: layout
    integer, parameter :: n(3) = [37, 12, 9]
    type(dsplit_run) :: run
    real(dp), allocatable, target :: mixed(:, :, :, :), x(:, :, :, :), speed(:, :, :)
    real(dp) :: mode(n(1), n(2), n(3)), place(n(1), n(2), n(3)), rate
    integer :: i, j, k

    do concurrent (i = 1:n(1), j = 1:n(2), k = 1:n(3))
      mode(i, j, k) = sin(2 * pi * i / n(1)) * cos(pi * (j - 0.5_dp) / n(2)) * sin(pi * (k - 0.5_dp) / n(3))
      place(i, j, k) = i + 100 * j + 10000 * k
    end do
    rate = -2 * sum([1, 2, 3] * sin(pi * [1.0_dp, 0.5_dp, 0.5_dp] / n)**2)
    allocate (x(-1:n(1) + 1, n(2), 0:n(3) + 1, 2), speed(-1:n(1) + 1, n(2), 0:n(3) + 1), source=0.5_dp)
    allocate (mixed(2, -1:n(1) + 1, n(2), 0:n(3) + 1))
    x(1:n(1), :, 1:n(3), 2) = mode
    mixed(1, :, :, :) = x(:, :, :, 1)
    mixed(2, :, :, :) = x(:, :, :, 2)
    call ok(dsplit_create(run, 'CarpenterKennedy4'))
    call ok(dsplit_set_grid(run, n, 2, merge(dsplit_interleaved, dsplit_apart, layout == 0)))
    call ok(dsplit_set_ghosts(run, 1, 2, 1))
    call ok(dsplit_set_ghosts(run, 3, 1, 1))
    if (layout == 0) call refused(dsplit_set_state(run, x), 'another shape')
    if (layout == 0) call ok(dsplit_set_state(run, mixed))
    if (layout == 1) call ok(dsplit_set_state(run, x))
    do k = 1, merge(2, 0, layout == 2)
      call ok(dsplit_set_field(run, k, x(:, :, :, k)))
    end do
    call ok(dsplit_set_coefficients(run, 1, speed))
    call ok(dsplit_set_boundary(run, 1, dsplit_both, dsplit_all_fields, dsplit_periodic))
    call ok(dsplit_set_boundary(run, 2, dsplit_both, dsplit_all_fields, dsplit_even))
    call ok(dsplit_set_boundary(run, 3, dsplit_both, dsplit_all_fields, dsplit_even))
    call refused(dsplit_set_boundary(run, 3, dsplit_both, 0, dsplit_odd), '2 fields')
    call refused(dsplit_set_boundary(run, 3, dsplit_both, 2, dsplit_dirichlet), 'values')
    call ok(dsplit_set_boundary(run, 3, dsplit_both, 2, dsplit_dirichlet, [0.0_dp]))
    call ok(dsplit_add_pass(run, 3, 0, 1, slopes))
    call ok(dsplit_set_kernel(run, 1, 0, heat))
    call ok(dsplit_set_threads(run, layout + 1))
    call ok(dsplit_set_step(run, 0.015625_dp))
    call ok(dsplit_advance(run, 1.0_dp))
    do k = 1, merge(2, 0, layout == 0)
      x(:, :, :, k) = mixed(k, :, :, :)
    end do
    call check(all(abs(x(1:n(1), :, 1:n(3), 2) - exp(rate) * mode) < 1e-11_dp), 'the mode')
    call check(all(abs(x(1:n(1), :, 1:n(3), 1) - 0.5_dp - place) < 1e-8_dp), 'the places')
    call check(all(x(-1:0, :, :, :) == 0.5_dp) .and. all(x(:, :, 0, :) == 0.5_dp), 'the ghosts')
    call ok(dsplit_destroy(run))
  end subroutine

  subroutine a_plane_of_floats()
    type(dsplit_run) :: run
    real(sp), target :: x(20, 7), start(20, 7)
    real(dp), target :: wide(20, 7)
    character(:), allocatable :: plan
    integer :: i, j

    start = reshape([((real(i + j, sp), i = 1, 20), j = 1, 7)], shape(x))
    x = start
    call ok(dsplit_create(run, 'ShuOsher3'))
    call ok(dsplit_set_grid(run, shape(x), 1, dsplit_apart))
    call ok(dsplit_set_boundary(run, 1, dsplit_both, dsplit_all_fields, dsplit_extrapolate, [1.0_dp]))
    call ok(dsplit_set_boundary_function(run, 2, dsplit_both, 0, inflow))
    call ok(dsplit_set_kernel_float(run, 1, 0, drift))
    call ok(dsplit_set_step(run, 0.25_dp))
    call ok(dsplit_set_state(run, wide))
    call refused(dsplit_advance(run, 2.0_dp), 'another precision')
    call ok(dsplit_set_state(run, x))
    call ok(dsplit_get_plan(run, plan))
    call ok(dsplit_advance(run, 2.0_dp))
    call check(all(abs(x - start + 2) < 1e-4_sp) .and. index(plan, 'states') > 0, 'a drifting plane')
    call ok(dsplit_destroy(run))
  end subroutine
end program
