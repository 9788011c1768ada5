!> The series on cones about the beam. T is fixed on each, so the sum over m is done once,
!> and at evenly spaced Phi the sum over n is an FFT.
module jb_cones
  use jb_bessel, only: batch, bessel_table, filtered_bessel_table
  use jb_constants, only: wp, lanes, parts, tile
  use jb_fft, only: fft_plan, plan_fft, fft, fft_cost
  use jb_radial_sum, only: radial_sum, useful_degree, radial_cost, i_to_the
  use jb_run_settings, only: jb_settings, heed_cancel
  use jb_series_terms, only: jb_terms, top_degree, degree_for_tail
  use jb_status, only: jb_ok
  use jb_threads, only: team_size
  use jb_transpose, only: lanes_to_columns
  use jb_trigonometry, only: cos_sin, degrees
  use jb_workspace, only: workspace, reserve, allocation_status
  implicit none (type, external)
  private
  public :: cone_plan, plan_cones, sum_cones, cones_cost, add_harmonic, sum_over_n

  !> More coefficients than this leave the cache, so a few batches share each pass over them.
  integer, parameter :: cached_terms = 2**17, longest_sweep = 3

  type :: cone_plan
    type(fft_plan) :: fft
    !> exp(i n Phi) at the origin of the FFT; a filter in Phi may scale it.
    complex(wp), allocatable :: turn(:)
    !> If present, a filter in T, as filtered_bessel_table takes it.
    real(wp), allocatable :: filter(:)
    !> If above zero, what an inner cone may leave out: as much as the outermost does.
    real(wp) :: tail = 0
  end type cone_plan

