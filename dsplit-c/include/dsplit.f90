! dsplit: low-storage explicit integrators for Fortran 2018. Compile this file with your program, and link libdsplit.
!
! The calls are those of dsplit.h, which documents them. They differ in these ways:
! - Axes, fields, cells and events are counted from 1.
! - An array may have any rank. It must be contiguous and have the TARGET attribute, as the run keeps its address.
! - A callback is a subroutine. Its status is 0 when it is called, and it sets that only to fail.
! - With several threads, a kernel or a boundary function must be RECURSIVE, so that each call has its own variables.
! - In place of a user, a callback can have a context: any variable with the TARGET attribute that outlasts the run. A kernel finds
!   it in row%context, and any other callback has it as an argument.
module dsplit
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: dsplit_create, dsplit_destroy, dsplit_set_scheme, dsplit_set_function, dsplit_set_derivative, dsplit_set_kernel
  public :: dsplit_set_limiter, dsplit_add_pass, dsplit_set_speed_kernel, dsplit_set_function_float
  public :: dsplit_set_derivative_float, dsplit_set_kernel_float, dsplit_set_limiter_float, dsplit_add_pass_float
  public :: dsplit_set_speed_kernel_float, dsplit_set_speed, dsplit_set_grid, dsplit_set_ghosts, dsplit_set_threads
  public :: dsplit_set_boundary, dsplit_set_boundary_function, dsplit_set_step, dsplit_set_cfl, dsplit_set_tolerance
  public :: dsplit_set_tolerance_in_place, dsplit_set_step_bounds, dsplit_set_time, dsplit_advance, dsplit_set_step_limit
  public :: dsplit_set_backup, dsplit_set_jumps, dsplit_add_event, dsplit_clear_events, dsplit_get_time, dsplit_get_event
  public :: dsplit_get_count, dsplit_get_plan, dsplit_save, dsplit_restore, dsplit_message, dsplit_at, dsplit_set_state
  public :: dsplit_set_field, dsplit_set_coefficients, dsplit_function, dsplit_function_float, dsplit_derivative
  public :: dsplit_derivative_float, dsplit_kernel, dsplit_kernel_float, dsplit_measure, dsplit_action, dsplit_ghost
  public :: dsplit_function_in, dsplit_function_float_in, dsplit_derivative_in, dsplit_derivative_float_in, dsplit_measure_in
  public :: dsplit_action_in, dsplit_ghost_in, dsplit_solver, dsplit_source, dsplit_flow, dsplit_loss, dsplit_trace_loss
  public :: dsplit_point, dsplit_handle, dsplit_set_radius, dsplit_set_stages, dsplit_set_shape, dsplit_set_block, dsplit_set_role
  public :: dsplit_set_role_float, dsplit_set_kick_first, dsplit_set_staggered, dsplit_set_reductions, dsplit_set_solver
  public :: dsplit_add_box, dsplit_set_extras, dsplit_add_source, dsplit_add_receiver, dsplit_clear_trace, dsplit_add_part
  public :: dsplit_add_flow, dsplit_clear_parts, dsplit_write_checkpoint, dsplit_read_checkpoint, dsplit_write_npy
  public :: dsplit_write_vtk, dsplit_set_transpose, dsplit_set_transpose_float, dsplit_check_transposes, dsplit_set_loss
  public :: dsplit_set_loss_at, dsplit_set_loss_of_trace, dsplit_gradient, dsplit_get_length, dsplit_get_array

  integer, parameter, public :: dsplit_ok = 0, dsplit_bad_argument = 1, dsplit_bad_scheme = 2, dsplit_callback_failed = 3, &
                                dsplit_step_failed = 4, dsplit_not_finite = 5, dsplit_no_memory = 6, dsplit_state_lost = 7, &
                                dsplit_busy = 8, dsplit_internal = 9, dsplit_ranks_failed = 10, dsplit_file_failed = 11
  integer, parameter, public :: dsplit_interleaved = 0, dsplit_apart = 1
  integer, parameter, public :: dsplit_low = 1, dsplit_high = 2, dsplit_both = 3, dsplit_all_fields = -1, dsplit_coefficients = -2
  integer, parameter, public :: dsplit_periodic = 0, dsplit_even = 1, dsplit_odd = 2, dsplit_extrapolate = 3, &
                                dsplit_dirichlet = 4, dsplit_neumann = 5, dsplit_robin = 6
  integer, parameter, public :: dsplit_falling = -1, dsplit_either = 0, dsplit_rising = 1
  integer, parameter, public :: dsplit_steps = 0, dsplit_rejected = 1, dsplit_evaluations = 2
  ! DSPLIT_DERIVATIVE is dsplit_last_pass here, as an interface has its name. The first pass is dsplit_pass + 1.
  integer, parameter, public :: dsplit_last_pass = 0, dsplit_terms = 1, dsplit_totals = 2, dsplit_operand = 3, &
                                dsplit_correction = 4, dsplit_region = 5, dsplit_drift = 6, dsplit_kick = 7, &
                                dsplit_layer_drift = 8, dsplit_layer_kick = 9, dsplit_pass = 15
  integer, parameter, public :: dsplit_undamped = 256, dsplit_timeless = 512, dsplit_diffusive = 1, dsplit_proportional = 2
  integer, parameter, public :: dsplit_sum = 0, dsplit_max = 1, dsplit_min = 2, dsplit_mean = 3
  integer, parameter, public :: dsplit_trace_times = 0, dsplit_trace_cells = 1, dsplit_trace_totals = 2, dsplit_by_state = 3, &
                                dsplit_by_extras = 4, dsplit_by_coefficients = 5, dsplit_by_parameters = 6, &
                                dsplit_stage_times = 7, dsplit_by_sources = 8
  ! The kind of an index into a kernel's x.
  integer, parameter, public :: dsplit_index = c_ptrdiff_t

  ! Some fields around a row. Read it with dsplit_point, or dsplit_at.
  type, public :: dsplit_view
    integer :: fields, low, high
    integer(dsplit_index), private :: first, field, row, origin, length
    integer(dsplit_index), pointer, contiguous, private :: plane(:)
    logical, private :: flat
  end type

  ! A kernel sets result(i, field) for i = 1 to length. The first of those cells is at index.
  type, public :: dsplit_row
    integer(dsplit_index) :: length, pitch, index(3)
    real(c_double) :: t
    type(dsplit_view) :: cells, coefficients, passed
    integer :: results, axes
    type(dsplit_view) :: weights
    ! The reductions of the stage. Only the one of the state's precision is associated.
    real(c_double), pointer, contiguous :: reduced(:) => null()
    real(c_float), pointer, contiguous :: reduced_float(:) => null()
    class(*), pointer :: context => null()
  end type

  ! The state, or one of its fields if each is an array of its own. The one of its precision is associated.
  type, public :: dsplit_array
    real(c_double), pointer, contiguous :: double(:) => null()
    real(c_float), pointer, contiguous :: float(:) => null()
  end type

  abstract interface
    subroutine dsplit_function(t, alpha, x, beta, y, status)
      import
      real(c_double), intent(in) :: t
      real(c_double), intent(in) :: alpha, x(:), beta
      real(c_double), intent(inout) :: y(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_derivative(t, x, dx, status)
      import
      real(c_double), intent(in) :: t
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: dx(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_kernel(row, x, result, status)
      import
      type(dsplit_row), intent(in) :: row
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: result(row%pitch, *)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_function_float(t, alpha, x, beta, y, status)
      import
      real(c_double), intent(in) :: t
      real(c_float), intent(in) :: alpha, x(:), beta
      real(c_float), intent(inout) :: y(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_derivative_float(t, x, dx, status)
      import
      real(c_double), intent(in) :: t
      real(c_float), intent(in) :: x(:)
      real(c_float), intent(out) :: dx(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_kernel_float(row, x, result, status)
      import
      type(dsplit_row), intent(in) :: row
      real(c_float), intent(in) :: x(*)
      real(c_float), intent(out) :: result(row%pitch, *)
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_measure(t, x, value, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(in) :: x(:)
      real(c_double), intent(out) :: value
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_action(t, x, stop, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(inout) :: x(:)
      logical, intent(inout) :: stop
      integer, intent(inout) :: status
    end subroutine
    ! inside(field, k) is the k-th cell from the end.
    subroutine dsplit_ghost(t, index, inside, ghost, status)
      import
      real(c_double), intent(in) :: t, inside(:, :)
      integer, intent(in) :: index(3)
      real(c_double), intent(out) :: ghost(:)
      integer, intent(inout) :: status
    end subroutine
    ! These are for a call that is given a context. A function may then fill the ghosts of x.
    subroutine dsplit_function_in(t, alpha, x, beta, y, context, status)
      import
      real(c_double), intent(in) :: t
      real(c_double), intent(in) :: alpha, beta
      real(c_double), intent(inout) :: x(*), y(*)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_derivative_in(t, x, dx, context, status)
      import
      real(c_double), intent(in) :: t
      real(c_double), intent(inout) :: x(*), dx(*)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_function_float_in(t, alpha, x, beta, y, context, status)
      import
      real(c_double), intent(in) :: t
      real(c_float), intent(in) :: alpha, beta
      real(c_float), intent(inout) :: x(*), y(*)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_derivative_float_in(t, x, dx, context, status)
      import
      real(c_double), intent(in) :: t
      real(c_float), intent(inout) :: x(*), dx(*)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_measure_in(t, x, value, context, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(in) :: x(:)
      real(c_double), intent(out) :: value
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_action_in(t, x, stop, context, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(inout) :: x(:)
      logical, intent(inout) :: stop
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_ghost_in(t, index, inside, ghost, context, status)
      import
      real(c_double), intent(in) :: t, inside(:, :)
      integer, intent(in) :: index(3)
      real(c_double), intent(out) :: ghost(:)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    ! These always have a context, which is an integer unless you give one.
    subroutine dsplit_solver(t, operand, solution, context, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(inout) :: operand, solution
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_source(t, amounts, context, status)
      import
      real(c_double), intent(in) :: t
      real(c_double), intent(inout) :: amounts(:)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_flow(t, h, x, context, status)
      import
      real(c_double), intent(in) :: t, h
      type(dsplit_array), intent(inout) :: x(:)
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    subroutine dsplit_loss(t, x, slope, value, context, status)
      import
      real(c_double), intent(in) :: t
      type(dsplit_array), intent(in) :: x(:)
      type(dsplit_array), intent(inout) :: slope(:)
      real(c_double), intent(out) :: value
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
    ! cells(k, n) is the k-th number of the receivers at the n-th time.
    subroutine dsplit_trace_loss(times, cells, slopes, value, context, status)
      import
      real(c_double), intent(in) :: times(:), cells(:, :)
      real(c_double), intent(inout) :: slopes(:, :)
      real(c_double), intent(out) :: value
      class(*), intent(inout) :: context
      integer, intent(inout) :: status
    end subroutine
  end interface

  ! The roles of an array, and of a row kernel.
  integer, parameter :: as_state = 1, as_field = 2, as_coefficients = 3, as_extras = 4
  integer, parameter :: as_derivative = 1, as_limiter = 2, as_pass = 3, as_speed = 4, as_role = 5, as_transpose = 6

  ! The state's arrays: whether they are of floats, how many, how long, and how many numbers the extra fields have.
  type :: arrays
    logical :: single = .false.
    integer :: count = 0
    integer(c_size_t) :: length = 0, extras = 0
  end type

  ! What the library is given as a callback's user. A run keeps these in a list until it is destroyed.
  type :: callback
    procedure(dsplit_function), pointer, nopass :: function => null()
    procedure(dsplit_function_float), pointer, nopass :: function_float => null()
    procedure(dsplit_derivative), pointer, nopass :: derivative => null()
    procedure(dsplit_derivative_float), pointer, nopass :: derivative_float => null()
    procedure(dsplit_kernel), pointer, nopass :: kernel => null()
    procedure(dsplit_kernel_float), pointer, nopass :: kernel_float => null()
    procedure(dsplit_measure), pointer, nopass :: measure => null()
    procedure(dsplit_action), pointer, nopass :: action => null()
    procedure(dsplit_ghost), pointer, nopass :: ghost => null()
    procedure(dsplit_function_in), pointer, nopass :: function_in => null()
    procedure(dsplit_function_float_in), pointer, nopass :: function_float_in => null()
    procedure(dsplit_derivative_in), pointer, nopass :: derivative_in => null()
    procedure(dsplit_derivative_float_in), pointer, nopass :: derivative_float_in => null()
    procedure(dsplit_measure_in), pointer, nopass :: measure_in => null()
    procedure(dsplit_action_in), pointer, nopass :: action_in => null()
    procedure(dsplit_ghost_in), pointer, nopass :: ghost_in => null()
    procedure(dsplit_solver), pointer, nopass :: solver => null()
    procedure(dsplit_source), pointer, nopass :: source => null()
    procedure(dsplit_flow), pointer, nopass :: flow => null()
    procedure(dsplit_loss), pointer, nopass :: loss => null()
    procedure(dsplit_trace_loss), pointer, nopass :: trace_loss => null()
    class(*), pointer :: context => null()
    ! The shape of what a boundary's function or a source is given, or the fields of a solver's two arrays.
    integer :: inside(2) = 0
    ! The context, unless one is given.
    integer :: none = 0
    type(arrays), pointer :: arrays => null()
    type(callback), pointer :: next => null()
  end type

  type, public :: dsplit_run
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callback), pointer :: callbacks => null()
    type(arrays), pointer :: arrays => null()
    ! The library sees only an array's size, so its shape is checked here.
    integer :: axes = 0, cells(3) = 0, ghosts(3) = 0, fields = 1
    logical :: apart = .false., shaped = .false.
    ! Whether the grid has been given a kernel for doubles, and one for floats.
    logical :: kernels(2) = .false.
    ! The grid's solver, and the fields of its operand and its solution.
    type(callback), pointer :: solver => null()
    integer :: operands(2) = 0
  end type

  interface dsplit_set_state
    module procedure set_state_double, set_state_float
  end interface
  interface dsplit_set_field
    module procedure set_field_double, set_field_float
  end interface
  interface dsplit_set_coefficients
    module procedure set_coefficients_double, set_coefficients_float
  end interface
  interface dsplit_set_extras
    module procedure set_extras_double, set_extras_float
  end interface
  interface dsplit_get_array
    module procedure get_array_double, get_array_float
  end interface
  ! dsplit_point(view, cells, dj, dk) makes cells(i, field) cell i of the row, or of the row so many cells off on the other axes.
  ! Declare it as a contiguous pointer of rank 2. Then cells(i - 1, field) and cells(i + 1, field) are its neighbours in the row.
  interface dsplit_point
    module procedure point_double, point_float
  end interface
  ! Each of these takes a context after its callback, or none.
  interface dsplit_set_function
    module procedure dsplit_set_function, set_function_in
  end interface
  interface dsplit_set_function_float
    module procedure dsplit_set_function_float, set_function_float_in
  end interface
  interface dsplit_set_derivative
    module procedure dsplit_set_derivative, set_derivative_in
  end interface
  interface dsplit_set_derivative_float
    module procedure dsplit_set_derivative_float, set_derivative_float_in
  end interface
  interface dsplit_set_speed
    module procedure dsplit_set_speed, set_speed_in
  end interface
  interface dsplit_set_boundary_function
    module procedure dsplit_set_boundary_function, set_boundary_function_in
  end interface
  interface dsplit_add_event
    module procedure dsplit_add_event, add_event_in
  end interface

  ! The rest of these declarations are those of dsplit.h. Each is written out, as gfortran can lose VALUE from a shared interface.
  type, bind(c) :: c_view
    integer(c_intptr_t) :: first
    integer(c_ptrdiff_t) :: field, row
    integer(c_intptr_t) :: plane
    integer(c_int32_t) :: fields, low, high
  end type

  type, bind(c) :: c_row
    integer(c_ptrdiff_t) :: length, index(3)
    real(c_double) :: t
    type(c_view) :: views(3)
    type(c_ptr) :: result
    integer(c_ptrdiff_t) :: result_field
    integer(c_int32_t) :: results, axes
    type(c_ptr) :: reduced
    type(c_view) :: weights
    integer(c_int32_t) :: reductions
  end type

  interface
    integer(c_int) function c_create(run, scheme) bind(c, name='dsplit_create')
      import
      type(c_ptr), intent(out) :: run
      character(kind=c_char), intent(in) :: scheme(*)
    end function
    integer(c_int) function c_refuse(message) bind(c, name='dsplit_refuse')
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
    integer(c_int) function c_destroy(run) bind(c, name='dsplit_destroy')
      import
      type(c_ptr), value :: run
    end function
    integer(c_int) function c_clear_events(run) bind(c, name='dsplit_clear_events')
      import
      type(c_ptr), value :: run
    end function
    integer(c_int) function c_set_scheme(run, scheme) bind(c, name='dsplit_set_scheme')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: scheme(*)
    end function
    integer(c_int) function c_restore(run, text) bind(c, name='dsplit_restore')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_set_grid(run, axes, shape, fields, layout) bind(c, name='dsplit_set_grid')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: axes, fields, layout
      integer(c_size_t), intent(in) :: shape(*)
    end function
    integer(c_int) function c_set_ghosts(run, axis, low, high) bind(c, name='dsplit_set_ghosts')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: axis, low, high
    end function
    integer(c_int) function c_set_boundary(run, axis, side, field, rule, values) bind(c, name='dsplit_set_boundary')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: axis, side, field, rule
      real(c_double), intent(in), optional :: values(*)
    end function
    integer(c_int) function c_set_boundary_function(run, axis, side, depth, f, user) bind(c, name='dsplit_set_boundary_function')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: axis, side, depth
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_add_pass(run, fields, low, high, f, user) bind(c, name='dsplit_add_pass')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: fields, low, high
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_step_bounds(run, first, least, most) bind(c, name='dsplit_set_step_bounds')
      import
      type(c_ptr), value :: run
      real(c_double), value :: first, least, most
    end function
    integer(c_int) function c_set_step_limit(run, count) bind(c, name='dsplit_set_step_limit')
      import
      type(c_ptr), value :: run
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function c_set_jumps(run, times, count) bind(c, name='dsplit_set_jumps')
      import
      type(c_ptr), value :: run
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_add_event(run, direction, g, action, user) bind(c, name='dsplit_add_event')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: direction
      type(c_funptr), value :: g, action
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_get_time(run, t) bind(c, name='dsplit_get_time')
      import
      type(c_ptr), value :: run
      real(c_double), intent(out) :: t
    end function
    integer(c_int) function c_get_event(run, event) bind(c, name='dsplit_get_event')
      import
      type(c_ptr), value :: run
      integer(c_int), intent(out) :: event
    end function
    integer(c_int) function c_get_count(run, which, count) bind(c, name='dsplit_get_count')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: which
      integer(c_int64_t), intent(out) :: count
    end function
    type(c_ptr) function c_message() bind(c, name='dsplit_message')
      import
    end function
    integer(c_size_t) function c_length(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_set_step(run, x) bind(c, name='dsplit_set_step')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x
    end function
    integer(c_int) function c_set_cfl(run, x) bind(c, name='dsplit_set_cfl')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x
    end function
    integer(c_int) function c_set_time(run, x) bind(c, name='dsplit_set_time')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x
    end function
    integer(c_int) function c_advance(run, x) bind(c, name='dsplit_advance')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x
    end function
    integer(c_int) function c_set_tolerance(run, x, y) bind(c, name='dsplit_set_tolerance')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x, y
    end function
    integer(c_int) function c_set_tolerance_in_place(run, x, y) bind(c, name='dsplit_set_tolerance_in_place')
      import
      type(c_ptr), value :: run
      real(c_double), value :: x, y
    end function
    integer(c_int) function c_set_threads(run, k) bind(c, name='dsplit_set_threads')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
    end function
    integer(c_int) function c_set_backup(run, k) bind(c, name='dsplit_set_backup')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
    end function
    integer(c_int) function c_set_state(run, x, n) bind(c, name='dsplit_set_state')
      import
      type(c_ptr), value :: run
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_state_float(run, x, n) bind(c, name='dsplit_set_state_float')
      import
      type(c_ptr), value :: run
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_field(run, k, x, n) bind(c, name='dsplit_set_field')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_field_float(run, k, x, n) bind(c, name='dsplit_set_field_float')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_coefficients(run, k, x, n) bind(c, name='dsplit_set_coefficients')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_coefficients_float(run, k, x, n) bind(c, name='dsplit_set_coefficients_float')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: k
      type(c_ptr), value :: x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_function(run, f, user) bind(c, name='dsplit_set_function')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_function_float(run, f, user) bind(c, name='dsplit_set_function_float')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_derivative(run, f, user) bind(c, name='dsplit_set_derivative')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_derivative_float(run, f, user) bind(c, name='dsplit_set_derivative_float')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_speed(run, f, user) bind(c, name='dsplit_set_speed')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_speed_kernel(run, f, user) bind(c, name='dsplit_set_speed_kernel')
      import
      type(c_ptr), value :: run
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_kernel(run, low, high, f, user) bind(c, name='dsplit_set_kernel')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: low, high
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_set_limiter(run, low, high, f, user) bind(c, name='dsplit_set_limiter')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: low, high
      type(c_funptr), value :: f
      type(c_ptr), value :: user
    end function
    integer(c_int) function c_get_plan(run, text) bind(c, name='dsplit_get_plan')
      import
      type(c_ptr), value :: run
      type(c_ptr), intent(out) :: text
    end function
    integer(c_int) function c_save(run, text) bind(c, name='dsplit_save')
      import
      type(c_ptr), value :: run
      type(c_ptr), intent(out) :: text
    end function
    integer(c_int) function c_set_radius(run, radius) bind(c, name='dsplit_set_radius')
      import
      type(c_ptr), value :: run
      real(c_double), value :: radius
    end function
    integer(c_int) function c_set_stages(run, count) bind(c, name='dsplit_set_stages')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: count
    end function
    integer(c_int) function c_set_shape(run, axes, shape, fields, layout) bind(c, name='dsplit_set_shape')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: axes, fields, layout
      integer(c_size_t), intent(in) :: shape(*)
    end function
    integer(c_int) function c_set_block(run, start, whole) bind(c, name='dsplit_set_block')
      import
      type(c_ptr), value :: run
      integer(c_size_t), intent(in) :: start(*), whole(*)
    end function
    integer(c_int) function c_set_role(run, role, fields, low, high, f, user) bind(c, name='dsplit_set_role')
      import
      type(c_ptr), value :: run, user
      integer(c_int), value :: role, fields, low, high
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_set_kick_first(run, on) bind(c, name='dsplit_set_kick_first')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: on
    end function
    integer(c_int) function c_set_staggered(run, field, axis, side) bind(c, name='dsplit_set_staggered')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: field, axis, side
    end function
    integer(c_int) function c_set_reductions(run, count, kinds) bind(c, name='dsplit_set_reductions')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: count
      integer(c_int), intent(in) :: kinds(*)
    end function
    integer(c_int) function c_set_solver(run, f, user) bind(c, name='dsplit_set_solver')
      import
      type(c_ptr), value :: run, user
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_add_box(run, start, shape) bind(c, name='dsplit_add_box')
      import
      type(c_ptr), value :: run
      integer(c_size_t), intent(in) :: start(*), shape(*)
    end function
    integer(c_int) function c_set_extras(run, x, n) bind(c, name='dsplit_set_extras')
      import
      type(c_ptr), value :: run, x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_set_extras_float(run, x, n) bind(c, name='dsplit_set_extras_float')
      import
      type(c_ptr), value :: run, x
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_add_source(run, cell, f, user) bind(c, name='dsplit_add_source')
      import
      type(c_ptr), value :: run, user
      integer(c_size_t), intent(in) :: cell(*)
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_add_receiver(run, cell) bind(c, name='dsplit_add_receiver')
      import
      type(c_ptr), value :: run
      integer(c_size_t), intent(in) :: cell(*)
    end function
    integer(c_int) function c_clear_trace(run) bind(c, name='dsplit_clear_trace')
      import
      type(c_ptr), value :: run
    end function
    integer(c_int) function c_add_part(run, substeps, flags, relative, absolute) bind(c, name='dsplit_add_part')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: substeps, flags
      real(c_double), value :: relative, absolute
    end function
    integer(c_int) function c_add_flow(run, flags, f, user) bind(c, name='dsplit_add_flow')
      import
      type(c_ptr), value :: run, user
      integer(c_int), value :: flags
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_clear_parts(run) bind(c, name='dsplit_clear_parts')
      import
      type(c_ptr), value :: run
    end function
    integer(c_int) function c_write_checkpoint(run, path) bind(c, name='dsplit_write_checkpoint')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_read_checkpoint(run, path) bind(c, name='dsplit_read_checkpoint')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_write_npy(run, path) bind(c, name='dsplit_write_npy')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_write_vtk(run, path, names, spacing, origin) bind(c, name='dsplit_write_vtk')
      import
      type(c_ptr), value :: run
      character(kind=c_char), intent(in) :: path(*), names(*)
      real(c_double), intent(in), optional :: spacing(*), origin(*)
    end function
    integer(c_int) function c_set_transpose(run, role, parameters, f, user) bind(c, name='dsplit_set_transpose')
      import
      type(c_ptr), value :: run, user
      integer(c_int), value :: role, parameters
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_check_transposes(run) bind(c, name='dsplit_check_transposes')
      import
      type(c_ptr), value :: run
    end function
    integer(c_int) function c_set_loss(run, f, user) bind(c, name='dsplit_set_loss')
      import
      type(c_ptr), value :: run, user
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_set_loss_at(run, times, count, f, user) bind(c, name='dsplit_set_loss_at')
      import
      type(c_ptr), value :: run, user
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: count
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_set_loss_of_trace(run, f, user) bind(c, name='dsplit_set_loss_of_trace')
      import
      type(c_ptr), value :: run, user
      type(c_funptr), value :: f
    end function
    integer(c_int) function c_gradient(run, finish, snapshots, loss) bind(c, name='dsplit_gradient')
      import
      type(c_ptr), value :: run
      real(c_double), value :: finish
      integer(c_size_t), value :: snapshots
      real(c_double), intent(out) :: loss
    end function
    integer(c_int) function c_get_length(run, which, n) bind(c, name='dsplit_get_length')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: which
      integer(c_size_t), intent(out) :: n
    end function
    integer(c_int) function c_get_array(run, which, x, n) bind(c, name='dsplit_get_array')
      import
      type(c_ptr), value :: run, x
      integer(c_int), value :: which
      integer(c_size_t), value :: n
    end function
    integer(c_int) function c_get_array_float(run, which, x, n) bind(c, name='dsplit_get_array_float')
      import
      type(c_ptr), value :: run, x
      integer(c_int), value :: which
      integer(c_size_t), value :: n
    end function
  end interface

contains

  ! x(dsplit_at(view, field, dj, dk) + i) is that field at cell i of the row, or of the row so many cells off on the other axes.
  pure recursive integer(dsplit_index) function dsplit_at(view, field, dj, dk)
    type(dsplit_view), intent(in) :: view
    integer, intent(in) :: field
    integer, intent(in), optional :: dj, dk

    dsplit_at = view%first + (field - 1) * view%field
    ! The last axis is the one whose planes are kept in a ring.
    if (present(dk)) dsplit_at = dsplit_at + view%plane(1 + view%low + dk)
    if (.not. present(dj)) return
    if (view%flat) then
      dsplit_at = dsplit_at + view%plane(1 + view%low + dj)
    else
      dsplit_at = dsplit_at + dj * view%row
    end if
  end function

  recursive subroutine point_double(view, cells, dj, dk)
    type(dsplit_view), intent(in) :: view
    real(c_double), pointer, contiguous, intent(out) :: cells(:, :)
    integer, intent(in), optional :: dj, dk
    real(c_double), pointer, contiguous :: all(:, :)

    call c_f_pointer(transfer(8 * start_of(view, dj, dk), c_null_ptr), all, shape_of(view))
    cells(1 - view%low:, 1:) => all
  end subroutine

  recursive subroutine point_float(view, cells, dj, dk)
    type(dsplit_view), intent(in) :: view
    real(c_float), pointer, contiguous, intent(out) :: cells(:, :)
    integer, intent(in), optional :: dj, dk
    real(c_float), pointer, contiguous :: all(:, :)

    call c_f_pointer(transfer(4 * start_of(view, dj, dk), c_null_ptr), all, shape_of(view))
    cells(1 - view%low:, 1:) => all
  end subroutine

  ! The address, in numbers, of the first that can be read in a row.
  pure recursive integer(c_intptr_t) function start_of(view, dj, dk)
    type(dsplit_view), intent(in) :: view
    integer, intent(in), optional :: dj, dk

    start_of = view%origin - view%first + dsplit_at(view, 1, dj, dk) - view%low
  end function

  pure recursive function shape_of(view)
    type(dsplit_view), intent(in) :: view
    integer(dsplit_index) :: shape_of(2)

    shape_of(1) = merge(view%field, view%length + view%low + view%high, view%fields > 1)
    shape_of(2) = view%fields
  end function

  function dsplit_message() result(text)
    character(:), allocatable :: text

    call copy(c_message(), text)
  end function

  integer function dsplit_create(run, scheme) result(status)
    type(dsplit_run), intent(out) :: run
    character(*), intent(in) :: scheme

    status = c_create(run%handle, trim(scheme) // c_null_char)
    if (status == dsplit_ok) allocate (run%arrays)
  end function

  integer function dsplit_destroy(run) result(status)
    type(dsplit_run), intent(inout) :: run
    type(callback), pointer :: last

    status = c_destroy(run%handle)
    if (status /= dsplit_ok) return
    run%handle = c_null_ptr
    do while (associated(run%callbacks))
      last => run%callbacks
      run%callbacks => last%next
      deallocate (last)
    end do
    if (associated(run%arrays)) deallocate (run%arrays)
  end function

  integer function dsplit_set_scheme(run, scheme) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: scheme

    status = c_set_scheme(run%handle, trim(scheme) // c_null_char)
  end function

  ! Gives the library an array in one of its roles. The number is that of a field, or the count of the coefficients' fields.
  integer function set_array(run, role, number, single, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: role, number
    logical, intent(in) :: single
    type(*), intent(inout), target :: x(..)
    integer(c_size_t) :: n
    integer(c_int) :: k

    if (role == as_extras) then
      status = check(run, is_contiguous(x), [size(x)], 1)
    else
      status = check(run, is_contiguous(x), shape(x), merge(run%fields, merge(1, number, role == as_field), role == as_state))
    end if
    if (status /= dsplit_ok) return
    n = size(x, kind=c_size_t)
    k = int(merge(number - 1, number, role == as_field), c_int)
    select case (role)
    case (as_state)
      if (single) status = c_set_state_float(run%handle, c_loc(x), n)
      if (.not. single) status = c_set_state(run%handle, c_loc(x), n)
    case (as_field)
      if (single) status = c_set_field_float(run%handle, k, c_loc(x), n)
      if (.not. single) status = c_set_field(run%handle, k, c_loc(x), n)
    case (as_extras)
      if (single) status = c_set_extras_float(run%handle, c_loc(x), n)
      if (.not. single) status = c_set_extras(run%handle, c_loc(x), n)
      if (status == dsplit_ok) run%arrays%extras = n
      return
    case default
      if (single) status = c_set_coefficients_float(run%handle, k, c_loc(x), n)
      if (.not. single) status = c_set_coefficients(run%handle, k, c_loc(x), n)
      return
    end select
    if (status == dsplit_ok) run%arrays = arrays(single, merge(run%fields, 1, role == as_field), n, run%arrays%extras)
  end function

  ! Makes the one procedure of a callback the right-hand side of the whole array.
  integer function set_whole(run, given, context) result(status)
    type(dsplit_run), intent(inout) :: run
    type(callback), intent(in) :: given
    class(*), target, optional :: context
    type(c_ptr) :: user

    user = remember(run, given, context)
    if (associated(given%function) .or. associated(given%function_in)) then
      status = c_set_function(run%handle, c_funloc(on_function), user)
    else if (associated(given%function_float) .or. associated(given%function_float_in)) then
      status = c_set_function_float(run%handle, c_funloc(on_function_float), user)
    else if (associated(given%derivative) .or. associated(given%derivative_in)) then
      status = c_set_derivative(run%handle, c_funloc(on_derivative), user)
    else
      status = c_set_derivative_float(run%handle, c_funloc(on_derivative), user)
    end if
    if (status == dsplit_ok .and. .not. run%shaped) run%axes = 0
  end function

  ! Gives a role to the kernel of a callback. The sizes are its fields or parameters, its two reaches, and any role of dsplit.h.
  integer function set_row(run, role, sizes, given, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: role, sizes(:)
    type(callback), intent(in) :: given
    class(*), target, optional :: context
    type(c_ptr) :: user
    integer(c_int) :: n(size(sizes))

    user = remember(run, given, context)
    n = int(sizes, c_int)
    select case (role)
    case (as_derivative)
      status = c_set_kernel(run%handle, n(2), n(3), c_funloc(on_row), user)
    case (as_limiter)
      status = c_set_limiter(run%handle, n(2), n(3), c_funloc(on_row), user)
    case (as_pass)
      status = c_add_pass(run%handle, n(1), n(2), n(3), c_funloc(on_row), user)
    case (as_role)
      status = c_set_role(run%handle, n(4), n(1), n(2), n(3), c_funloc(on_row), user)
      if (status == dsplit_ok .and. any(n(4) == [dsplit_operand, dsplit_correction])) then
        run%operands(n(4) - dsplit_operand + 1) = n(1)
        if (associated(run%solver)) run%solver%inside = run%operands
      end if
    case (as_transpose)
      status = c_set_transpose(run%handle, n(4), n(1), c_funloc(on_row), user)
    case default
      status = c_set_speed_kernel(run%handle, c_funloc(on_row), user)
    end select
    if (status == dsplit_ok) run%kernels(merge(1, 2, associated(given%kernel))) = .true.
  end function

  ! Fortran checks a precision only by a declaration. So each call has an entry for each precision, which is one statement.
  integer function set_state_double(run, x) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(inout), target :: x(..)
    status = set_array(run, as_state, 0, .false., x)
  end function
  integer function set_state_float(run, x) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_float), intent(inout), target :: x(..)
    status = set_array(run, as_state, 0, .true., x)
  end function
  integer function set_field_double(run, field, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: field
    real(c_double), intent(inout), target :: x(..)
    status = set_array(run, as_field, field, .false., x)
  end function
  integer function set_field_float(run, field, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: field
    real(c_float), intent(inout), target :: x(..)
    status = set_array(run, as_field, field, .true., x)
  end function
  integer function set_coefficients_double(run, fields, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: fields
    real(c_double), intent(inout), target :: x(..)
    status = set_array(run, as_coefficients, fields, .false., x)
  end function
  integer function set_coefficients_float(run, fields, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: fields
    real(c_float), intent(inout), target :: x(..)
    status = set_array(run, as_coefficients, fields, .true., x)
  end function
  integer function dsplit_set_function(run, f) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_function) :: f
    status = set_whole(run, callback(function=f))
  end function
  integer function dsplit_set_function_float(run, f) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_function_float) :: f
    status = set_whole(run, callback(function_float=f))
  end function
  integer function dsplit_set_derivative(run, f) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_derivative) :: f
    status = set_whole(run, callback(derivative=f))
  end function
  integer function dsplit_set_derivative_float(run, f) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_derivative_float) :: f
    status = set_whole(run, callback(derivative_float=f))
  end function
  integer function dsplit_set_kernel(run, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: low, high
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_derivative, [0, low, high], callback(kernel=kernel), context)
  end function
  integer function dsplit_set_kernel_float(run, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: low, high
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_derivative, [0, low, high], callback(kernel_float=kernel), context)
  end function
  integer function dsplit_set_limiter(run, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: low, high
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_limiter, [0, low, high], callback(kernel=kernel), context)
  end function
  integer function dsplit_set_limiter_float(run, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: low, high
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_limiter, [0, low, high], callback(kernel_float=kernel), context)
  end function
  integer function dsplit_add_pass(run, fields, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: fields, low, high
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_pass, [fields, low, high], callback(kernel=kernel), context)
  end function
  integer function dsplit_add_pass_float(run, fields, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: fields, low, high
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_pass, [fields, low, high], callback(kernel_float=kernel), context)
  end function
  integer function dsplit_set_speed_kernel(run, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_speed, [0, 0, 0], callback(kernel=kernel), context)
  end function
  integer function dsplit_set_speed_kernel_float(run, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_speed, [0, 0, 0], callback(kernel_float=kernel), context)
  end function
  integer function set_extras_double(run, x) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(inout), target :: x(..)
    status = set_array(run, as_extras, 0, .false., x)
  end function
  integer function get_array_double(run, which, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: which
    real(c_double), intent(inout), contiguous, target :: x(..)
    status = c_get_array(run%handle, int(which, c_int), c_loc(x), size(x, kind=c_size_t))
  end function
  integer function set_function_in(run, f, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_function_in) :: f
    class(*), target :: context
    status = set_whole(run, callback(function_in=f), context)
  end function
  integer function set_derivative_in(run, f, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_derivative_in) :: f
    class(*), target :: context
    status = set_whole(run, callback(derivative_in=f), context)
  end function
  integer function dsplit_set_role(run, role, fields, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: role, fields, low, high
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_role, [fields, low, high, role], callback(kernel=kernel), context)
  end function
  integer function dsplit_set_transpose(run, role, parameters, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: role, parameters
    procedure(dsplit_kernel) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_transpose, [parameters, 0, 0, role], callback(kernel=kernel), context)
  end function
  integer function set_extras_float(run, x) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_float), intent(inout), target :: x(..)
    status = set_array(run, as_extras, 0, .true., x)
  end function
  integer function get_array_float(run, which, x) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: which
    real(c_float), intent(inout), contiguous, target :: x(..)
    status = c_get_array_float(run%handle, int(which, c_int), c_loc(x), size(x, kind=c_size_t))
  end function
  integer function set_function_float_in(run, f, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_function_float_in) :: f
    class(*), target :: context
    status = set_whole(run, callback(function_float_in=f), context)
  end function
  integer function set_derivative_float_in(run, f, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_derivative_float_in) :: f
    class(*), target :: context
    status = set_whole(run, callback(derivative_float_in=f), context)
  end function
  integer function dsplit_set_role_float(run, role, fields, low, high, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: role, fields, low, high
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_role, [fields, low, high, role], callback(kernel_float=kernel), context)
  end function
  integer function dsplit_set_transpose_float(run, role, parameters, kernel, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: role, parameters
    procedure(dsplit_kernel_float) :: kernel
    class(*), target, optional :: context
    status = set_row(run, as_transpose, [parameters, 0, 0, role], callback(kernel_float=kernel), context)
  end function

  integer function dsplit_set_speed(run, speed) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_measure) :: speed
    type(c_ptr) :: user

    user = remember(run, callback(measure=speed))
    status = c_set_speed(run%handle, c_funloc(on_measure), user)
  end function

  ! Rows lie along the first axis. With dsplit_apart the state is x(i, j, k, field), and with dsplit_interleaved x(field, i, j, k).
  integer function dsplit_set_grid(run, cells, fields, layout) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: cells(:), fields, layout

    status = c_set_grid(run%handle, size(cells, kind=c_int), int(max(cells, 0), c_size_t), int(fields, c_int), &
                        int(ior(layout, 2), c_int))
    if (status == dsplit_ok) call note_grid(run, cells, fields, layout, .false.)
  end function

  integer function dsplit_set_shape(run, cells, fields, layout) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: cells(:), fields, layout

    status = c_set_shape(run%handle, size(cells, kind=c_int), int(max(cells, 0), c_size_t), int(fields, c_int), &
                         int(ior(layout, 2), c_int))
    if (status == dsplit_ok) call note_grid(run, cells, fields, layout, .true.)
  end function

  subroutine note_grid(run, cells, fields, layout, shaped)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: cells(:), fields, layout
    logical, intent(in) :: shaped

    run%shaped = shaped
    run%solver => null()
    run%axes = size(cells)
    run%cells(:run%axes) = cells
    run%ghosts = 0
    run%kernels = .false.
    run%fields = fields
    run%apart = btest(layout, 0)
  end subroutine

  integer function dsplit_set_ghosts(run, axis, low, high) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: axis, low, high

    status = c_set_ghosts(run%handle, int(axis - 1, c_int), int(low, c_int), int(high, c_int))
    if (status == dsplit_ok) run%ghosts(axis) = low + high
  end function

  integer function dsplit_set_threads(run, count) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: count

    status = c_set_threads(run%handle, int(count, c_int))
  end function

  integer function dsplit_set_boundary(run, axis, side, field, rule, values) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: axis, side, field, rule
    real(c_double), intent(in), optional :: values(:)
    real(c_double) :: three(3)
    integer(c_int) :: which

    ! Field 0 must not pass for dsplit_all_fields, and a value that is missing is refused as not finite.
    which = int(merge(field - 1, merge(-3, field, field == 0), field > 0), c_int)
    three = transfer(-1_c_int64_t, three(1))
    if (present(values)) three(:min(3, size(values))) = values(:min(3, size(values)))
    status = c_set_boundary(run%handle, int(axis - 1, c_int), int(side, c_int), which, int(rule, c_int), three)
  end function

  integer function dsplit_set_boundary_function(run, axis, side, depth, ghost) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: axis, side, depth
    procedure(dsplit_ghost) :: ghost
    type(c_ptr) :: user

    user = remember(run, callback(ghost=ghost, inside=[run%fields, depth]))
    status = c_set_boundary_function(run%handle, int(axis - 1, c_int), int(side, c_int), int(depth, c_int), &
                                     c_funloc(on_ghost), user)
  end function

  integer function dsplit_set_step(run, h) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: h

    status = c_set_step(run%handle, h)
  end function

  integer function dsplit_set_cfl(run, courant_number) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: courant_number

    status = c_set_cfl(run%handle, courant_number)
  end function

  integer function dsplit_set_tolerance(run, relative, absolute) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: relative, absolute

    status = c_set_tolerance(run%handle, relative, absolute)
  end function

  integer function dsplit_set_tolerance_in_place(run, relative, absolute) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: relative, absolute

    status = c_set_tolerance_in_place(run%handle, relative, absolute)
  end function

  integer function dsplit_set_step_bounds(run, first, least, most) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: first, least, most

    status = c_set_step_bounds(run%handle, first, least, most)
  end function

  integer function dsplit_set_time(run, t) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: t

    status = c_set_time(run%handle, t)
  end function

  integer function dsplit_advance(run, finish) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: finish

    status = check_kernels(run)
    if (status == dsplit_ok) status = c_advance(run%handle, finish)
  end function

  integer function dsplit_set_step_limit(run, count) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: count

    status = c_set_step_limit(run%handle, int(max(count, 0), c_int64_t))
  end function

  integer function dsplit_set_backup(run, on) result(status)
    type(dsplit_run), intent(in) :: run
    logical, intent(in) :: on

    status = c_set_backup(run%handle, merge(1_c_int, 0_c_int, on))
  end function

  integer function dsplit_set_jumps(run, times) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in), contiguous :: times(:)

    status = c_set_jumps(run%handle, times, size(times, kind=c_size_t))
  end function

  integer function dsplit_add_event(run, direction, g, action) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: direction
    procedure(dsplit_measure) :: g
    procedure(dsplit_action), optional :: action
    type(c_ptr) :: user

    user = remember(run, callback(measure=g))
    if (present(action)) run%callbacks%action => action
    status = c_add_event(run%handle, int(direction, c_int), c_funloc(on_measure), c_funloc(on_action), user)
  end function

  integer function dsplit_clear_events(run) result(status)
    type(dsplit_run), intent(in) :: run

    status = c_clear_events(run%handle)
  end function

  integer function dsplit_get_time(run, t) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(out) :: t

    status = c_get_time(run%handle, t)
  end function

  ! It is 0 if no event has stopped the run.
  integer function dsplit_get_event(run, event) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(out) :: event
    integer(c_int) :: found

    status = c_get_event(run%handle, found)
    event = 0
    if (status == dsplit_ok) event = found + 1
  end function

  integer function dsplit_get_count(run, which, count) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: which
    integer(c_int64_t), intent(out) :: count

    status = c_get_count(run%handle, int(which, c_int), count)
  end function

  integer function dsplit_get_plan(run, text) result(status)
    type(dsplit_run), intent(in) :: run
    character(:), allocatable, intent(out) :: text
    type(c_ptr) :: lent

    status = c_get_plan(run%handle, lent)
    text = ''
    if (status == dsplit_ok) call copy(lent, text)
  end function

  integer function dsplit_save(run, text) result(status)
    type(dsplit_run), intent(in) :: run
    character(:), allocatable, intent(out) :: text
    type(c_ptr) :: lent

    status = c_save(run%handle, lent)
    text = ''
    if (status == dsplit_ok) call copy(lent, text)
  end function

  integer function dsplit_restore(run, text) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: text

    status = c_restore(run%handle, trim(text) // c_null_char)
  end function

  integer function set_speed_in(run, speed, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_measure_in) :: speed
    class(*), target :: context
    type(c_ptr) :: user

    user = remember(run, callback(measure_in=speed), context)
    status = c_set_speed(run%handle, c_funloc(on_measure), user)
  end function

  integer function set_boundary_function_in(run, axis, side, depth, ghost, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: axis, side, depth
    procedure(dsplit_ghost_in) :: ghost
    class(*), target :: context
    type(c_ptr) :: user

    user = remember(run, callback(ghost_in=ghost, inside=[run%fields, depth]), context)
    status = c_set_boundary_function(run%handle, int(axis - 1, c_int), int(side, c_int), int(depth, c_int), &
                                     c_funloc(on_ghost), user)
  end function

  integer function add_event_in(run, direction, g, context, action) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: direction
    procedure(dsplit_measure_in) :: g
    class(*), target :: context
    procedure(dsplit_action_in), optional :: action
    type(c_ptr) :: user

    user = remember(run, callback(measure_in=g), context)
    if (present(action)) run%callbacks%action_in => action
    status = c_add_event(run%handle, int(direction, c_int), c_funloc(on_measure), c_funloc(on_action), user)
  end function

  ! The run as dsplit.h has it, for C code and for the other modules.
  type(c_ptr) function dsplit_handle(run)
    type(dsplit_run), intent(in) :: run

    dsplit_handle = run%handle
  end function

  ! Refuses a list that has not a number for each of the grid's axes.
  integer function check_axes(run, count) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: count

    status = dsplit_ok
    if (count /= max(run%axes, 1)) status = c_refuse("a list must have a number for each of the grid's axes" // c_null_char)
  end function

  integer function dsplit_set_radius(run, radius) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: radius

    status = c_set_radius(run%handle, radius)
  end function

  integer function dsplit_set_stages(run, count) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: count

    status = c_set_stages(run%handle, int(count, c_int))
  end function

  integer function dsplit_set_block(run, first, whole) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: first(:), whole(:)

    status = check_axes(run, size(first))
    if (status == dsplit_ok) status = check_axes(run, size(whole))
    if (status == dsplit_ok) status = c_set_block(run%handle, int(first - 1, c_size_t), int(whole, c_size_t))
  end function

  integer function dsplit_set_kick_first(run, on) result(status)
    type(dsplit_run), intent(in) :: run
    logical, intent(in) :: on

    status = c_set_kick_first(run%handle, merge(1_c_int, 0_c_int, on))
  end function

  integer function dsplit_set_staggered(run, field, axis, side) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: field, axis, side

    status = c_set_staggered(run%handle, int(field - 1, c_int), int(axis - 1, c_int), int(side, c_int))
  end function

  integer function dsplit_set_reductions(run, kinds) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: kinds(:)

    status = c_set_reductions(run%handle, size(kinds, kind=c_int), int(kinds, c_int))
  end function

  integer function dsplit_set_solver(run, solver, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_solver) :: solver
    class(*), target, optional :: context
    type(c_ptr) :: user

    user = remember(run, callback(solver=solver, inside=run%operands), context)
    status = c_set_solver(run%handle, c_funloc(on_solver), user)
    if (status == dsplit_ok) run%solver => run%callbacks
  end function

  integer function dsplit_add_box(run, first, cells) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: first(:), cells(:)

    status = check_axes(run, size(first))
    if (status == dsplit_ok) status = check_axes(run, size(cells))
    if (status == dsplit_ok) status = c_add_box(run%handle, int(first - 1, c_size_t), int(max(cells, 0), c_size_t))
  end function

  integer function dsplit_add_source(run, cell, source, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: cell(:)
    procedure(dsplit_source) :: source
    class(*), target, optional :: context
    type(c_ptr) :: user

    user = remember(run, callback(source=source, inside=[run%fields, 1]), context)
    status = check_axes(run, size(cell))
    if (status == dsplit_ok) status = c_add_source(run%handle, int(cell - 1, c_size_t), c_funloc(on_source), user)
  end function

  integer function dsplit_add_receiver(run, cell) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: cell(:)

    status = check_axes(run, size(cell))
    if (status == dsplit_ok) status = c_add_receiver(run%handle, int(cell - 1, c_size_t))
  end function

  integer function dsplit_clear_trace(run) result(status)
    type(dsplit_run), intent(in) :: run

    status = c_clear_trace(run%handle)
  end function

  integer function dsplit_clear_parts(run) result(status)
    type(dsplit_run), intent(in) :: run

    status = c_clear_parts(run%handle)
  end function

  integer function dsplit_check_transposes(run) result(status)
    type(dsplit_run), intent(in) :: run

    status = c_check_transposes(run%handle)
  end function

  integer function dsplit_add_part(run, substeps, flags, relative, absolute) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: substeps, flags
    real(c_double), intent(in) :: relative, absolute

    status = c_add_part(run%handle, int(substeps, c_int), int(flags, c_int), relative, absolute)
  end function

  integer function dsplit_add_flow(run, flags, flow, context) result(status)
    type(dsplit_run), intent(inout) :: run
    integer, intent(in) :: flags
    procedure(dsplit_flow) :: flow
    class(*), target, optional :: context
    type(c_ptr) :: user

    user = remember(run, callback(flow=flow), context)
    status = c_add_flow(run%handle, int(flags, c_int), c_funloc(on_flow), user)
  end function

  integer function dsplit_write_checkpoint(run, path) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: path

    status = c_write_checkpoint(run%handle, trim(path) // c_null_char)
  end function

  integer function dsplit_read_checkpoint(run, path) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: path

    status = c_read_checkpoint(run%handle, trim(path) // c_null_char)
  end function

  integer function dsplit_write_npy(run, path) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: path

    status = c_write_npy(run%handle, trim(path) // c_null_char)
  end function

  integer function dsplit_write_vtk(run, path, names, spacing, origin) result(status)
    type(dsplit_run), intent(in) :: run
    character(*), intent(in) :: path, names
    real(c_double), intent(in), contiguous, optional :: spacing(:), origin(:)

    status = dsplit_ok
    if (present(spacing)) status = check_axes(run, size(spacing))
    if (present(origin) .and. status == dsplit_ok) status = check_axes(run, size(origin))
    if (status == dsplit_ok) status = c_write_vtk(run%handle, trim(path) // c_null_char, names // c_null_char, spacing, origin)
  end function

  integer function dsplit_set_loss(run, loss, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_loss), optional :: loss
    class(*), target, optional :: context
    type(c_ptr) :: user

    if (.not. present(loss)) status = c_set_loss(run%handle, c_null_funptr, c_null_ptr)
    if (.not. present(loss)) return
    user = remember(run, callback(loss=loss), context)
    status = c_set_loss(run%handle, c_funloc(on_loss), user)
  end function

  integer function dsplit_set_loss_of_trace(run, loss, context) result(status)
    type(dsplit_run), intent(inout) :: run
    procedure(dsplit_trace_loss), optional :: loss
    class(*), target, optional :: context
    type(c_ptr) :: user

    if (.not. present(loss)) status = c_set_loss_of_trace(run%handle, c_null_funptr, c_null_ptr)
    if (.not. present(loss)) return
    user = remember(run, callback(trace_loss=loss), context)
    status = c_set_loss_of_trace(run%handle, c_funloc(on_trace_loss), user)
  end function

  integer function dsplit_set_loss_at(run, times, loss, context) result(status)
    type(dsplit_run), intent(inout) :: run
    real(c_double), intent(in), contiguous :: times(:)
    procedure(dsplit_loss) :: loss
    class(*), target, optional :: context
    type(c_ptr) :: user

    user = remember(run, callback(loss=loss), context)
    status = c_set_loss_at(run%handle, times, size(times, kind=c_size_t), c_funloc(on_loss), user)
  end function

  integer function dsplit_gradient(run, finish, snapshots, loss) result(status)
    type(dsplit_run), intent(in) :: run
    real(c_double), intent(in) :: finish
    integer, intent(in) :: snapshots
    real(c_double), intent(out) :: loss

    status = check_kernels(run)
    if (snapshots < 0) status = c_refuse('the count of snapshots is negative' // c_null_char)
    if (status == dsplit_ok) status = c_gradient(run%handle, finish, int(snapshots, c_size_t), loss)
  end function

  integer function dsplit_get_length(run, which, n) result(status)
    type(dsplit_run), intent(in) :: run
    integer, intent(in) :: which
    integer(c_size_t), intent(out) :: n

    status = c_get_length(run%handle, int(which, c_int), n)
  end function

  integer function check_kernels(run) result(status)
    type(dsplit_run), intent(in) :: run

    status = dsplit_ok
    if (run%axes == 0 .or. .not. associated(run%arrays)) return
    if (run%arrays%count > 0 .and. run%kernels(merge(1, 2, run%arrays%single))) then
      status = c_refuse('a kernel has another precision than the state' // c_null_char)
    end if
  end function

  subroutine copy(from, text)
    type(c_ptr), intent(in) :: from
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: k

    call c_f_pointer(from, letters, [c_length(from)])
    allocate (character(size(letters)) :: text)
    do k = 1, size(letters)
      text(k:k) = letters(k)
    end do
  end subroutine

  ! Keeps a callback at the head of the run's list, and gives its address.
  type(c_ptr) function remember(run, given, context)
    type(dsplit_run), intent(inout) :: run
    type(callback), intent(in) :: given
    class(*), target, optional :: context
    type(callback), pointer :: new

    allocate (new, source=given)
    new%context => new%none
    if (present(context)) new%context => context
    new%next => run%callbacks
    new%arrays => run%arrays
    run%callbacks => new
    remember = c_loc(new)
  end function

  ! Refuses an array that has gaps, or has an axis for each of the grid's but another shape.
  integer function check(run, whole, extents, fields) result(status)
    type(dsplit_run), intent(in) :: run
    logical, intent(in) :: whole
    integer, intent(in) :: extents(:), fields
    integer :: first
    character(200) :: message

    status = dsplit_ok
    if (.not. whole) status = c_refuse('the array is not contiguous: give all of it, with its ghosts' // c_null_char)
    if (.not. whole .or. run%axes == 0 .or. size(extents) == 1) return
    if (size(extents) /= run%axes + 1 .and. (size(extents) /= run%axes .or. fields > 1)) return
    first = merge(0, size(extents) - run%axes, run%apart)
    if (all(extents(first + 1:first + run%axes) == run%cells(:run%axes) + run%ghosts(:run%axes))) return
    write (message, '(a, *(1x, i0))') 'the array has another shape than the grid, whose axes with their ghosts are', &
      run%cells(:run%axes) + run%ghosts(:run%axes)
    status = c_refuse(trim(message) // c_null_char)
  end function

  recursive integer(c_int) function on_function(t, alpha, x, beta, y, n, user) bind(c, name='')
    real(c_double), value :: t
    real(c_double), value :: alpha, beta
    integer(c_size_t), value :: n
    real(c_double), intent(inout) :: x(n), y(n)
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    status = 0
    if (associated(own%function)) call own%function(t, alpha, x, beta, y, status)
    if (associated(own%function_in)) call own%function_in(t, alpha, x, beta, y, own%context, status)
    on_function = int(status, c_int)
  end function

  recursive integer(c_int) function on_function_float(t, alpha, x, beta, y, n, user) bind(c, name='')
    real(c_double), value :: t
    real(c_float), value :: alpha, beta
    integer(c_size_t), value :: n
    real(c_float), intent(inout) :: x(n), y(n)
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    status = 0
    if (associated(own%function_float)) call own%function_float(t, alpha, x, beta, y, status)
    if (associated(own%function_float_in)) call own%function_float_in(t, alpha, x, beta, y, own%context, status)
    on_function_float = int(status, c_int)
  end function

  recursive integer(c_int) function on_derivative(t, x, dx, n, user) bind(c, name='')
    real(c_double), value :: t
    type(c_ptr), value :: x, dx, user
    integer(c_size_t), value :: n
    type(callback), pointer :: own
    type(dsplit_array) :: state, slope
    integer :: status

    call c_f_pointer(user, own)
    call point(state, x, n, own%arrays%single)
    call point(slope, dx, n, own%arrays%single)
    status = 0
    if (associated(own%derivative)) call own%derivative(t, state%double, slope%double, status)
    if (associated(own%derivative_float)) call own%derivative_float(t, state%float, slope%float, status)
    if (associated(own%derivative_in)) call own%derivative_in(t, state%double, slope%double, own%context, status)
    if (associated(own%derivative_float_in)) call own%derivative_float_in(t, state%float, slope%float, own%context, status)
    on_derivative = int(status, c_int)
  end function

  ! Points the member of one precision at n numbers.
  recursive subroutine point(array, address, n, single)
    type(dsplit_array), intent(out) :: array
    type(c_ptr), intent(in) :: address
    integer(c_size_t), intent(in) :: n
    logical, intent(in) :: single

    if (single) call c_f_pointer(address, array%float, [n])
    if (.not. single) call c_f_pointer(address, array%double, [n])
  end subroutine

  ! Gives a kernel its views as places in one array, which starts at the lowest address that they can reach.
  recursive integer(c_int) function on_row(given, user) bind(c, name='')
    type(c_row), intent(in) :: given
    type(c_ptr), value :: user
    type(callback), pointer :: own
    type(dsplit_row) :: row
    integer(c_intptr_t) :: bytes, lowest
    real(c_double), pointer, contiguous :: x(:), result(:)
    real(c_float), pointer, contiguous :: x_float(:), result_float(:)
    integer :: status

    call c_f_pointer(user, own)
    ! A kernel of the other precision would leave its arrays.
    on_row = -1
    if (own%arrays%single .neqv. associated(own%kernel_float)) return
    bytes = merge(4, 8, own%arrays%single)
    lowest = huge(lowest)
    call look(given%views(1), row%cells)
    call look(given%views(2), row%coefficients)
    call look(given%views(3), row%passed)
    call look(given%weights, row%weights)
    row%cells%first = row%cells%origin - lowest
    row%coefficients%first = row%coefficients%origin - lowest
    row%passed%first = row%passed%origin - lowest
    row%weights%first = row%weights%origin - lowest
    row%context => own%context
    row%length = given%length
    row%pitch = max(given%result_field, given%length)
    row%index = given%index + 1
    row%t = given%t
    row%results = given%results
    row%axes = given%axes
    status = 0
    if (own%arrays%single) then
      call c_f_pointer(transfer(lowest * bytes, user), x_float, [huge(status)])
      call c_f_pointer(given%result, result_float, [row%pitch * row%results])
      call c_f_pointer(given%reduced, row%reduced_float, [given%reductions])
      call own%kernel_float(row, x_float, result_float, status)
    else
      call c_f_pointer(transfer(lowest * bytes, user), x, [huge(status)])
      call c_f_pointer(given%result, result, [row%pitch * row%results])
      call c_f_pointer(given%reduced, row%reduced, [given%reductions])
      call own%kernel(row, x, result, status)
    end if
    on_row = int(status, c_int)
  contains
    recursive subroutine look(from, view)
      type(c_view), intent(in) :: from
      type(dsplit_view), intent(out) :: view
      integer(dsplit_index) :: below

      view%fields = from%fields
      view%low = from%low
      view%high = from%high
      view%origin = shifta(from%first, merge(2, 3, bytes == 4))
      view%length = given%length
      view%field = from%field
      view%flat = given%axes < 3
      view%row = merge(0_dsplit_index, from%row, view%flat)
      call c_f_pointer(transfer(from%plane - from%low * c_sizeof(from%row), user), view%plane, [from%low + from%high + 1])
      if (from%fields == 0) return
      below = from%low * (1 + abs(view%row)) - min(0_dsplit_index, (from%fields - 1) * from%field)
      if (given%axes > 1) below = below - minval(view%plane)
      lowest = min(lowest, view%origin - below)
    end subroutine
  end function

  recursive integer(c_int) function on_ghost(t, index, inside, ghost, user) bind(c, name='')
    real(c_double), value :: t
    integer(c_ptrdiff_t), intent(in) :: index(3)
    type(c_ptr), value :: inside, ghost, user
    type(callback), pointer :: own
    real(c_double), pointer :: cells(:, :), result(:)
    integer :: status, place(3)

    call c_f_pointer(user, own)
    call c_f_pointer(inside, cells, own%inside)
    call c_f_pointer(ghost, result, own%inside(:1))
    place = int(index) + 1
    status = 0
    if (associated(own%ghost)) call own%ghost(t, place, cells, result, status)
    if (associated(own%ghost_in)) call own%ghost_in(t, place, cells, result, own%context, status)
    on_ghost = int(status, c_int)
  end function

  recursive subroutine state_of(own, blocks, x)
    type(callback), intent(in) :: own
    type(c_ptr), intent(in) :: blocks(*)
    type(dsplit_array), allocatable, intent(out) :: x(:)
    integer :: k

    allocate (x(own%arrays%count + merge(1, 0, own%arrays%extras > 0)))
    do k = 1, size(x)
      call point(x(k), blocks(k), merge(own%arrays%length, own%arrays%extras, k <= own%arrays%count), own%arrays%single)
    end do
  end subroutine

  recursive integer(c_int) function on_measure(t, blocks, value, user) bind(c, name='')
    real(c_double), value :: t
    type(c_ptr), intent(in) :: blocks(*)
    real(c_double), intent(out) :: value
    type(c_ptr), value :: user
    type(callback), pointer :: own
    type(dsplit_array), allocatable :: x(:)
    integer :: status

    call c_f_pointer(user, own)
    call state_of(own, blocks, x)
    status = 0
    if (associated(own%measure)) call own%measure(t, x, value, status)
    if (associated(own%measure_in)) call own%measure_in(t, x, value, own%context, status)
    on_measure = int(status, c_int)
  end function

  recursive integer(c_int) function on_action(t, blocks, halt, user) bind(c, name='')
    real(c_double), value :: t
    type(c_ptr), intent(in) :: blocks(*)
    integer(c_int), intent(out) :: halt
    type(c_ptr), value :: user
    type(callback), pointer :: own
    type(dsplit_array), allocatable :: x(:)
    integer :: status
    logical :: stops

    call c_f_pointer(user, own)
    call state_of(own, blocks, x)
    status = 0
    stops = .not. (associated(own%action) .or. associated(own%action_in))
    if (associated(own%action)) call own%action(t, x, stops, status)
    if (associated(own%action_in)) call own%action_in(t, x, stops, own%context, status)
    halt = merge(1_c_int, 0_c_int, stops)
    on_action = int(status, c_int)
  end function

  recursive integer(c_int) function on_solver(t, first, second, cells, user) bind(c, name='')
    real(c_double), value :: t
    type(c_ptr), value :: first, second
    integer(c_size_t), value :: cells
    type(dsplit_array) :: operand, solution
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    call point(operand, first, cells * own%inside(1), own%arrays%single)
    call point(solution, second, cells * own%inside(2), own%arrays%single)
    status = 0
    call own%solver(t, operand, solution, own%context, status)
    on_solver = int(status, c_int)
  end function

  recursive integer(c_int) function on_source(t, amounts, user) bind(c, name='')
    real(c_double), value :: t
    real(c_double), intent(inout) :: amounts(*)
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    status = 0
    call own%source(t, amounts(:own%inside(1)), own%context, status)
    on_source = int(status, c_int)
  end function

  recursive integer(c_int) function on_flow(t, h, blocks, user) bind(c, name='')
    real(c_double), value :: t, h
    type(c_ptr), intent(in) :: blocks(*)
    type(dsplit_array), allocatable :: x(:)
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    call state_of(own, blocks, x)
    status = 0
    call own%flow(t, h, x, own%context, status)
    on_flow = int(status, c_int)
  end function

  recursive integer(c_int) function on_loss(t, blocks, slopes, value, user) bind(c, name='')
    real(c_double), value :: t
    type(c_ptr), intent(in) :: blocks(*), slopes(*)
    real(c_double), intent(out) :: value
    type(dsplit_array), allocatable :: x(:), slope(:)
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    call state_of(own, blocks, x)
    call state_of(own, slopes, slope)
    status = 0
    call own%loss(t, x, slope, value, own%context, status)
    on_loss = int(status, c_int)
  end function

  recursive integer(c_int) function on_trace_loss(count, times, width, cells, slopes, value, user) bind(c, name='')
    integer(c_size_t), value :: count, width
    real(c_double), intent(in) :: times(count), cells(width, count)
    real(c_double), intent(inout) :: slopes(width, count)
    real(c_double), intent(out) :: value
    type(c_ptr), value :: user
    type(callback), pointer :: own
    integer :: status

    call c_f_pointer(user, own)
    status = 0
    call own%trace_loss(times, cells, slopes, value, own%context, status)
    on_trace_loss = int(status, c_int)
  end function
end module
