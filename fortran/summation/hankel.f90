!> Stages 2 and 3 for cones that are few beside the size of the scan, with no coefficients.
!>
!> Summed over m, the series on a cone is 2 pi sum over nodes and n of
!> i^n (A_n cos(n Phi) + B_n sin(n Phi)) J_n(x r), where A_n and B_n are the weighted brackets
!> of (2), and x = kaT. Each cone then costs the square of ka; the coefficients cost its cube.
module jb_hankel
  use jb_bessel, only: batch, last_degree
  use jb_cones, only: cone_plan, plan_cones, add_harmonic, sum_over_n
  use jb_constants, only: wp, pi, lanes, parts, tile
  use jb_far_directions, only: jb_directions, signed_x
  use jb_jacobi, only: run_length
  use jb_profiles, only: skew_factors, ring_profiles
  use jb_radial_rule, only: radial_rule, plan_rule, apply_rule
  use jb_ring_grid, only: jb_grid
  use jb_run_settings, only: jb_settings, heed_cancel, electrical_radius
  use jb_series_terms, only: jb_terms
  use jb_status, only: jb_ok
  use jb_summation_method, only: cone_period
  use jb_threads, only: team_size
  use jb_tiles, only: add_bessel_products, step_bessel
  use jb_workspace, only: workspace, reserve, allocation_status
  implicit none (type, external)
  private
  public :: is_worth_hankel, sum_by_hankel

  !> Below this x r, J_0 is 1 to the last bit and the other orders vanish.
  real(wp), parameter :: smallest_argument = 1.0e-20_wp