contains

  pure real(wp) function cones_cost(terms, cones, period)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: cones, period

    cones_cost = max(cones, batch)*(radial_cost(terms) + 30*terms%n_max + fft_cost(period))
  end function cones_cost

  !> For Phi = origin_deg + 360 k / period, at `count` values k = first, first + step, ...
  pure subroutine plan_cones(n_max, origin_deg, period, first, step, count, plan, status)
    integer, intent(in) :: n_max, period, first, step, count
    real(wp), intent(in) :: origin_deg
    type(cone_plan), intent(out) :: plan
    integer, intent(out) :: status
    real(wp) :: cosine(1), sine(1)
    integer :: n, failure

    allocate (plan%turn(0:n_max), stat=failure)
    status = allocation_status(failure)
    if (status == jb_ok) call plan_fft(period, first, step, count, plan%fft, status)
    if (status /= jb_ok) return
    call cos_sin(1, [origin_deg], degrees, cosine, sine)
    plan%turn(0) = 1
    do n = 1, n_max
      plan%turn(n) = plan%turn(n - 1)*cmplx(cosine(1), sine(1), wp)
    end do
  end subroutine plan_cones

  subroutine sum_cones(terms, c, d, x, plan, settings, f, status)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    real(wp), contiguous, intent(in) :: x(:)
    type(cone_plan), intent(in) :: plan
    type(jb_settings), intent(in) :: settings
    complex(wp), intent(out) :: f(size(plan%fft%picked), size(x), size(c, 3))
    integer, intent(out) :: status
    integer :: team, sweep

    status = jb_ok
    team = team_size(settings%threads, size(x)/batch + 1, &
                     cones_cost(terms, size(x), plan%fft%length)*size(c, 3))
    sweep = 1
    if (size(c) > cached_terms) sweep = max(1, min(size(x)/(4*team*batch), longest_sweep))
    !$omp parallel num_threads(team) default(shared) reduction(max:status)
    call sum_sweeps(terms, c, d, x, plan, sweep, settings, f, status)
    !$omp end parallel
  end subroutine sum_cones

  !> One thread's share of the cones, `sweep` batches at a time.
  subroutine sum_sweeps(terms, c, d, x, plan, sweep, settings, f, status)
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: c(:, :, :), d(:, :, :)
    real(wp), contiguous, intent(in) :: x(:)
    type(cone_plan), intent(in) :: plan
    integer, intent(in) :: sweep
    type(jb_settings), intent(in) :: settings
    complex(wp), contiguous, intent(inout) :: f(:, :, :)
    integer, intent(out) :: status
    type(workspace), target :: tables, plain, spectra
    ! Batch b holds the cones edge(b) + 1 .. edge(b - 1).
    integer :: edge(0:longest_sweep), degree(longest_sweep)
    integer :: last, batches, half, b, k

    status = jb_ok
    half = top_degree(terms)/2
    call reserve(tables, [batch, half + 1, 2, sweep], status)
    call reserve(plain, [batch, half + filter_size(plan), 2], status)
    call reserve(spectra, [lanes, 2, plan%fft%room, tile, sweep], status)
    ! The last cones are usually the widest: the dearest go first, and the short batch is cheap.
    !$omp do schedule(dynamic)
    do last = size(x), 1, -sweep*batch
      call heed_cancel(settings, status)
      if (status /= jb_ok) cycle
      batches = min(sweep, (last - 1)/batch + 1)
      edge = [(max(0, last - b*batch), b=0, longest_sweep)]
      do b = 1, batches
        call fill_table(terms, plan, x(edge(b) + 1:edge(b - 1)), half, plain%values, degree(b), &
                        tables%values(2*batch*(half + 1)*(b - 1) + 1:))
      end do
      do k = 1, size(f, 3)
        call fold_harmonics(terms, degree(:batches), half, tables%values, c(:, :, k), d(:, :, k), &
                            plan, spectra%values)
        call sum_over_n(plan%fft, edge(:batches), spectra%values, f(:, :, k))
      end do
    end do
    !$omp end do nowait
  end subroutine sum_sweeps

  pure integer function filter_size(plan)
    type(cone_plan), intent(in) :: plan

    filter_size = 0
    if (allocated(plan%filter)) filter_size = size(plan%filter)
  end function filter_size

  !> The Bessel factors of one batch, and the last n + 2m that counts in it.
  pure subroutine fill_table(terms, plan, x, half, plain, degree, table)
    type(jb_terms), intent(in) :: terms
    type(cone_plan), intent(in) :: plan
    real(wp), intent(in) :: x(:)
    integer, intent(in) :: half
    real(wp), contiguous, intent(out) :: plain(:)
    integer, intent(out) :: degree
    real(wp), intent(out) :: table(batch, 0:half, 0:1)
    real(wp) :: padded_x(batch)

    padded_x = 0
    padded_x(:size(x)) = x
    degree = useful_degree(terms, padded_x)
    if (plan%tail > 0) degree = min(degree, degree_for_tail(maxval(abs(x)), plan%tail))
    degree = min(degree + 2*filter_size(plan), top_degree(terms))
    if (allocated(plan%filter)) then
      call filtered_bessel_table(padded_x, plan%filter, degree, half, plain, table)
    else
      call bessel_table(padded_x, degree, half, table)
    end if
  end subroutine fill_table

  !> The FFT's input: the factors of exp(i n Phi) and exp(-i n Phi), with n modulo its length.
  pure subroutine fold_harmonics(terms, degree, half, tables, c, d, plan, z)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: degree(:), half
    real(wp), intent(in) :: tables(batch, 0:half, 0:1, size(degree))
    complex(wp), contiguous, intent(in) :: c(:, 0:), d(:, 0:)
    type(cone_plan), intent(in) :: plan
    real(wp), intent(out) :: z(lanes, 2, 0:plan%fft%room - 1, tile, size(degree))
    real(wp) :: sums(lanes, tile, parts)
    integer :: last, step, n, b

    z(:, :, :plan%fft%length - 1, :, :) = 0
    last = min(ubound(plan%turn, 1), maxval(degree))
    do step = 0, last
      ! Even n and then odd, so that only half of each table need stay in the cache.
      n = merge(2*step, 2*(step - last/2) - 1, step <= last/2)
      do b = 1, size(degree)
        if (n > degree(b)) cycle
        call radial_sum(terms, n, degree(b), half, tables(:, :, :, b), c(:, n), d(:, n), sums)
        call add_harmonic(plan, n, sums, z(:, :, :, :, b))
      end do
    end do
  end subroutine fold_harmonics

  !> Adds one n's radial sums to the FFT's input, for a batch of cones.
  pure subroutine add_harmonic(plan, n, sums, z)
    type(cone_plan), intent(in) :: plan
    integer, intent(in) :: n
    real(wp), intent(in) :: sums(lanes, tile, parts)
    real(wp), intent(inout) :: z(lanes, 2, 0:plan%fft%room - 1, tile)
    integer :: k, side, bin
    complex(wp) :: factor

    do side = 1, -1, -2
      factor = i_to_the(mod(n, 4))*cmplx(plan%turn(n)%re/2, side*plan%turn(n)%im/2, wp)
      bin = modulo(side*n, plan%fft%length)
      do k = 1, tile
        call add_side(sums, k, real(side, wp), factor, z(:, :, bin, k))
      end do
    end do
  end subroutine add_harmonic

  !> By FFT, `lanes` cones at a time.
  pure subroutine sum_over_n(plan, edge, z, f)
    type(fft_plan), intent(in) :: plan
    integer, intent(in) :: edge(0:)
    real(wp), intent(inout) :: z(lanes, 2, plan%room, 0:tile - 1, ubound(edge, 1))
    complex(wp), contiguous, intent(inout) :: f(:, :)
    integer :: b, done, k

    do b = 1, ubound(edge, 1)
      do done = edge(b), edge(b - 1) - 1, lanes
        k = (done - edge(b))/lanes
        call fft(plan, z(:, :, :, k, b))
        call lanes_to_columns(plan%picked, plan%room, z(:, :, :, k, b), &
                              f(:, done + 1:min(done + lanes, edge(b - 1))))
      end do
    end do
  end subroutine sum_over_n

  !> point += factor (C - side i D).
  pure subroutine add_side(sums, k, side, factor, point)
    real(wp), intent(in) :: sums(lanes, tile, parts), side
    integer, intent(in) :: k
    complex(wp), intent(in) :: factor
    real(wp), intent(inout) :: point(lanes, 2)
    real(wp) :: re, im
    integer :: i

    !$omp simd private(re, im)
    do i = 1, lanes
      re = sums(i, k, 1) + side*sums(i, k, 4)
      im = sums(i, k, 2) - side*sums(i, k, 3)
      point(i, 1) = point(i, 1) + factor%re*re - factor%im*im
      point(i, 2) = point(i, 2) + factor%re*im + factor%im*re
    end do
  end subroutine add_side
end module jb_cones
