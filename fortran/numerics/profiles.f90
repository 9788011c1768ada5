!> Stage 2's way in and out, for a block of `lanes` consecutive harmonics.
module jb_profiles
  use jb_constants, only: wp, lanes, parts
  use jb_jacobi, only: scale_row
  use jb_ring_grid, only: jb_grid, ring_skew
  use jb_run_settings, only: jb_settings, jb_accurate
  use jb_series_terms, only: jb_terms, last_m
  use jb_trigonometry, only: cos_sin, radians
  implicit none (type, external)
  private
  public :: skew_factors, ring_profiles, store_coefficients

contains

  !> (eps_n / 2L) exp(i n s_j), as skew(lane, ring, re/im).
  pure subroutine skew_factors(grid, settings, block, skew)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    integer, intent(in) :: block
    real(wp), intent(out) :: skew(lanes, 0:grid%rings, 2)
    integer, parameter :: strip = 8
    real(wp) :: n(lanes), share(lanes), step(lanes), start(lanes, 2)
    real(wp) :: angle(lanes, 0:strip - 1), turn(lanes, 0:strip - 1, 2)
    integer :: inner, k, i

    n = [(lanes*block + i, i=0, lanes - 1)]
    share = merge(1.0_wp, 0.5_wp, n > 0)/grid%arcs
    if (settings%rule == jb_accurate) then
      ! The interpolant has no harmonic beyond L/2, and +L/2 and -L/2 share one.
      where (2*n >= grid%arcs) share = share/2
      where (2*n > grid%arcs) share = 0
    end if
    ! The skew grows evenly from the centre, so each strip of rings takes the same turns.
    step = n*(ring_skew(grid, 0)/grid%rings)
    do k = 0, strip - 1
      angle(:, k) = k*step
    end do
    call cos_sin(lanes*strip, angle, radians, turn(:, :, 1), turn(:, :, 2))
    do inner = grid%rings, 0, -strip
      call cos_sin(lanes, (grid%rings - inner)*step, radians, start(:, 1), start(:, 2))
      start(:, 1) = share*start(:, 1)
      start(:, 2) = share*start(:, 2)
      do k = 0, min(strip - 1, inner)
        !$omp simd
        do i = 1, lanes
          skew(i, inner - k, 1) = start(i, 1)*turn(i, k, 1) - start(i, 2)*turn(i, k, 2)
          skew(i, inner - k, 2) = start(i, 1)*turn(i, k, 2) + start(i, 2)*turn(i, k, 1)
        end do
      end do
    end do
  end subroutine skew_factors

  !> The brackets of (2) on each ring, carried on through the centre to `last_ring`.
  pure subroutine ring_profiles(grid, settings, block, harmonics, skew, last_ring, profiles)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    integer, intent(in) :: block, last_ring
    complex(wp), contiguous, intent(in) :: harmonics(:, 0:, :)
    real(wp), intent(in) :: skew(lanes, 0:grid%rings, 2)
    real(wp), intent(out) :: profiles(lanes, parts, 0:last_ring, size(harmonics, 3))
    integer :: i, zero, first, count, ring, part, k
    real(wp), parameter :: parity(lanes) = [((-1)**i, i=0, lanes - 1)]
    complex(wp) :: plus(lanes), minus(lanes)

    zero = size(harmonics, 1)/2 + 1
    first = lanes*block
    count = min(lanes, zero - first)
    plus = 0
    minus = 0
    do k = 1, size(harmonics, 3)
      do ring = 0, grid%rings
        if (count == lanes) then
          call brackets(harmonics(zero + first:, ring, k), &
                        harmonics(zero - first - lanes + 1:, ring, k), &
                        skew(:, ring, 1), skew(:, ring, 2), profiles(:, :, ring, k))
        else
          plus(:count) = harmonics(zero + first:, ring, k)
          minus(lanes - count + 1:) = harmonics(:count, ring, k)
          call brackets(plus, minus, skew(:, ring, 1), skew(:, ring, 2), profiles(:, :, ring, k))
        end if
      end do
      if (settings%rule /= jb_accurate) cycle
      ! The centre is one point, so only n = 0 lives there.
      profiles(merge(2, 1, block == 0):, :, grid%rings, k) = 0
      do ring = grid%rings + 1, last_ring
        do part = 1, parts
          profiles(:, part, ring, k) = parity*profiles(:, part, 2*grid%rings - ring, k)
        end do
      end do
    end do
  end subroutine ring_profiles

  !> `minus` holds R_-n as it lies in memory, with n falling.
  pure subroutine brackets(plus, minus, cosine, sine, profile)
    complex(wp), intent(in) :: plus(lanes), minus(lanes)
    real(wp), intent(in) :: cosine(lanes), sine(lanes)
    real(wp), intent(out) :: profile(lanes, parts)
    real(wp), dimension(lanes) :: minus_re, minus_im
    real(wp) :: sum_re, sum_im, gap_re, gap_im
    integer :: i

    !$omp simd
    do i = 1, lanes
      minus_re(lanes + 1 - i) = minus(i)%re
      minus_im(lanes + 1 - i) = minus(i)%im
    end do
    !$omp simd private(sum_re, sum_im, gap_re, gap_im)
    do i = 1, lanes
      sum_re = plus(i)%re + minus_re(i)
      sum_im = plus(i)%im + minus_im(i)
      gap_re = plus(i)%re - minus_re(i)
      gap_im = plus(i)%im - minus_im(i)
      profile(i, 1) = cosine(i)*sum_re + sine(i)*gap_im
      profile(i, 2) = cosine(i)*sum_im - sine(i)*gap_re
      profile(i, 3) = cosine(i)*gap_im - sine(i)*sum_re
      profile(i, 4) = -cosine(i)*gap_re - sine(i)*sum_im
    end do
  end subroutine brackets

  !> Gives the sums the scale of F, and zero to the terms that are left out.
  pure subroutine store_coefficients(terms, block, steps, recurrence, sums, c, d)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: block, steps
    complex(wp), contiguous, intent(inout) :: c(0:, 0:, :), d(0:, 0:, :)
    real(wp), intent(in) :: recurrence(lanes, 3, 0:steps - 1)
    real(wp), intent(in) :: sums(lanes, parts, 0:steps - 1, size(c, 3))
    real(wp) :: scale
    integer :: k, i, n, m

    do k = 1, size(c, 3)
      do i = 1, min(lanes, terms%n_max + 1 - lanes*block)
        n = lanes*block + i - 1
        do m = 0, last_m(terms, n)
          scale = recurrence(i, scale_row, m)
          c(m, n, k) = cmplx(scale*sums(i, 1, m, k), scale*sums(i, 2, m, k), wp)
          d(m, n, k) = cmplx(scale*sums(i, 3, m, k), scale*sums(i, 4, m, k), wp)
        end do
        c(last_m(terms, n) + 1:, n, k) = 0
        d(last_m(terms, n) + 1:, n, k) = 0
      end do
    end do
  end subroutine store_coefficients
end module jb_profiles
