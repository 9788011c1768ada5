!> The series' inner sum, over m, for one harmonic and a batch of x = kaT.
module jb_radial_sum
  use jb_bessel, only: batch, last_degree
  use jb_constants, only: wp, parts
  use jb_series_terms, only: jb_terms, last_m, top_degree
  use jb_tiles, only: sum_over_m
  implicit none (type, external)
  private
  public :: radial_sum, useful_degree, radial_cost

  complex(wp), parameter, public :: i_to_the(0:3) = &
    [(1.0_wp, 0.0_wp), (0.0_wp, 1.0_wp), (-1.0_wp, 0.0_wp), (0.0_wp, -1.0_wp)]

contains

  !> The last n + 2m that is among the terms, and whose Bessel factor counts at some x.
  pure integer function useful_degree(terms, x)
    type(jb_terms), intent(in) :: terms
    real(wp), intent(in) :: x(:)

    useful_degree = min(top_degree(terms), last_degree(maxval(abs(x))))
  end function useful_degree

  !> The multiply-adds for all harmonics at one x.
  pure real(wp) function radial_cost(terms)
    type(jb_terms), intent(in) :: terms

    radial_cost = (terms%n_max + 1.0_wp)*parts*(terms%m_max + 1)
    radial_cost = min(radial_cost, (top_degree(terms) + 2.0_wp)**2)
    radial_cost = radial_cost + 20*(top_degree(terms) + 10)
  end function radial_cost

  !> The parts of the sums of C_nm and of D_nm times the Bessel factor, up to n + 2m = degree.
  pure subroutine radial_sum(terms, n, degree, half, table, c, d, sums)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: n, degree, half
    real(wp), intent(in) :: table(batch, 0:half, 0:1)
    complex(wp), contiguous, intent(in) :: c(:), d(:)
    real(wp), intent(out) :: sums(batch, parts)

    call sum_over_m(min(last_m(terms, n), (degree - n)/2) + 1, c, d, table(:, n/2:, mod(n, 2)), &
                    sums)
  end subroutine radial_sum
end module jb_radial_sum
