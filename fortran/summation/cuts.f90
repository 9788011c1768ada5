!> The series along cuts through the beam. Phi is fixed on each, so the sum over n is done once,
!> and leaves one coefficient for each Bessel order. A negative x is the cut's other side.
module jb_cuts
  use jb_bessel, only: batch, bessel_table
  use jb_constants, only: wp, parts
  use jb_radial_sum, only: useful_degree, radial_cost
  use jb_run_settings, only: jb_settings, heed_cancel
  use jb_series_terms, only: jb_terms, last_m, top_degree
  use jb_status, only: jb_ok
  use jb_threads, only: team_size
  use jb_tiles, only: sum_over_m
  use jb_trigonometry, only: cos_sin, degrees
  use jb_workspace, only: workspace, reserve, allocation_status
  implicit none (type, external)
  private
  public :: sum_cuts, cuts_cost

contains

  pure real(wp) function cuts_cost(terms, cuts, points)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: cuts, points

    cuts_cost = 4*radial_cost(terms)*cuts + (top_degree(terms) + 20.0_wp)*(2*cuts + 20)*points
  end function cuts_cost

  subroutine sum_cuts(terms, c, d, x, phi_deg, settings, f, status)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    real(wp), contiguous, intent(in) :: x(:), phi_deg(:)
    type(jb_settings), intent(in) :: settings
    complex(wp), intent(out) :: f(size(phi_deg), size(x), size(c, 3))
    integer, intent(out) :: status
    complex(wp), allocatable :: collapsed(:, :, :, :)
    integer :: team, cut, k, failure

    allocate (collapsed(0:top_degree(terms)/2, 0:1, size(phi_deg), size(c, 3)), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    team = team_size(settings%threads, max(size(x)/batch + 1, size(phi_deg)), &
                     cuts_cost(terms, size(phi_deg), size(x))*size(c, 3))
    !$omp parallel num_threads(team) default(shared) reduction(max:status)
    status = jb_ok
    !$omp do collapse(2) schedule(guided)
    do k = 1, size(c, 3)
      do cut = 1, size(phi_deg)
        call heed_cancel(settings, status)
        if (status /= jb_ok) cycle
        call collapse(terms, c(:, :, k), d(:, :, k), phi_deg(cut), collapsed(:, :, cut, k))
      end do
    end do
    !$omp end do
    call sum_batches(terms, collapsed, x, settings, f, status)
    !$omp end parallel
  end subroutine sum_cuts

  !> The sum of i^n (C_nm cos(n Phi) + D_nm sin(n Phi)) for each n + 2m, laid out as the
  !> Bessel table is. The odd ones lack their factor i.
  pure subroutine collapse(terms, c, d, phi_deg, collapsed)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(0:, 0:), d(0:, 0:)
    real(wp), intent(in) :: phi_deg
    complex(wp), contiguous, intent(out) :: collapsed(0:, 0:)
    real(wp) :: cosine(1), sine(1)
    complex(wp) :: turn
    integer :: n, m

    call cos_sin(1, [phi_deg], degrees, cosine, sine)
    collapsed = 0
    turn = 1
    do n = 0, terms%n_max
      do m = 0, last_m(terms, n)
        collapsed(n/2 + m, mod(n, 2)) = collapsed(n/2 + m, mod(n, 2)) &
                                        + cmplx(turn%re*c(m, n)%re + turn%im*d(m, n)%re, &
                                                turn%re*c(m, n)%im + turn%im*d(m, n)%im, wp)
      end do
      turn = turn*cmplx(cosine(1), sine(1), wp)
      if (mod(n, 2) == 1) turn = -turn
    end do
  end subroutine collapse

  !> One thread's share of the x.
  subroutine sum_batches(terms, collapsed, x, settings, f, status)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: collapsed(:, :, :, :)
    real(wp), contiguous, intent(in) :: x(:)
    type(jb_settings), intent(in) :: settings
    complex(wp), contiguous, intent(inout) :: f(:, :, :)
    integer, intent(inout) :: status
    type(workspace), target :: table
    integer :: first, last

    call reserve(table, [batch, size(collapsed, 1), 2], status)
    !$omp do schedule(guided)
    do first = 1, size(x), batch
      call heed_cancel(settings, status)
      if (status /= jb_ok) cycle
      last = min(first + batch - 1, size(x))
      call sum_over_orders(terms, collapsed, x(first:last), table%values, f(:, first:last, :))
    end do
    !$omp end do nowait
  end subroutine sum_batches

  !> For one batch of x, two cuts at a time.
  pure subroutine sum_over_orders(terms, collapsed, x, table, f)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: collapsed(:, :, :, :)
    real(wp), contiguous, intent(in) :: x(:)
    real(wp), intent(out) :: table(batch, size(collapsed, 1), 2)
    complex(wp), intent(out) :: f(:, :, :)
    real(wp) :: padded_x(batch), even(batch, parts), odd(batch, parts)
    integer :: degree, cut, next, k, i

    padded_x = 0
    padded_x(:size(x)) = x
    degree = useful_degree(terms, padded_x)
    call bessel_table(padded_x, degree, size(table, 2) - 1, table)
    do k = 1, size(f, 3)
      do cut = 1, size(f, 1), 2
        next = min(cut + 1, size(f, 1))
        call sum_over_m(degree/2 + 1, collapsed(:, 1, cut, k), collapsed(:, 1, next, k), &
                        table(:, :, 1), even)
        call sum_over_m((degree + 1)/2, collapsed(:, 2, cut, k), collapsed(:, 2, next, k), &
                        table(:, :, 2), odd)
        do i = 1, size(x)
          f(cut, i, k) = cmplx(even(i, 1) - odd(i, 2), even(i, 2) + odd(i, 1), wp)
          f(next, i, k) = cmplx(even(i, 3) - odd(i, 4), even(i, 4) + odd(i, 3), wp)
        end do
      end do
    end do
  end subroutine sum_over_orders
end module jb_cuts
