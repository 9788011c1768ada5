!> Picks the cheapest order of summation that the directions allow. The choice rests on counts
!> alone, so it is the same on every CPU and for any number of threads.
module jb_summation_method
  use jb_cones, only: cone_plan, plan_cones, sum_cones, cones_cost
  use jb_constants, only: wp
  use jb_cuts, only: sum_cuts, cuts_cost
  use jb_far_directions, only: jb_directions, signed_x
  use jb_interpolated, only: sum_interpolated, interpolated_cost
  use jb_run_settings, only: jb_settings, is_steered
  use jb_scattered, only: sum_scattered, scattered_cost
  use jb_series_terms, only: jb_terms, tail_of
  use jb_status, only: jb_ok
  implicit none (type, external)
  private
  public :: sum_by_cheapest_method, cone_period

  integer, parameter :: scattered = 1, cuts = 2, cones = 3, interpolated = 4
  !> A short cut spends accuracy, so it is taken only where there are this many multiply-adds.
  !> Interpolation must also gain a factor of two.
  real(wp), parameter :: worth_saving = 2.0e7_wp

contains

  !> `reach` is the directions' largest T.
  subroutine sum_by_cheapest_method(ka, settings, terms, c, d, directions, reach, f, status)
    real(wp), intent(in) :: ka, reach
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), contiguous, intent(out) :: f(:, :)
    integer, intent(out) :: status
    real(wp), allocatable :: x(:)
    real(wp) :: cost(4)
    type(cone_plan) :: plan
    integer :: azimuths, period, first

    azimuths = cut_count(directions, settings)
    period = cone_period(directions, settings, terms)
    cost = huge(ka)
    cost(scattered) = scattered_cost(terms, size(f, 1))
    if (azimuths > 0) cost(cuts) = cuts_cost(terms, azimuths, size(f, 1)/azimuths)
    if (period /= 0) cost(cones) = cones_cost(terms, size(f, 1)/azimuths, abs(period))
    if (terms%tol > 0 .and. minval(cost) > worth_saving) then
      cost(interpolated) = 2*interpolated_cost(terms, ka*reach, size(f, 1)) + worth_saving
    end if

    first = lbound(directions%phi_deg, 1)
    associate (phi_deg => directions%phi_deg(first:first + azimuths - 1))
      select case (minloc(cost, dim=1))
      case (cuts)
        call signed_x(ka, settings, directions%theta_deg, phi_deg(1), x, status)
        if (status == jb_ok) call sum_cuts(terms, c, d, x, phi_deg, settings, f, status)
      case (cones)
        call signed_x(ka, settings, directions%theta_deg, phi_deg(1), x, status)
        if (status /= jb_ok) return
        call plan_cones(terms%n_max, phi_deg(1), abs(period), 0, sign(1, period), azimuths, &
                        plan, status)
        if (cost(cones) > worth_saving) plan%tail = tail_of(terms, ka)
        if (status == jb_ok) call sum_cones(terms, c, d, x, plan, settings, f, status)
      case (interpolated)
        call sum_interpolated(ka, settings, terms, c, d, directions, f, status)
      case default
        call sum_scattered(ka, settings, terms, c, d, directions, f, status)
      end select
    end associate
  end subroutine sum_by_cheapest_method

  !> How many cuts through the steering direction the directions make; zero if they are not such.
  pure integer function cut_count(directions, settings) result(azimuths)
    type(jb_directions), intent(in) :: directions
    type(jb_settings), intent(in) :: settings
    real(wp) :: phi

    phi = directions%phi_deg(lbound(directions%phi_deg, 1))
    azimuths = size(directions%phi_deg)
    if (.not. directions%mesh) azimuths = merge(0, 1, any(abs(directions%phi_deg - phi) > 0))
    if (.not. is_steered(settings)) return
    if (azimuths > 1 .or. modulo(phi - settings%steer_deg(2), 180.0_wp) > 0) azimuths = 0
  end function cut_count

  !> The even_period of directions that lie on cones about the steering direction; otherwise zero.
  pure integer function cone_period(directions, settings, terms) result(period)
    type(jb_directions), intent(in) :: directions
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms

    period = 0
    if (cut_count(directions, settings) > 2) period = even_period(directions%phi_deg, terms)
  end function cone_period

  !> P, if phi goes in steps of 360 / P degrees, up or down; otherwise zero.
  pure integer function even_period(phi_deg, terms) result(period)
    real(wp), intent(in) :: phi_deg(0:)
    type(jb_terms), intent(in) :: terms
    real(wp), parameter :: longest = 1.0e5_wp
    real(wp) :: step, allowed_deg
    integer :: k

    period = 0
    step = (phi_deg(size(phi_deg) - 1) - phi_deg(0))/(size(phi_deg) - 1)
    if (abs(step) < 360/longest .or. abs(step) > 120) return
    period = nint(360/step)
    ! Angles such as 0.1 k are rounded, and may be moved back by what the last harmonic allows.
    allowed_deg = min(max(terms%tol, 1.0e-13_wp)*30/(terms%n_max + 1), 4*spacing(360.0_wp))
    do k = 1, size(phi_deg) - 1
      if (abs(phi_deg(k) - phi_deg(0) - 360.0_wp*k/period) > allowed_deg) then
        period = 0
        return
      end if
    end do
  end function even_period
end module jb_summation_method
