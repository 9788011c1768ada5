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
  integer :: status, failure

  setup = setup_of(iachar("A", c_int), rings, arcs, &
                   real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid(2:), n >= 0, .true., lde >= arcs, .true., ldr > 2_int64*n], setup)
  if (info /= 0) return
  allocate (field(arcs, rings + 1), harmonics(-n:n, rings + 1), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  field(:, :) = cmplx(e(:arcs, :rings + 1), kind=wp)
  call ring_dft(setup%grid, setup%settings, field, harmonics, status)
  info = status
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
  integer :: status, failure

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
                       both(:, :, 2), status)
  info = status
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
  integer :: across, status, failure

  setup = setup_of(iachar("A", c_int), 1_c_int, 1_c_int, &
                   real([radius, 0.0_rk, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid([4, 6, 7, 8]), n >= 0, m >= 0, .true., .true., ldc > m, &
                      valid_directions(count, theta, phi)], setup, jb_terms(n, m))
  if (info == 0) call gather_directions(theta, phi, directions, across, pattern, info)
  if (info /= 0) return
  allocate (both(0:m, 0:n, 2), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  both(:, :, 1) = cmplx(c(:m + 1, :n + 1), kind=wp)
  both(:, :, 2) = cmplx(d(:m + 1, :n + 1), kind=wp)
  info = max(finite_status(both(:, :, 1)), finite_status(both(:, :, 2)))
  if (info /= 0) return
  call series_summation(setup%grid, setup%settings, jb_terms(n, m), both(:, :, 1), both(:, :, 2), &
                        directions, pattern, status)
  info = status
  if (info == 0) call scatter(pattern, across, f)
end function flat_series_summation

!> A negative n asks for terms that meet tol; otherwise tol is not read.
integer(c_int) function flat_transform(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, &
                                       n, m, tol, e, lde, count, theta, phi, f) result(info) &
  bind(c, name="jb_transform_"//letter)
  integer(c_int), value :: rule, rings, arcs, n, m, lde, count
  real(rk), value :: radius, arm, wavelength, theta0, phi0, tol
  complex(rk), target, intent(in) :: e(lde, *)
  real(rk), intent(in) :: theta(count), phi(count)
  complex(rk), intent(inout) :: f(count)
  complex(wp), allocatable, target :: copy(:, :)
  complex(wp), contiguous, pointer :: field(:, :)
  complex(wp), allocatable :: pattern(:)
  ! A null pointer is an absent argument. An allocatable scalar would be too, but under
  ! -fno-automatic gfortran leaves it undefined.
  type(jb_terms), target :: given_terms
  type(jb_terms), pointer :: terms
  type(flat_setup) :: setup
  type(jb_directions) :: directions
  integer :: across, status

  setup = setup_of(rule, rings, arcs, real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid, .true., n < 0 .or. m >= 0, n >= 0 .or. (tol > 0 .and. tol < 1), &
                      .true., lde >= arcs, valid_directions(count, theta, phi)], setup)
  if (info == 0) call gather_directions(theta, phi, directions, across, pattern, info)
  if (info /= 0) return
  if (n < 0) setup%settings%tol = real(tol, wp)
  nullify (terms)
  if (n >= 0) then
    given_terms = jb_terms(n, m)
    terms => given_terms
  end if
  call point_to_field(e(:, :rings + 1), int(arcs), copy, field, status)
  if (status == 0) call jb_transform(setup%grid, setup%settings, field, directions, pattern, &
                                     status, terms)
  info = status
  if (info == 0) call scatter(pattern, across, f)
end function flat_transform

!> With no thetas in its table, there is no probe. The directivity is set only if it is wanted.
integer(c_int) function flat_far_field(rule, rings, arcs, radius, arm, wavelength, theta0, phi0, &
                                       n, m, tol, start, mirrored, distance, ex, ey, lde, &
                                       probe_thetas, probe_phis, probe_step, probe_theta, &
                                       probe_phi, count, theta, phi, e_theta, e_phi, co, cross, &
                                       wanted, directivity) result(info) &
  bind(c, name="jb_far_field_"//letter)
  integer(c_int), value :: rule, rings, arcs, n, m, mirrored, lde, probe_thetas, probe_phis
  integer(c_int), value :: count, wanted
  real(rk), value :: radius, arm, wavelength, theta0, phi0, tol, start, distance, probe_step
  complex(rk), intent(in) :: ex(lde, *), ey(lde, *)
  complex(rk), intent(in) :: probe_theta(probe_phis, *), probe_phi(probe_phis, *)
  real(rk), intent(in) :: theta(count), phi(count)
  complex(rk), intent(inout) :: e_theta(count), e_phi(count), co(count), cross(count)
  real(rk), intent(inout) :: directivity(*)
  complex(wp), allocatable :: fields(:, :, :), pattern(:, :)
  real(wp), allocatable :: ratio(:)
  ! Pointers, for the reason that flat_transform gives.
  type(jb_probe), target :: given_probe
  type(jb_probe), pointer :: probe
  type(jb_terms), target :: given_terms
  type(jb_terms), pointer :: terms
  type(flat_setup) :: setup
  integer :: status, failure

  setup = setup_of(rule, rings, arcs, real([radius, arm, wavelength, theta0, phi0], wp))
  info = first_fault([setup%valid, .true., n < 0 .or. m >= 0, n >= 0 .or. (tol > 0 .and. tol < 1), &
                      abs(start) <= 360, .true., abs(distance) <= huge(distance), .true., .true., &
                      lde >= arcs, probe_thetas == 0 .or. probe_thetas >= 4, &
                      probe_thetas == 0 .or. probe_phis >= 3, &
                      probe_thetas == 0 .or. probe_step > 0, .true., .true., &
                      valid_directions(count, theta, phi)], setup)
  if (info /= 0) return
  allocate (fields(arcs, rings + 1, 2), pattern(count, 4), stat=failure)
  if (failure == 0 .and. wanted /= 0) allocate (ratio(count), stat=failure)
  info = allocation_status(failure)
  if (info /= 0) return
  setup%grid%start_deg = real(start, wp)
  setup%grid%mirrored = mirrored /= 0
  if (n < 0) setup%settings%tol = real(tol, wp)
  nullify (terms)
  if (n >= 0) then
    given_terms = jb_terms(n, m)
    terms => given_terms
  end if
  nullify (probe)
  if (probe_thetas > 0) then
    probe => given_probe
    probe%theta_step_deg = real(probe_step, wp)
    probe%e_theta = cmplx(probe_theta(:, :probe_thetas), kind=wp)
    probe%e_phi = cmplx(probe_phi(:, :probe_thetas), kind=wp)
  end if
  fields(:, :, 1) = cmplx(ex(:arcs, :rings + 1), kind=wp)
  fields(:, :, 2) = cmplx(ey(:arcs, :rings + 1), kind=wp)
  call jb_far_field(setup%grid, setup%settings, fields(:, :, 1), fields(:, :, 2), &
                    real(distance, wp), jb_directions(real(theta, wp), real(phi, wp)), &
                    pattern(:, 1), pattern(:, 2), status, probe, ratio, terms)
  info = status
  if (info /= 0) return
  call jb_ludwig3(real(phi, wp), pattern(:, 1), pattern(:, 2), pattern(:, 3), pattern(:, 4))
  e_theta = cmplx(pattern(:, 1), kind=rk)
  e_phi = cmplx(pattern(:, 2), kind=rk)
  co = cmplx(pattern(:, 3), kind=rk)
  cross = cmplx(pattern(:, 4), kind=rk)
  if (wanted /= 0) directivity(:count) = real(ratio, rk)
end function flat_far_field

!> Doubles with no gap between their rings are used where they lie.
subroutine point_to_field(e, arcs, copy, field, status)
  complex(rk), contiguous, target, intent(in) :: e(:, :)
  integer, intent(in) :: arcs
  complex(wp), allocatable, target, intent(out) :: copy(:, :)
  complex(wp), contiguous, pointer, intent(out) :: field(:, :)
  integer, intent(out) :: status
  integer :: failure

  status = 0
  if (rk == wp .and. size(e, 1) == arcs) then
    call c_f_pointer(c_loc(e), field, shape(e))
    return
  end if
  allocate (copy(arcs, size(e, 2)), stat=failure)
  status = allocation_status(failure)
  if (status /= 0) return
  copy(:, :) = cmplx(e(:arcs, :), kind=wp)
  field => copy
end subroutine point_to_field

pure function valid_directions(count, theta, phi) result(valid)
  integer(c_int), intent(in) :: count
  real(rk), intent(in) :: theta(:), phi(:)
  logical :: valid(3)

  valid = [count >= 0, all(abs(theta) <= 90), all(abs(phi) <= real(largest_phi, rk))]
end function valid_directions

!> Pairs that are every theta with every phi become a mesh, which sums faster. If theta runs
!> fastest in them, `across` is the count of phi; otherwise it is 1. Also makes room for f.
pure subroutine gather_directions(theta, phi, directions, across, f, status)
  real(rk), contiguous, intent(in) :: theta(:), phi(:)
  type(jb_directions), intent(out) :: directions
  integer, intent(out) :: across
  complex(wp), allocatable, intent(out) :: f(:)
  integer(c_int), intent(out) :: status
  integer :: phis, thetas, failure

  across = 1
  allocate (f(size(theta)), stat=failure)
  status = allocation_status(failure)
  if (status /= 0) return
  phis = mesh_run(theta, phi)
  thetas = 0
  if (phis == 0) thetas = mesh_run(phi, theta)
  if (phis > 0) then
    directions = jb_directions(real(theta(::phis), wp), real(phi(:phis), wp), .true.)
  else if (thetas > 0) then
    directions = jb_directions(real(theta(:thetas), wp), real(phi(::thetas), wp), .true.)
    across = size(phi)/thetas
  else
    allocate (directions%theta_deg(size(theta)), directions%phi_deg(size(phi)), stat=failure)
    status = allocation_status(failure)
    if (status /= 0) return
    directions%theta_deg(:) = real(theta, wp)
    directions%phi_deg(:) = real(phi, wp)
  end if
end subroutine gather_directions

!> The length of the runs in which `slow` stands still and `fast` repeats; zero if there are none.
pure integer function mesh_run(slow, fast) result(run)
  real(rk), contiguous, intent(in) :: slow(:), fast(:)
  integer :: first

  do run = 1, size(slow) - 1
    if (abs(slow(run + 1) - slow(1)) > 0) exit
  end do
  if (run < 2 .or. mod(size(slow), run) /= 0) run = 0
  if (run == 0) return
  do first = 1, size(slow), run
    if (count(abs(slow(first:first + run - 1) - slow(first)) &
              + abs(fast(first:first + run - 1) - fast(:run)) > 0) > 0) then
      run = 0
      return
    end if
  end do
end function mesh_run

!> Into the caller's order and kind.
pure subroutine scatter(pattern, across, f)
  complex(wp), contiguous, intent(in) :: pattern(:)
  integer, intent(in) :: across
  complex(rk), contiguous, intent(inout) :: f(:)
  integer, parameter :: strip = 16
  integer :: thetas, first, last, i, k

  thetas = size(f)/across
  if (across == 1) f = cmplx(pattern, kind=rk)
  do first = 0, merge(thetas - 1, -1, across > 1), strip
    last = min(first + strip, thetas) - 1
    do k = 0, across - 1
      do i = first, last
        f(k*thetas + i + 1) = cmplx(pattern(i*across + k + 1), kind=rk)
      end do
    end do
  end do
end subroutine scatter
