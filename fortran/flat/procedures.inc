! The stages and the driver with flat argument lists, for the kind `rk` of the including module.
! Each returns 0, or -i if argument i is wrong, or a positive status. The work is always done in
! double precision, and an output is set only on success. The rule is a letter's code, because
! gfortran 12 garbles a character that is passed by value.

integer(c_int) function flat_ring_dft(rings, arcs, radius, arm, wavelength, theta0, phi0, n, &
                                      e, lde, r, ldr) result(info) &
  bind(c, name="jb_ring_dft_"//letter)
  integer(c_int), value :: rings, arcs, n, lde, ldr
  real(rk), value :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: e(lde, *)
  complex(rk), intent(inout) :: r(ldr, *)
  complex(wp), allocatable :: field(:, :), harmonics(:, :)
  type(flat_setup) :: setup
  integer :: failure

  setup = setup_of(iachar("A"), rings, arcs, real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid(2:), n >= 0, .true., lde >= arcs, .true., ldr > 2_int64*n], setup)
  if (info /= 0) return
  allocate (field(arcs, rings + 1), harmonics(-n:n, rings + 1), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  field(:, :) = cmplx(e(:arcs, :rings + 1), kind=wp)
  call ring_dft(setup%grid, setup%settings, field, harmonics, info)
  if (info == 0) r(:2*n + 1, :rings + 1) = cmplx(harmonics, kind=rk)
end function flat_ring_dft

integer(c_int) function flat_coefficient_sum(rule, rings, arcs, radius, arm, wavelength, theta0, &
                                             phi0, n, m, r, ldr, c, d, ldc) result(info) &
  bind(c, name="jb_coefficient_sum_"//letter)
  integer(c_int), value :: rule, rings, arcs, n, m, ldr, ldc
  real(rk), value :: radius, arm, wavelength, theta0, phi0
  complex(rk), intent(in) :: r(ldr, *)
  complex(rk), intent(inout) :: c(ldc, *), d(ldc, *)
  complex(wp), allocatable :: harmonics(:, :), both(:, :, :)
  type(flat_setup) :: setup
  integer :: failure

  setup = setup_of(rule, rings, arcs, real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid, n >= 0, m >= 0, .true., ldr > 2_int64*n, .true., .true., &
                      ldc > m], setup, jb_terms(n, m))
  if (info /= 0) return
  allocate (harmonics(-n:n, rings + 1), both(0:m, 0:n, 2), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  harmonics(:, :) = cmplx(r(:2*n + 1, :rings + 1), kind=wp)
  info = finite_status(harmonics)
  if (info /= 0) return
  call coefficient_sum(setup%grid, setup%settings, jb_terms(n, m), harmonics, both(:, :, 1), &
                       both(:, :, 2), info)
  if (info /= 0) return
  c(:m + 1, :n + 1) = cmplx(both(:, :, 1), kind=rk)
  d(:m + 1, :n + 1) = cmplx(both(:, :, 2), kind=rk)
end function flat_coefficient_sum

integer(c_int) function flat_series_summation(radius, wavelength, theta0, phi0, n, m, c, d, ldc, &
                                              count, theta, phi, f) result(info) &
  bind(c, name="jb_series_summation_"//letter)
  real(rk), value :: radius, wavelength, theta0, phi0
  integer(c_int), value :: n, m, ldc, count
  complex(rk), intent(in) :: c(ldc, *), d(ldc, *)
  real(rk), intent(in) :: theta(count), phi(count)
  complex(rk), intent(inout) :: f(count)
  complex(wp), allocatable :: both(:, :, :), pattern(:)
  type(flat_setup) :: setup
  type(jb_directions) :: directions
  integer :: failure

  setup = setup_of(iachar("A"), 1, 1, real([radius, 0.0_rk, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid([4, 6, 7, 8]), n >= 0, m >= 0, .true., .true., ldc > m, &
                      valid_directions(count, theta, phi)], setup, jb_terms(n, m))
  if (info == 0) call gather_directions(theta, phi, directions, pattern, info)
  if (info /= 0) return
  allocate (both(0:m, 0:n, 2), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  both(:, :, 1) = cmplx(c(:m + 1, :n + 1), kind=wp)
  both(:, :, 2) = cmplx(d(:m + 1, :n + 1), kind=wp)
  info = max(finite_status(both(:, :, 1)), finite_status(both(:, :, 2)))
  if (info /= 0) return
  call series_summation(setup%grid, setup%settings, jb_terms(n, m), both(:, :, 1), both(:, :, 2), &
                        directions, pattern, info)
  if (info == 0) f = cmplx(pattern, kind=rk)
end function flat_series_summation

!> A negative n asks for terms that meet tol; otherwise tol is not read.
integer(c_int) function flat_transform(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, &
                                       n, m, tol, e, lde, count, theta, phi, f) result(info) &
  bind(c, name="jb_transform_"//letter)
  integer(c_int), value :: rule, rings, arcs, n, m, lde, count
  real(rk), value :: radius, arm, wavelength, theta0, phi0, tol
  complex(rk), intent(in) :: e(lde, *)
  real(rk), intent(in) :: theta(count), phi(count)
  complex(rk), intent(inout) :: f(count)
  complex(wp), allocatable :: field(:, :), pattern(:)
  type(flat_setup) :: setup
  type(jb_directions) :: directions
  integer :: failure

  setup = setup_of(rule, rings, arcs, real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid, .true., n < 0 .or. m >= 0, n >= 0 .or. (tol > 0 .and. tol < 1), &
                      .true., lde >= arcs, valid_directions(count, theta, phi)], setup)
  if (info == 0) call gather_directions(theta, phi, directions, pattern, info)
  if (info /= 0) return
  allocate (field(arcs, rings + 1), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  field(:, :) = cmplx(e(:arcs, :rings + 1), kind=wp)
  if (n < 0) then
    setup%settings%tol = real(tol, wp)
    call jb_transform(setup%grid, setup%settings, field, directions, pattern, info)
  else
    call jb_transform(setup%grid, setup%settings, field, directions, pattern, info, jb_terms(n, m))
  end if
  if (info == 0) f = cmplx(pattern, kind=rk)
end function flat_transform

pure function valid_directions(count, theta, phi) result(valid)
  integer(c_int), intent(in) :: count
  real(rk), intent(in) :: theta(:), phi(:)
  logical :: valid(3)

  valid = [count >= 0, all(abs(theta) <= 90), all(abs(phi) <= real(largest_phi, rk))]
end function valid_directions

!> Also makes room for f.
pure subroutine gather_directions(theta, phi, directions, f, status)
  real(rk), intent(in) :: theta(:), phi(:)
  type(jb_directions), intent(out) :: directions
  complex(wp), allocatable, intent(out) :: f(:)
  integer, intent(out) :: status
  integer :: failure

  allocate (directions%theta_deg(size(theta)), directions%phi_deg(size(phi)), f(size(theta)), &
            stat=failure)
  status = allocation_status(failure)
  if (status /= 0) return
  directions%theta_deg(:) = real(theta, wp)
  directions%phi_deg(:) = real(phi, wp)
end subroutine gather_directions