contains

  pure logical function is_worth_hankel(grid, settings, terms, directions) result(is_worth)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    type(jb_directions), intent(in) :: directions
    ! Measured: both ways take the same time when the cones' orders add up to this share of
    ! the square of the degree. Below the least degree, neither gains on the other.
    real(wp), parameter :: even_share = 0.22_wp
    integer, parameter :: least_degree = 200
    real(wp) :: orders, ka

    is_worth = .false.
    if (.not. directions%mesh .or. terms%degree < least_degree) return
    if (cone_period(directions, settings, terms) == 0) return
    ka = electrical_radius(grid, settings)
    orders = sum(real(last_degree(ka*sin(directions%theta_deg*(pi/180))), wp))
    is_worth = orders + lanes*terms%degree &
               < even_share*terms%n_max*(2.0_wp*terms%degree - terms%n_max)
  end function is_worth_hankel

  !> For one field, whose harmonics have a last dimension of 1.
  subroutine sum_by_hankel(grid, settings, terms, harmonics, directions, f, status)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    type(jb_terms), intent(in) :: terms
    complex(wp), contiguous, intent(in) :: harmonics(:, :, :)
    type(jb_directions), intent(in) :: directions
    complex(wp), intent(out) :: f(size(directions%phi_deg), size(directions%theta_deg))
    integer, intent(out) :: status
    type(radial_rule), target :: rule
    type(cone_plan) :: plan
    type(workspace), target :: at_nodes
    real(wp), allocatable :: x(:)
    integer :: period, blocks, team

    period = cone_period(directions, settings, terms)
    blocks = terms%n_max/lanes + 1
    call plan_rule(grid, settings, rule, status)
    associate (phi => directions%phi_deg(lbound(directions%phi_deg, 1)))
      if (status == jb_ok) call signed_x(electrical_radius(grid, settings), settings, &
                                         directions%theta_deg, phi, x, status)
      if (status == jb_ok) call plan_cones(terms%n_max, phi, abs(period), 0, sign(1, period), &
                                           size(f, 1), plan, status)
    end associate
    call reserve(at_nodes, [lanes, parts, rule%nodes, blocks], status)
    if (status /= jb_ok) return

    team = team_size(settings%threads, blocks, 100.0_wp*rule%nodes*terms%n_max)
    !$omp parallel num_threads(team) default(shared) reduction(max:status)
    call weigh_harmonics(grid, settings, rule, maxval(abs(x)), harmonics, blocks, at_nodes%values, &
                         status)
    !$omp end parallel
    if (status /= jb_ok) return
    team = min(team, (size(x) - 1)/batch + 1)
    !$omp parallel num_threads(team) default(shared) reduction(max:status)
    call sum_batches(settings, rule, plan, blocks, at_nodes%values, x, f, status)
    !$omp end parallel
  end subroutine sum_by_hankel

  !> The block of `lanes` orders from which the recurrence of J_n(argument) comes down.
  elemental integer function first_block(argument)
    real(wp), intent(in) :: argument

    first_block = (last_degree(argument) + 2)/lanes
  end function first_block

  !> A_n and B_n, at the nodes where the widest cone's J_n counts. The rest are never read.
  subroutine weigh_harmonics(grid, settings, rule, widest, harmonics, blocks, at_nodes, status)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    type(radial_rule), intent(in) :: rule
    real(wp), intent(in) :: widest
    complex(wp), contiguous, intent(in) :: harmonics(:, :, :)
    integer, intent(in) :: blocks
    real(wp), intent(inout) :: at_nodes(lanes, parts, rule%nodes, 0:blocks - 1)
    integer, intent(out) :: status
    type(workspace), target :: skew, profiles
    integer :: block, groups

    status = jb_ok
    call reserve(skew, [lanes, 2, grid%rings + 1], status)
    call reserve(profiles, [lanes, parts, rule%last_ring + 1], status)
    !$omp do schedule(dynamic)
    do block = 0, blocks - 1
      call heed_cancel(settings, status)
      if (status /= jb_ok) cycle
      call skew_factors(grid, settings, block, skew%values)
      call ring_profiles(grid, settings, block, harmonics, skew%values, rule%last_ring, &
                         profiles%values)
      ! A block to spare, since a vector's cube root may round another way than a scalar's.
      groups = count(first_block(widest*rule%radius(:rule%nodes:tile)) + 1 >= block)
      call apply_rule(rule, 0, tile*groups, profiles%values, at_nodes(:, :, :, block))
    end do
    !$omp end do nowait
  end subroutine weigh_harmonics

  !> One thread's share of the cones. The last are usually the widest, so they go first.
  subroutine sum_batches(settings, rule, plan, blocks, at_nodes, x, f, status)
    type(jb_settings), intent(in) :: settings
    type(radial_rule), intent(in) :: rule
    type(cone_plan), intent(in) :: plan
    integer, intent(in) :: blocks
    real(wp), contiguous, intent(in) :: at_nodes(:), x(:)
    complex(wp), contiguous, intent(inout) :: f(:, :)
    integer, intent(out) :: status
    type(workspace), target :: slope, seed, bessel, spectra
    integer, allocatable :: start(:, :, :)
    integer :: first, last, k, failure
    real(wp) :: padded_x(lanes, tile)

    allocate (start(lanes, rule%nodes + 1, tile), stat=failure)
    status = allocation_status(failure)
    call reserve(slope, [lanes, rule%nodes, tile], status)
    call reserve(seed, [lanes, rule%nodes, tile], status)
    call reserve(bessel, [lanes, 2, rule%nodes, tile], status)
    call reserve(spectra, [lanes, 2, plan%fft%room, tile], status)
    !$omp do schedule(dynamic)
    do last = size(x), 1, -batch
      call heed_cancel(settings, status)
      if (status /= jb_ok) cycle
      first = max(1, last - batch + 1)
      padded_x = reshape(x(first:last), [lanes, tile], pad=[0.0_wp])
      do k = 1, tile
        associate (skipped => lanes*rule%nodes*(k - 1))
          call plan_recurrences(rule%nodes, padded_x(:, k), rule%radius, start(:, :, k), &
                                slope%values(skipped + 1:), seed%values(skipped + 1:), &
                                bessel%values)
        end associate
      end do
      call fill_spectra(plan, rule%nodes, blocks, at_nodes, start, slope%values, seed%values, &
                        bessel%values, spectra%values)
      call sum_over_n(plan%fft, [last, first - 1], spectra%values, f)
    end do
    !$omp end do nowait
  end subroutine sum_batches

  !> For `lanes` cones at every node. Miller's recurrence gives J_n only to a factor, which a sum
  !> over nodes must know beforehand. So it is run once here, and J_0 + 2 J_2 + 2 J_4 + ... = 1
  !> gives the seed from which it will come to 2 pi J_n.
  pure subroutine plan_recurrences(nodes, x, radius, start, slope, seed, bessel)
    integer, intent(in) :: nodes
    real(wp), intent(in) :: x(lanes), radius(nodes)
    integer, intent(out) :: start(lanes, nodes + 1)
    real(wp), intent(out) :: slope(lanes, nodes), seed(lanes, nodes), bessel(lanes, 2, nodes)
    real(wp) :: evens(lanes, run_length)
    integer :: started(lanes), first, last, block, node

    start(:, nodes + 1) = -1
    do node = 1, nodes
      start(:, node) = first_block(x*radius(node))
      slope(:, node) = 2/sign(max(abs(x*radius(node)), smallest_argument), x)
    end do
    seed = 1
    bessel = 0
    do first = 1, nodes, run_length
      last = min(first + run_length - 1, nodes)
      started = first - 1
      evens = 0
      do block = maxval(start(:, first)), 0, -1
        call sow(block, last, start, seed, started, bessel)
        call step_bessel(maxval(started) - first + 1, block, slope(:, first:), &
                         bessel(:, :, first:), evens)
      end do
      seed(:, first:last) = 2*pi/evens(:, :last - first + 1)
    end do
  end subroutine plan_recurrences

  !> Starts the recurrences that begin in this block. Nodes come rim first, so they start in order.
  pure subroutine sow(block, last, start, seed, started, bessel)
    integer, intent(in) :: block, last, start(lanes, last + 1)
    real(wp), intent(in) :: seed(lanes, last)
    integer, intent(inout) :: started(lanes)
    real(wp), intent(inout) :: bessel(lanes, 2, last)
    integer :: i

    do i = 1, lanes
      do while (started(i) < last .and. start(i, started(i) + 1) >= block)
        started(i) = started(i) + 1
        bessel(i, 1, started(i)) = seed(i, started(i))
      end do
    end do
  end subroutine sow

  !> The FFT's input for one batch of cones. A run of nodes serves all of the batch, and a whole
  !> block of orders, while it is in the cache.
  pure subroutine fill_spectra(plan, nodes, blocks, at_nodes, start, slope, seed, bessel, z)
    type(cone_plan), intent(in) :: plan
    integer, intent(in) :: nodes, blocks, start(lanes, nodes + 1, tile)
    real(wp), intent(in) :: at_nodes(lanes, parts, nodes, 0:blocks - 1)
    real(wp), intent(in) :: slope(lanes, nodes, tile), seed(lanes, nodes, tile)
    real(wp), intent(out) :: bessel(lanes, 2, nodes, tile)
    real(wp), intent(out) :: z(lanes, 2, 0:plan%fft%room - 1, tile)
    real(wp) :: sums(lanes, parts, 0:lanes - 1, tile), of_one_n(lanes, tile, parts)
    real(wp) :: unused(lanes, run_length)
    integer :: started(lanes, tile), block, first, count, k, n

    bessel = 0
    started = 0
    unused = 0
    z(:, :, :plan%fft%length - 1, :) = 0
    do block = maxval(start(:, 1, :)), 0, -1
      do k = 1, tile
        call sow(block, nodes, start(:, :, k), seed(:, :, k), started(:, k), bessel(:, :, :, k))
      end do
      sums = 0
      do first = 1, maxval(started), run_length
        do k = 1, tile
          count = min(run_length, maxval(started(:, k)) - first + 1)
          if (count < 1) cycle
          if (block < blocks) then
            call add_bessel_products(count, block, slope(:, first:, k), &
                                     at_nodes(:, :, first:, block), bessel(:, :, first:, k), &
                                     sums(:, :, :, k))
          else
            call step_bessel(count, block, slope(:, first:, k), bessel(:, :, first:, k), unused)
          end if
        end do
      end do
      do n = lanes*block, min(lanes*block + lanes - 1, ubound(plan%turn, 1))
        do k = 1, tile
          of_one_n(:, k, :) = sums(:, :, n - lanes*block, k)
        end do
        call add_harmonic(plan, n, of_one_n, z)
      end do
    end do
  end subroutine fill_spectra
end module jb_hankel
