! The Fortran module's callbacks with a context, and its calls for whole solvers, on problems with exact solutions.
module solvers
  use, intrinsic :: iso_c_binding, only: dp => c_double, sp => c_float, c_size_t
  use dsplit
  implicit none
  integer, parameter :: n = 12

  type :: settings
    real(dp) :: rate = 0.5_dp
    integer :: calls = 0
  end type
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

  real(dp) function rate_of(context)
    class(*), intent(in) :: context

    rate_of = -1
    select type (context)
    type is (settings)
      rate_of = context%rate
    end select
  end function

  ! Decay on a ring, with ghosts of its own.
  subroutine ring(t, x, dx, context, status)
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: x(*), dx(*)
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    x(1) = x(n + 1)
    dx(2:n + 1) = -rate_of(context) * x(1:n)
  end subroutine

  subroutine halved(t, x, value, context, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(in) :: x(:)
    real(dp), intent(out) :: value
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    value = x(1)%double(2) - rate_of(context)
  end subroutine

  subroutine count(t, x, stop, context, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(inout) :: x(:)
    logical, intent(inout) :: stop
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    select type (context)
    type is (settings)
      context%calls = context%calls + 1
    end select
    stop = .true.
  end subroutine

  ! Each cell decays, towards the mean if there is one.
  recursive subroutine decay(row, x, dx, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: dx(row%pitch, *)
    integer, intent(inout) :: status
    real(dp), pointer, contiguous :: u(:, :)

    call dsplit_point(row%cells, u)
    dx(:row%length, 1) = rate_of(row%context) * (sum(row%reduced) - u(1:row%length, 1))
  end subroutine

  recursive subroutine decay_transposed(row, x, products, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: products(row%pitch, *)
    integer, intent(inout) :: status
    real(dp), pointer, contiguous :: u(:, :), w(:, :)

    call dsplit_point(row%cells, u)
    call dsplit_point(row%weights, w)
    products(:row%length, 1) = -rate_of(row%context) * w(1:row%length, 1)
    products(:row%length, 2) = -u(1:row%length, 1) * w(1:row%length, 1)
  end subroutine

  ! It gives the cell, less any solution.
  recursive subroutine itself(row, x, result, status)
    type(dsplit_row), intent(in) :: row
    real(dp), intent(in) :: x(*)
    real(dp), intent(out) :: result(row%pitch, *)
    integer, intent(inout) :: status
    real(dp), pointer, contiguous :: u(:, :)

    call dsplit_point(row%cells, u)
    result(:row%length, 1) = u(1:row%length, 1)
    if (row%passed%fields == 0) return
    call dsplit_point(row%passed, u)
    result(:row%length, 1) = result(:row%length, 1) - u(1:row%length, 1)
  end subroutine

  subroutine single(row, x, dx, status)
    type(dsplit_row), intent(in) :: row
    real(sp), intent(in) :: x(*)
    real(sp), intent(out) :: dx(row%pitch, *)
    integer, intent(inout) :: status

    dx(:row%length, 1) = 0
  end subroutine

  subroutine mean(t, operand, solution, context, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(inout) :: operand, solution
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    solution%double = sum(operand%double) / real(size(operand%double), dp)
  end subroutine

  subroutine steady(t, amounts, context, status)
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: amounts(:)
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    amounts = 1
  end subroutine

  subroutine grow(t, h, x, context, status)
    real(dp), intent(in) :: t, h
    type(dsplit_array), intent(inout) :: x(:)
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    x(1)%double = x(1)%double * exp(rate_of(context) * h)
  end subroutine

  subroutine total(t, x, slope, value, context, status)
    real(dp), intent(in) :: t
    type(dsplit_array), intent(in) :: x(:)
    type(dsplit_array), intent(inout) :: slope(:)
    real(dp), intent(out) :: value
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    value = sum(x(1)%double)
    slope(1)%double = 1
  end subroutine

  subroutine first_heard(times, cells, slopes, value, context, status)
    real(dp), intent(in) :: times(:), cells(:, :)
    real(dp), intent(inout) :: slopes(:, :)
    real(dp), intent(out) :: value
    class(*), intent(inout) :: context
    integer, intent(inout) :: status

    value = cells(1, 1)
    slopes(1, 1) = 1
  end subroutine
end module

program contexts
  use solvers
  implicit none
  real(dp), parameter :: left = exp(-0.5_dp)
  type(settings), target :: given
  real(dp), target :: line(0:n), u(4, 3), start(4, 3), found(4, 3), by_rate(1), heard(101), t, loss
  type(dsplit_run) :: run
  integer(c_size_t) :: length
  integer :: k

  line = 1
  call ok(dsplit_create(run, 'Tsitouras5'))
  call ok(dsplit_set_shape(run, [n], 1, dsplit_apart))
  call ok(dsplit_set_ghosts(run, 1, 1, 0))
  call ok(dsplit_set_state(run, line))
  call ok(dsplit_set_derivative(run, ring, given))
  call ok(dsplit_set_tolerance(run, 1e-10_dp, 1e-10_dp))
  call ok(dsplit_add_event(run, dsplit_falling, halved, given, count))
  call ok(dsplit_advance(run, 10.0_dp))
  call ok(dsplit_get_time(run, t))
  call check(abs(t - 2 * log(2.0_dp)) < 1e-8_dp .and. given%calls == 1, 'a function with ghosts')
  call ok(dsplit_destroy(run))

  start = reshape([(real(k, dp), k = 1, n)], shape(u))
  call begin()
  call ok(dsplit_set_reductions(run, [dsplit_mean]))
  call ok(dsplit_set_role(run, dsplit_terms, 1, 0, 0, itself))
  call check(dsplit_set_kernel_float(run, -1, 0, single) == dsplit_bad_argument, 'a negative reach')
  call ok(dsplit_write_checkpoint(run, 'start'))
  call finish(6.5_dp + (start - 6.5_dp) * left, 'a reduction', .false.)
  call ok(dsplit_read_checkpoint(run, 'start'))
  call check(all(abs(u - start) <= 0), 'a checkpoint')
  call ok(dsplit_write_vtk(run, 'film.pvd', 'u', origin=[1.0_dp, 2.0_dp]))
  call ok(dsplit_destroy(run))

  call begin()
  call ok(dsplit_set_solver(run, mean))
  call ok(dsplit_set_role(run, dsplit_operand, 1, 0, 0, itself))
  call ok(dsplit_set_role(run, dsplit_correction, 1, 0, 0, itself))
  call finish((start - 6.5_dp) * left, 'an operation', .true.)

  call begin()
  call ok(dsplit_add_box(run, [2, 3], [3, 1]))
  call ok(dsplit_set_role(run, dsplit_region, 1, 0, 0, decay, given))
  call ok(dsplit_add_source(run, [1, 2], steady))
  call ok(dsplit_add_receiver(run, [1, 2]))
  found = start * left
  found(2:, 3) = found(2:, 3) * left
  found(1, 2) = found(1, 2) + 2 * (1 - left)
  call finish(found, 'a region and a source', .false.)
  call ok(dsplit_get_length(run, dsplit_trace_cells, length))
  call ok(dsplit_get_array(run, dsplit_trace_cells, heard))
  call check(length == 101 .and. abs(heard(101) - found(1, 2)) < 1e-9_dp, 'a receiver')
  call ok(dsplit_destroy(run))

  call begin()
  call ok(dsplit_add_part(run, 1, 0, 1e-12_dp, 1e-12_dp))
  call ok(dsplit_add_flow(run, 0, grow, given))
  call ok(dsplit_set_scheme(run, 'Strang2'))
  call finish(start, 'a splitting', .true.)

  call begin()
  call ok(dsplit_add_receiver(run, [3, 2]))
  call ok(dsplit_set_transpose(run, dsplit_last_pass, 1, decay_transposed, given))
  call ok(dsplit_check_transposes(run))
  call ok(dsplit_set_loss(run, total))
  call ok(dsplit_set_loss_of_trace(run, first_heard))
  call ok(dsplit_gradient(run, 1.0_dp, 5, loss))
  call ok(dsplit_get_array(run, dsplit_by_state, found))
  call ok(dsplit_get_array(run, dsplit_by_parameters, by_rate))
  found(3, 2) = found(3, 2) - 1
  call check(abs(loss - sum(start) * left - start(3, 2)) < 1e-9_dp, 'a loss')
  call check(all(abs(found - left) < 1e-9_dp) .and. abs(by_rate(1) + sum(start) * left) < 1e-9_dp, 'a gradient')
  call ok(dsplit_destroy(run))
contains
  subroutine begin()
    u = start
    call ok(dsplit_create(run, 'Tsitouras5'))
    call ok(dsplit_set_grid(run, shape(u), 1, dsplit_apart))
    call ok(dsplit_set_state(run, u))
    call ok(dsplit_set_kernel(run, 0, 0, decay, given))
    do k = 1, 2
      call ok(dsplit_set_boundary(run, k, dsplit_both, dsplit_all_fields, dsplit_even))
    end do
    call ok(dsplit_set_step(run, 0.01_dp))
  end subroutine

  subroutine finish(exact, what, destroys)
    real(dp), intent(in) :: exact(:, :)
    character(*), intent(in) :: what
    logical, intent(in) :: destroys

    call ok(dsplit_advance(run, 1.0_dp))
    call check(all(abs(u - exact) < 1e-9_dp), what)
    if (destroys) call ok(dsplit_destroy(run))
  end subroutine
end program
