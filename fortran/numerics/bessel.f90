!> The radial factor of the series, 2 pi sqrt(2 nu) J_nu(x) / x with nu = n + 2m + 1,
!> by Miller's downward recurrence, for a batch of x at once.
module jb_bessel
  use jb_constants, only: wp, pi, lanes, tile
  implicit none (type, external)
  private
  public :: bessel_table, filtered_bessel_table, last_degree

  integer, parameter, public :: batch = lanes*tile
  !> J_1(x)/x is 1/2 to the last bit well before this, and the other orders vanish.
  real(wp), parameter :: smallest_x = 1.0e-30_wp
  real(wp), parameter :: seed = 1.0e-100_wp

contains

  !> The n + 2m beyond which J_(n+2m+1)(x) is below 1e-18.
  elemental integer function last_degree(x)
    real(wp), intent(in) :: x

    last_degree = int(abs(x) + 11.5_wp*abs(x)**(1/3.0_wp)) + 5
  end function last_degree

  !> table(:, k/2, mod(k, 2)) for k = n + 2m = 0 .. degree, so that the m of one n lie together.
  !> x may be negative.
  pure subroutine bessel_table(x, degree, half, table)
    real(wp), intent(in) :: x(batch)
    integer, intent(in) :: degree, half
    real(wp), intent(out) :: table(batch, 0:half, 0:1)
    real(wp), dimension(batch) :: safe_x, start, above, here, norm
    real(wp) :: below, order, even
    integer :: k, i

    safe_x = sign(max(abs(x), smallest_x), x)
    ! Each x starts at its own order; from a common one, the small x would overflow.
    start = last_degree(x) + 1
    above = 0
    here = 0
    norm = 0
    do k = max(degree, nint(maxval(start))), 0, -1
      order = k + 1
      even = merge(2, 0, mod(k, 2) == 0)
      if (k <= degree) table(:, k/2, mod(k, 2)) = here
      !$omp simd private(below)
      do i = 1, batch
        below = 2*order/safe_x(i)*here(i) - above(i)
        above(i) = here(i)
        here(i) = below + seed*max(0.0_wp, 1 - abs(start(i) - k))
        norm(i) = norm(i) + even*here(i)
      end do
    end do
    ! J_0 + 2 J_2 + 2 J_4 + ... = 1
    norm = 2*pi/((norm - here)*safe_x)
    do k = 0, degree
      table(:, k/2, mod(k, 2)) = table(:, k/2, mod(k, 2))*(norm*sqrt(2.0_wp*(k + 1)))
    end do
  end subroutine bessel_table

  !> bessel_table, with the spectrum in x of every entry multiplied by g(0) + 2 sum g(k) T_2k(t).
  !> nu J_nu(x) / x is the transform of sqrt(1 - t^2) U_(nu-1)(t), and 2 T_2k U_j is
  !> U_(j+2k) + U_(j-2k), so the filter is a short sum over neighbouring orders.
  pure subroutine filtered_bessel_table(x, g, degree, half, plain, table)
    real(wp), intent(in) :: x(batch), g(0:)
    integer, intent(in) :: degree, half
    real(wp), intent(out) :: plain(batch, 0:half + ubound(g, 1), 0:1), table(batch, 0:half, 0:1)
    real(wp) :: total(batch), weight
    integer :: k, shift, order, reach

    reach = ubound(g, 1)
    call bessel_table(x, degree + 2*reach, half + reach, plain)
    do k = 0, degree + 2*reach
      plain(:, k/2, mod(k, 2)) = plain(:, k/2, mod(k, 2))*sqrt(k + 1.0_wp)
    end do
    do k = 0, degree
      total = 0
      do shift = -reach, reach
        order = k + 1 + 2*shift
        if (order == 0) cycle
        weight = merge(1, -1, mod(shift, 2) == 0)*g(abs(shift))
        if (order < 0 .and. mod(order, 2) == 0) weight = -weight
        total = total + weight*plain(:, (abs(order) - 1)/2, mod(k, 2))
      end do
      table(:, k/2, mod(k, 2)) = total*(1/sqrt(k + 1.0_wp))
    end do
  end subroutine filtered_bessel_table
end module jb_bessel
