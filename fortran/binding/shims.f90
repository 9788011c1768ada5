!> Flat argument lists for f2py. They serve pyjb/_fortran alone, and are no public interface.
!>
!> setup = radius, rings, arcs, arm, wavelength, theta0, phi0, rule, tol, threads, and then any
!>         weights of the rings
!> terms = n_max, m_max, degree, reach, tol; n_max < 0 asks the driver to choose
!> cancel is set by another thread, to end the run
module jb_python_shims
  use, intrinsic :: iso_c_binding, only: c_int, c_double, c_double_complex
  use jacobi_bessel, only: jb_grid, jb_settings, jb_terms, jb_directions, jb_transform, ring_dft, &
                           coefficient_sum, series_summation, jb_ok, jb_no_memory
  use jb_openmp, only: release_threads
  use jb_plain_misprints, only: jb_misprints
  use jb_plain_run_double, only: run_plain
  implicit none (type, external)
  private
  public :: py_ring_dft, py_coefficient_sum, py_series_summation, py_transform, py_release_threads
  public :: py_plain, py_cpu_level

  interface
    integer(c_int) function cpu_level() bind(c, name="jb_private_cpu_level")
      import :: c_int
      implicit none (type, external)
    end function cpu_level
  end interface

contains

  pure type(jb_grid) function grid_of(setup)
    real(c_double), intent(in) :: setup(:)

    grid_of = jb_grid(setup(1), nint(setup(2)), nint(setup(3)), setup(4))
  end function grid_of

  type(jb_settings) function settings_of(setup, cancel)
    real(c_double), intent(in) :: setup(:)
    integer(c_int), target, intent(inout) :: cancel(1)

    settings_of = jb_settings(setup(5), setup(6:7), nint(setup(8)), setup(9), nint(setup(10)))
    settings_of%cancel => cancel(1)
    if (size(setup) > 10) settings_of%ring_weights = setup(11:)
  end function settings_of

  pure type(jb_terms) function terms_of(terms)
    real(c_double), intent(in) :: terms(5)

    terms_of = jb_terms(nint(terms(1)), nint(terms(2)), nint(terms(3)), terms(4), terms(5))
  end function terms_of

  pure subroutine gather_directions(theta, phi, mesh, directions, status)
    real(c_double), intent(in) :: theta(:), phi(:)
    integer(c_int), intent(in) :: mesh
    type(jb_directions), intent(out) :: directions
    integer(c_int), intent(out) :: status
    integer :: failure

    directions%mesh = mesh /= 0
    status = jb_no_memory
    allocate (directions%theta_deg, source=theta, stat=failure)
    if (failure /= 0) return
    allocate (directions%phi_deg, source=phi, stat=failure)
    if (failure == 0) status = jb_ok
  end subroutine gather_directions

  subroutine py_ring_dft(cancel, setup, field, harmonics, arcs, rings, width, fields, &
                         numbers, status) bind(c)
    integer(c_int), intent(in) :: arcs, rings, width, fields, numbers
    integer(c_int), target, intent(inout) :: cancel(1)
    real(c_double), intent(in) :: setup(numbers)
    complex(c_double_complex), intent(in) :: field(arcs, rings, fields)
    complex(c_double_complex), intent(out) :: harmonics(width, rings, fields)
    integer(c_int), intent(out) :: status

    call ring_dft(grid_of(setup), settings_of(setup, cancel), field, harmonics, status)
  end subroutine py_ring_dft

  subroutine py_coefficient_sum(cancel, setup, terms, harmonics, c, d, width, rings, ms, ns, &
                                fields, numbers, status) bind(c)
    integer(c_int), intent(in) :: width, rings, ms, ns, fields, numbers
    integer(c_int), target, intent(inout) :: cancel(1)
    real(c_double), intent(in) :: setup(numbers), terms(5)
    complex(c_double_complex), intent(in) :: harmonics(width, rings, fields)
    complex(c_double_complex), intent(out) :: c(ms, ns, fields), d(ms, ns, fields)
    integer(c_int), intent(out) :: status

    call coefficient_sum(grid_of(setup), settings_of(setup, cancel), terms_of(terms), harmonics, &
                         c, d, status)
  end subroutine py_coefficient_sum

  subroutine py_series_summation(cancel, setup, terms, c, d, theta, phi, mesh, f, ms, ns, &
                                 thetas, phis, points, fields, numbers, status) bind(c)
    integer(c_int), intent(in) :: mesh, ms, ns, thetas, phis, points, fields, numbers
    integer(c_int), target, intent(inout) :: cancel(1)
    real(c_double), intent(in) :: setup(numbers), terms(5), theta(thetas), phi(phis)
    complex(c_double_complex), intent(in) :: c(ms, ns, fields), d(ms, ns, fields)
    complex(c_double_complex), intent(out) :: f(points, fields)
    integer(c_int), intent(out) :: status
    type(jb_directions) :: directions

    call gather_directions(theta, phi, mesh, directions, status)
    if (status /= jb_ok) return
    call series_summation(grid_of(setup), settings_of(setup, cancel), terms_of(terms), c, d, &
                          directions, f, status)
  end subroutine py_series_summation

  subroutine py_transform(cancel, setup, terms, field, theta, phi, mesh, f, arcs, rings, &
                          thetas, phis, points, fields, numbers, used, status) bind(c)
    integer(c_int), intent(in) :: mesh, arcs, rings, thetas, phis, points, fields, numbers
    integer(c_int), target, intent(inout) :: cancel(1)
    real(c_double), intent(in) :: setup(numbers), terms(5), theta(thetas), phi(phis)
    complex(c_double_complex), intent(in) :: field(arcs, rings, fields)
    complex(c_double_complex), intent(out) :: f(points, fields)
    real(c_double), intent(out) :: used(5)
    integer(c_int), intent(out) :: status
    type(jb_directions) :: directions
    type(jb_terms) :: kept

    used = terms
    call gather_directions(theta, phi, mesh, directions, status)
    if (status /= jb_ok) return
    if (terms(1) >= 0) then
      call jb_transform(grid_of(setup), settings_of(setup, cancel), field, directions, f, status, &
                        terms_of(terms))
    else
      call jb_transform(grid_of(setup), settings_of(setup, cancel), field, directions, f, status, &
                        terms_used=kept)
      used = [real(c_double) :: kept%n_max, kept%m_max, kept%degree, kept%reach, kept%tol]
    end if
  end subroutine py_transform

  subroutine py_plain(cancel, setup, printed, field, theta, phi, harmonics, c, d, f, arcs, rings, &
                      points, width, ms, ns, numbers, status) bind(c)
    integer(c_int), intent(in) :: printed(6), arcs, rings, points, width, ms, ns, numbers
    integer(c_int), target, intent(inout) :: cancel(1)
    real(c_double), intent(in) :: setup(numbers), theta(points), phi(points)
    complex(c_double_complex), intent(in) :: field(arcs, rings)
    complex(c_double_complex), intent(out) :: harmonics(width, rings), c(ms, ns), d(ms, ns)
    complex(c_double_complex), intent(out) :: f(points)
    integer(c_int), intent(out) :: status
    type(jb_directions) :: directions
    logical :: is(6)

    is = printed /= 0
    call gather_directions(theta, phi, 0, directions, status)
    if (status /= jb_ok) return
    call run_plain(grid_of(setup), settings_of(setup, cancel), &
                   jb_misprints(is(1), is(2), is(3), is(4), is(5), is(6)), field, directions, &
                   harmonics, c, d, f, status)
  end subroutine py_plain

  subroutine py_cpu_level(level) bind(c)
    integer(c_int), intent(out) :: level

    level = cpu_level()
  end subroutine py_cpu_level

  subroutine py_release_threads(status) bind(c)
    integer(c_int), intent(out) :: status

    status = release_threads()
  end subroutine py_release_threads
end module jb_python_shims
