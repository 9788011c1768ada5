!> The easy driver: a field and directions in, f out, through the three stages.
module jb_driver
  use, intrinsic :: iso_fortran_env, only: int64
  use jb_coefficient_sum, only: coefficient_sum
  use jb_constants, only: wp, pi
  use jb_far_directions, only: jb_directions, directions_status, direction_count
  use jb_hankel, only: is_worth_hankel, sum_by_hankel
  use jb_peaks, only: largest_magnitude, peak_up_to
  use jb_projection, only: is_worth_projecting, sum_by_projection
  use jb_ring_dft, only: ring_dft_with_power
  use jb_ring_grid, only: jb_grid, ring_radius
  use jb_run_settings, only: jb_settings, setup_status
  use jb_series_summation, only: series_summation
  use jb_series_terms, only: jb_terms, choose_terms, terms_for_tail, terms_status, planned_peak
  use jb_status, only: jb_ok, jb_bad_shape, jb_no_memory
  implicit none (type, external)
  private
  public :: transform

  !> A stack goes through in groups whose harmonics and coefficients come to about this many values.
  real(wp), parameter :: group_values = 2.0_wp**20

contains

  subroutine transform(grid, settings, field, directions, f, status, terms, terms_used)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    complex(wp), contiguous, intent(in) :: field(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), contiguous, intent(out) :: f(:, :)
    integer, intent(out) :: status
    type(jb_terms), optional, intent(in) :: terms
    type(jb_terms), optional, intent(out) :: terms_used
    type(jb_terms) :: kept, more
    logical :: faint

    faint = .false.
    if (present(terms)) then
      kept = terms
      status = setup_status(grid, settings)
      if (status == jb_ok) status = directions_status(directions)
    else
      call choose_terms(grid, settings, directions, kept, status)
    end if
    if (status == jb_ok .and. present(terms)) then
      call run_stages(grid, settings, kept, field, directions, f, faint, status)
    else if (status == jb_ok) then
      call run_stages(grid, settings, kept, field, directions, f, faint, status, &
                      planned_peak*settings%tol)
    end if

    ! Directions that miss the beam have a low peak of their own, and tol is relative to that.
    if (faint .and. status == jb_ok .and. .not. present(terms)) then
      more = terms_for_tail(grid, settings, kept%reach, 0.0_wp)
      if (more%degree > kept%degree) then
        kept = more
        call run_stages(grid, settings, kept, field, directions, f, faint, status, 0.0_wp)
      end if
    end if
    if (present(terms_used)) terms_used = kept
  end subroutine transform

  !> With `tail`, the terms stand for the converged series, which may then be summed another way.
  subroutine run_stages(grid, settings, terms, field, directions, f, faint, status, tail)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: field(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), contiguous, target, intent(out) :: f(:, :)
    logical, intent(out) :: faint
    integer, intent(out) :: status
    real(wp), optional, intent(in) :: tail
    logical :: is_projected, is_direct   ! The direct ways form no coefficients.
    complex(wp), allocatable, target :: spare(:, :), coefficients(:, :, :, :)
    complex(wp), contiguous, pointer :: room(:, :), harmonics(:, :, :)
    real(wp), allocatable :: power(:, :)
    integer(int64) :: harmonics_size
    integer :: group, first, last, n, failure

    faint = .false.
    status = terms_status(terms)
    if (any(shape(f) /= [direction_count(directions), size(field, 3)])) status = jb_bad_shape
    if (status /= jb_ok) return
    group = int(group_values/(2*(terms%n_max + 1.0_wp)*(grid%rings + terms%m_max + 2)))
    group = max(1, min(group, size(field, 3)))
    is_projected = present(tail) .and. is_worth_projecting(settings, terms, directions)
    is_direct = present(tail) .and. is_worth_hankel(grid, settings, terms, directions)
    is_direct = is_direct .or. is_projected
    if (is_direct) group = 1
    ! Fresh memory is slow to touch, so the harmonics borrow f's, which is idle until stage 3.
    harmonics_size = (2_int64*terms%n_max + 1)*(grid%rings + 1)
    status = jb_no_memory
    allocate (spare(harmonics_size, &
                    merge(group, 0, is_direct .or. harmonics_size > size(f, 1))), &
              stat=failure)
    if (failure /= 0) return
    allocate (coefficients(0:merge(0, terms%m_max, is_direct), 0:terms%n_max, group, 2), &
              stat=failure)
    if (failure /= 0) return
    status = jb_ok

    room => spare
    do first = 1, size(field, 3), group
      last = min(first + group - 1, size(field, 3))
      n = last - first + 1
      if (size(spare, 2) == 0) room => f(:, first:last)
      harmonics(-terms%n_max:terms%n_max, 0:grid%rings, 1:n) => room
      associate (c => coefficients(:, :, :n, 1), d => coefficients(:, :, :n, 2))
        call ring_dft_with_power(grid, settings, field(:, :, first:last), harmonics, power, status)
        if (status /= jb_ok) return
        if (is_projected) then
          call sum_by_projection(grid, settings, terms, tail, harmonics, directions, f(:, first), &
                                 status)
        else if (is_direct) then
          call sum_by_hankel(grid, settings, terms, harmonics, directions, f(:, first), status)
        else
          call coefficient_sum(grid, settings, terms, harmonics, c, d, status)
          if (status /= jb_ok) return
          call series_summation(grid, settings, terms, c, d, directions, f(:, first:last), status)
        end if
        if (status /= jb_ok) return
      end associate
      faint = faint .or. any_faint(grid, power, f(:, first:last))
    end do
  end subroutine run_stages

  !> Whether some pattern's peak is lower than choose_terms planned for.
  pure logical function any_faint(grid, power, f) result(faint)
    type(jb_grid), intent(in) :: grid
    real(wp), contiguous, intent(in) :: power(0:, :)
    complex(wp), contiguous, intent(in) :: f(:, :)
    real(wp) :: mean_square, planned, outer, inner
    integer :: k, ring

    faint = .false.
    do k = 1, size(f, 2)
      ! The strongest ring's mean square is no less than the disc's, and usually settles it.
      planned = planned_peak*pi*sqrt(largest_magnitude(power(:, k))/grid%arcs)
      if (peak_up_to(planned, f(:, k)) >= planned) cycle
      mean_square = 0
      inner = 1
      do ring = 1, grid%rings
        outer = inner
        inner = ring_radius(grid, ring)
        mean_square = mean_square + (outer**2 - inner**2)*(power(ring - 1, k)/2 + power(ring, k)/2)
      end do
      planned = planned_peak*pi*sqrt(mean_square/grid%arcs)
      if (peak_up_to(planned, f(:, k)) < planned) faint = .true.
    end do
  end function any_faint
end module jb_driver
