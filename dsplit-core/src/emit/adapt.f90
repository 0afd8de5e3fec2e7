
  ! Runs x from t to finish with steps chosen by their error, in two arrays: scratch has one column.
  !
  ! A rejected step is run backwards. That loses the digits of x if the step was wild, so steps start short and grow slowly,
  ! a step is given up as soon as the arrays part, and each undoing is checked.
  !
  ! The status is 0 at the end. It is 1 for a bad argument, and 2 if the step has become too short; x is then the state at t.
  ! It is 3 if x has been lost, as f was not finite or a step could not be undone.
  subroutine @NAME@_adapt@RANK@(f, t, $finish, $control, x, scratch, $status)
    procedure(@NAME@_rhs@RANK@) :: f
    real(wp), intent(inout) :: t, x(@ALL@), scratch(@ALL@, :)
    real(wp), intent(in) :: $finish
    type(@NAME@_control), intent(inout) :: $control
    integer, intent(out) :: $status
    real(wp) :: $way, $span, $found(3), $limit, $goal, h, $widest, error, $factor, $share
    integer :: $done, $k
    logical :: $finite

    $way = merge(-1, 1, $finish < t)
    $span = abs($finish - t)
    $status = 1
    if (.not. ($span <= huge(t) .and. $control%relative >= 0 .and. $control%absolute >= 0)) return
    call $compare@RANK@(x, x, $control, $found, $finite)
    if (.not. ($finite .and. $control%relative + $control%absolute > 0)) return
    if (.not. $control%h > 0 .or. ($control%steps == 0 .and. $control%h > $span / 1048576 .and. $span > 0)) then
      $control%h = max($span / 1048576, 64 * epsilon(t) * abs(t))
    end if
    do while ($way * ($finish - t) > 0)
      $limit = merge(16 * $control%spread, $found(3), $control%steps > 0)
      $goal = merge($finish, t + $way * $control%h, $control%h >= abs($finish - t))
      h = $goal - t
      $status = 2
      if (.not. $way * h > 0) return
      $widest = 0
      do $done = 1, @STAGES@
        call $stage@RANK@($done - 1, f, t, h, x, scratch)
        call $compare@RANK@(x, scratch(@ALL@, 1), $control, $found, $finite)
        $status = merge(2, 3, $done == 1)
        if (.not. $finite) return
        $widest = max($widest, $found(1))
        if ($done == @STAGES@ .or. ($found(1) > $limit .and. $found(2) > 1)) exit
      end do
      error = merge($found(2), @SCALE@ * $found(2), $done < @STAGES@)
      $share = @SHARE@
      if (error > 1) then
        ! The first stage only reads x.
        $share = merge(0.5_wp, 0.0_wp, $done > 1)
        if ($done > 1) then
          do $k = 2 * @STAGES@ - $done, 2 * @STAGES@ - 1
            call $stage@RANK@($k, f, t, h, x, scratch)
          end do
          call $compare@RANK@(x, scratch(@ALL@, 1), $control, $found, $finite)
          if (.not. $finite .or. ($found(2) > 1 .and. $found(1) > 256 * epsilon(t) * $found(3))) return
        end if
        $control%rejected = $control%rejected + 1
      else
        t = $goal
        $control%spread = max($widest, $control%spread / 2)
        $control%steps = $control%steps + 1
      end if
      call $blend@RANK@($share, scratch(@ALL@, 1), x)
      ! The longest step that should have half of the error allowed.
      $factor = max(0.2_wp, min(@GROWTH@, (0.5_wp / max(error, 1.0e-30_wp))**(1.0_wp / @POWER@)))
      ! A step that was shortened to land says nothing against the size that was meant.
      if (error > 1 .or. abs(h) >= $control%h / 2 .or. $way * ($finish - t) > 0) $control%h = $factor * abs(h)
      $status = 2
      if (error > 1 .and. $control%h < 4 * epsilon(t) * abs(t)) return
    end do
    $status = 0
  end subroutine

  subroutine $blend@RANK@($share, y, x)
    real(wp), intent(in) :: $share, y(@ALL@)
    real(wp), intent(inout) :: x(@ALL@)

    if ($share < 1) then
      x = x + $share * (y - x)
    else
      x = y
    end if
  end subroutine

  ! The largest difference of two arrays, that over what is allowed, and their largest size.
  subroutine $compare@RANK@(x, y, $control, $found, $finite)
    real(wp), intent(in) :: x(@ALL@), y(@ALL@)
    type(@NAME@_control), intent(in) :: $control
    real(wp), intent(out) :: $found(3)
    logical, intent(out) :: $finite

    $finite = all(abs(x - y) <= huge(x))
    $found(1) = max(0.0_wp, maxval(abs(x - y)))
    $found(2) = max(0.0_wp, maxval(abs(x - y) / max(tiny(x), $control%absolute + $control%relative * abs(x + y) / 2)))
    $found(3) = max(0.0_wp, maxval(abs(x + y)) / 2)
  end subroutine
