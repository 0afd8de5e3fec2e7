! Prints the errors of x' = -2 t x in arrays of each rank, with error control, and through the header's routine.
module decay
  use, intrinsic :: iso_c_binding, only: dp => c_double, c_size_t, c_ptr, c_funptr
  implicit none
  interface
    subroutine step_in_c(f, user, n, t, h, x, scratch) bind(c, name='S_step')
      import
      type(c_funptr), value :: f
      type(c_ptr), value :: user
      integer(c_size_t), value :: n
      real(dp), value :: t, h
      real(dp) :: x(*), scratch(*)
    end subroutine
  end interface
contains
  elemental subroutine add(t, alpha, x, beta, y)
    real(dp), intent(in) :: t, alpha, x, beta
    real(dp), intent(inout) :: y

    if (beta == 0) y = 0
    y = beta * y - 2 * t * alpha * x
  end subroutine

  subroutine line(t, alpha, x, beta, y)
    real(dp), intent(in) :: t, alpha, x(:), beta
    real(dp), intent(inout) :: y(:)

    call add(t, alpha, x, beta, y)
  end subroutine

  subroutine plane(t, alpha, x, beta, y)
    real(dp), intent(in) :: t, alpha, x(:, :), beta
    real(dp), intent(inout) :: y(:, :)

    call add(t, alpha, x, beta, y)
  end subroutine

  subroutine block(t, alpha, x, beta, y)
    real(dp), intent(in) :: t, alpha, x(:, :, :), beta
    real(dp), intent(inout) :: y(:, :, :)

    call add(t, alpha, x, beta, y)
  end subroutine

  subroutine for_c(t, alpha, x, beta, y, n, user) bind(c)
    real(dp), value :: t, alpha, beta
    integer(c_size_t), value :: n
    real(dp) :: x(n), y(n)
    type(c_ptr), value :: user

    associate (unused => user)
    end associate
    call add(t, alpha, x, beta, y)
  end subroutine
end module

program ranks
  use, intrinsic :: iso_c_binding, only: c_funloc, c_null_ptr
  use decay
  use S
  implicit none
  real(dp), parameter :: h = 0.1_dp
  real(dp), save :: x(50, 30, 25), start(50, 30, 25), scratch(50, 30, 25, 1)
  real(dp) :: t
  type(S_control) :: control
  integer :: status

  call random_number(start)
  x = start
  call S_step(line, 0.0_dp, h, x(:, 1, 1), scratch(:, 1, 1, :))
  print *, maxval(abs(x(:, 1, 1) - start(:, 1, 1) * exp(-h**2)))
  x = start
  call S_step(plane, 0.0_dp, h, x(:, 2, :), scratch(:, 2, :, :))
  print *, maxval(abs(x(:, 2, :) - start(:, 2, :) * exp(-h**2)))
  x = start
  call S_step(block, 0.0_dp, h, x, scratch)
  print *, maxval(abs(x - start * exp(-h**2)))
  t = h
  control = S_control(relative=1e-9_dp, absolute=1e-9_dp)
  call S_adapt(block, t, 2 * h, control, x, scratch, status)
  print *, status + maxval(abs(x - start * exp(-4 * h**2)))
  x = start
  call step_in_c(c_funloc(for_c), c_null_ptr, size(x, kind=c_size_t), 0.0_dp, h, x, scratch)
  print *, maxval(abs(x - start * exp(-h**2)))
end program
