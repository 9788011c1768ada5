!> The series term by term, for any directions at all.
module jb_scattered
  use jb_bessel, only: batch, bessel_table
  use jb_constants, only: wp, parts
  use jb_far_directions, only: jb_directions, beam_offsets
  use jb_radial_sum, only: radial_sum, useful_degree, radial_cost
  use jb_run_settings, only: jb_settings, heed_cancel
  use jb_series_terms, only: jb_terms, top_degree
  use jb_status, only: jb_ok
  use jb_threads, only: team_size
  use jb_workspace, only: workspace, reserve
  implicit none (type, external)
  private
  public :: sum_scattered, scattered_cost

contains

  pure real(wp) function scattered_cost(terms, directions)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: directions

    scattered_cost = directions*(radial_cost(terms) + 30*terms%n_max + 200)
  end function scattered_cost

  subroutine sum_scattered(ka, settings, terms, c, d, directions, f, status)
    real(wp), intent(in) :: ka
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), contiguous, intent(out) :: f(:, :)
    integer, intent(out) :: status
    integer :: team

    status = jb_ok
    team = team_size(settings%threads, size(f, 1)/batch + 1, &
                     scattered_cost(terms, size(f, 1))*size(f, 2))
    !$omp parallel num_threads(team) default(shared) reduction(max:status)
    call sum_batches(ka, settings, terms, c, d, directions, f, status)
    !$omp end parallel
  end subroutine sum_scattered

  !> One thread's share of the directions.
  subroutine sum_batches(ka, settings, terms, c, d, directions, f, status)
    real(wp), intent(in) :: ka
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), contiguous, intent(inout) :: f(:, :)
    integer, intent(out) :: status
    type(workspace), target :: table
    real(wp), dimension(batch) :: t, cosine, sine
    integer :: done, count, degree, half, k

    status = jb_ok
    half = top_degree(terms)/2
    call reserve(table, [batch, half + 1, 2], status)
    !$omp do schedule(guided)
    do done = 0, size(f, 1) - 1, batch
      call heed_cancel(settings, status)
      if (status /= jb_ok) cycle
      count = min(batch, size(f, 1) - done)
      t = 0
      cosine = 1
      sine = 0
      call beam_offsets(directions, settings, done, t(:count), cosine(:count), sine(:count))
      degree = useful_degree(terms, ka*t)
      call bessel_table(ka*t, degree, half, table%values)
      do k = 1, size(f, 2)
        call sum_over_n(terms, degree, half, table%values, c(:, :, k), d(:, :, k), cosine, sine, &
                        f(done + 1:done + count, k))
      end do
    end do
    !$omp end do nowait
  end subroutine sum_batches

  pure subroutine sum_over_n(terms, degree, half, table, c, d, cos_phi, sin_phi, f)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: degree, half
    real(wp), intent(in) :: table(batch, 0:half, 0:1), cos_phi(batch), sin_phi(batch)
    complex(wp), contiguous, intent(in) :: c(:, 0:), d(:, 0:)
    complex(wp), intent(out) :: f(:)
    ! One total for each value of i^n.
    real(wp), dimension(batch, 0:3) :: re, im
    real(wp) :: sums(batch, parts), cosine(batch), sine(batch), turned
    integer :: n, i, power

    re = 0
    im = 0
    cosine = 1
    sine = 0
    do n = 0, min(terms%n_max, degree)
      call radial_sum(terms, n, degree, half, table, c(:, n), d(:, n), sums)
      power = mod(n, 4)
      !$omp simd private(turned)
      do i = 1, batch
        re(i, power) = re(i, power) + sums(i, 1)*cosine(i) + sums(i, 3)*sine(i)
        im(i, power) = im(i, power) + sums(i, 2)*cosine(i) + sums(i, 4)*sine(i)
        turned = cosine(i)*cos_phi(i) - sine(i)*sin_phi(i)
        sine(i) = sine(i)*cos_phi(i) + cosine(i)*sin_phi(i)
        cosine(i) = turned
      end do
    end do
    do i = 1, size(f)
      f(i) = cmplx(re(i, 0) - re(i, 2) - im(i, 1) + im(i, 3), &
                   im(i, 0) - im(i, 2) + re(i, 1) - re(i, 3), wp)
    end do
  end subroutine sum_over_n
end module jb_scattered
