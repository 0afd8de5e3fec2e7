! x' = -1000 (x - cos t) and y' = x, from (2, 0) to t = 1. It prints y after one call, and after ten.
program stiff
  use S
  implicit none
  double precision :: t, x(2), scratch(2, 1)
  type(S_control) :: control
  integer :: calls, k, status

  do calls = 1, 10, 9
    t = 0
    x(1) = 2
    x(2) = 0
    control = S_control(relative=0d0, absolute=0d0)
    call S_adapt(f, t, 1d0, control, x, scratch, status)
    if (status /= 1 .or. t /= 0) error stop 'no tolerance was taken for one'
    control = S_control(relative=1d-8, absolute=1d-8, h=0.1d0)
    do k = 1, calls
      call S_adapt(f, t, dble(k) / calls, control, x, scratch, status)
      if (status /= 0) error stop 'it failed'
    end do
    if (t /= 1) error stop 'it missed the end'
    print *, x(2)
  end do
contains
  subroutine f(t, alpha, x, beta, y)
    double precision, intent(in) :: t, alpha, x(:), beta
    double precision, intent(inout) :: y(:)

    if (beta == 0) y = 0
    y(1) = beta * y(1) - 1000 * alpha * (x(1) - cos(t))
    y(2) = beta * y(2) + alpha * x(1)
  end subroutine
end program
