!> The two radial rules, each as nodes and a banded matrix that takes ring values to
!> weighted node values.
module jb_radial_rule
  use jb_constants, only: wp, pi, lanes, parts, tile
  use jb_gauss, only: gauss_rule
  use jb_ring_grid, only: jb_grid, ring_radius, ring_skew, ring_coordinate
  use jb_run_settings, only: jb_settings, jb_paper, electrical_radius
  use jb_status, only: jb_ok
  use jb_tiles, only: weigh_rings
  use jb_workspace, only: allocation_status
  implicit none (type, external)
  private
  public :: radial_rule, plan_rule, apply_rule

  !> The interpolant's points. It must narrow towards the rim, or it would amplify noise.
  integer, parameter :: widest = 32, narrowest = 6

  !> The nodes come rim first, in groups of `tile` that share one run of rings.
  !> Rings beyond G are the mirror images of those before it.
  type :: radial_rule
    integer :: nodes = 0        !< padded to whole groups, with zero weights
    integer :: last_ring = 0
    real(wp), allocatable :: radius(:)
    integer, allocatable :: first_ring(:), rings(:)   !< (group)
    real(wp), allocatable :: weight(:, :, :)          !< (node in group, ring in run, group)
  end type radial_rule

contains

  pure subroutine plan_rule(grid, settings, rule, status)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    type(radial_rule), intent(out) :: rule
    integer, intent(out) :: status

    if (settings%rule == jb_paper) then
      call plan_paper_rule(grid, rule, status)
    else
      call plan_accurate_rule(grid, gauss_count(grid, settings), rule, status)
    end if
  end subroutine plan_rule

  !> The weighted values at `count` nodes, after the first `skipped`; both are whole groups.
  pure subroutine apply_rule(rule, skipped, count, rings, nodes)
    type(radial_rule), intent(in) :: rule
    integer, intent(in) :: skipped, count
    real(wp), intent(in) :: rings(lanes, parts, 0:rule%last_ring)
    real(wp), intent(out) :: nodes(lanes, parts, count)
    integer :: node, group

    do node = 1, count, tile
      group = (skipped + node - 1)/tile + 1
      call weigh_rings(rule%rings(group), rule%weight(:, :, group), &
                       rings(:, :, rule%first_ring(group):), nodes(:, :, node:))
    end do
  end subroutine apply_rule

  pure subroutine allocate_rule(count, longest_run, rule, status)
    integer, intent(in) :: count, longest_run
    type(radial_rule), intent(inout) :: rule
    integer, intent(out) :: status
    integer :: groups, failure

    groups = (count + tile - 1)/tile
    rule%nodes = groups*tile
    allocate (rule%radius(rule%nodes), rule%first_ring(groups), rule%rings(groups), &
              rule%weight(tile, 0:longest_run - 1, groups), stat=failure)
    status = allocation_status(failure)
    if (status == jb_ok) rule%weight = 0
  end subroutine allocate_rule

  !> w_j = r_j (r_j - r_(j+1)) on the rings j = 1 .. G-1 themselves.
  pure subroutine plan_paper_rule(grid, rule, status)
    type(jb_grid), intent(in) :: grid
    type(radial_rule), intent(inout) :: rule
    integer, intent(out) :: status
    real(wp) :: outer, inner
    integer :: ring, group, k

    call allocate_rule(grid%rings - 1, tile, rule, status)
    if (status /= jb_ok) return
    rule%last_ring = grid%rings
    inner = ring_radius(grid, 1)
    do ring = 1, grid%rings - 1
      group = (ring - 1)/tile + 1
      k = ring - (group - 1)*tile
      outer = inner
      inner = ring_radius(grid, ring + 1)
      rule%radius(ring:group*tile) = outer
      rule%first_ring(group) = ring - k + 1
      rule%rings(group) = k
      rule%weight(k, k - 1, group) = outer*(outer - inner)
    end do
  end subroutine plan_paper_rule

  !> Nodes enough for all that the rings resolve, times the plane wave of any real direction.
  !> The count ignores the terms and the directions, so that every series has the same limit.
  pure integer function gauss_count(grid, settings)
    type(jb_grid), intent(in) :: grid
    type(jb_settings), intent(in) :: settings
    real(wp) :: resolved, visible, band

    resolved = pi*grid%rings*sin(ring_skew(grid, 0))/ring_skew(grid, 0)
    visible = electrical_radius(grid, settings)*(1 + abs(sin(settings%steer_deg(1)*pi/180)))
    band = resolved + max(resolved, visible)
    gauss_count = int(band/4 + 2*band**(1/3.0_wp)) + 4
  end function gauss_count

  !> Gauss nodes, reached by Lagrange interpolation along the arc, where rings are evenly spaced.
  pure subroutine plan_accurate_rule(grid, count, rule, status)
    type(jb_grid), intent(in) :: grid
    integer, intent(in) :: count
    type(radial_rule), intent(inout) :: rule
    integer, intent(out) :: status
    real(wp), allocatable :: weight(:), coordinate(:)
    real(wp) :: binomial(widest), lagrange(widest)
    integer :: node, group, k, ring, first, points, known_points, shift, failure

    ! Nodes lie closer than rings, so a group's run is at most `tile` longer than one node's.
    call allocate_rule(count, widest + tile, rule, status)
    if (status /= jb_ok) return
    allocate (weight(count), coordinate(count), stat=failure)
    status = allocation_status(failure)
    if (status /= jb_ok) return
    call gauss_rule(count, rule%radius, weight)
    rule%radius(count + 1:) = rule%radius(count)
    call ring_coordinate(grid, rule%radius(:count), coordinate)

    known_points = 0
    do node = 1, count
      ring = min(int(coordinate(node)), grid%rings - 1)
      points = min(max(2*(ring + 1), narrowest), widest, 2*grid%rings + 1)
      first = max(0, ring + 1 - points/2)
      if (points /= known_points) call signed_binomials(binomial(:points))
      known_points = points
      call lagrange_weights(points, binomial, coordinate(node) - first, lagrange)

      group = (node - 1)/tile + 1
      k = node - (group - 1)*tile
      if (k == 1) rule%first_ring(group) = first
      shift = first - rule%first_ring(group)
      rule%rings(group) = shift + points
      rule%weight(k, shift:shift + points - 1, group) = weight(node)*lagrange(:points)
      rule%last_ring = max(grid%rings, first + points - 1)
    end do
  end subroutine plan_accurate_rule

  !> The barycentric weights of evenly spaced points.
  pure subroutine signed_binomials(binomial)
    real(wp), intent(out) :: binomial(:)
    integer :: k

    binomial(1) = 1
    do k = 1, size(binomial) - 1
      binomial(k + 1) = -binomial(k)*(size(binomial) - k)/k
    end do
  end subroutine signed_binomials

  !> The weights of the points 0, 1, ... at `place`.
  pure subroutine lagrange_weights(points, binomial, place, lagrange)
    integer, intent(in) :: points
    real(wp), intent(in) :: binomial(points), place
    real(wp), intent(out) :: lagrange(points)
    ! Too small to move a node, unless it lies on a ring and would divide by zero.
    real(wp), parameter :: nudge = 1.0e-100_wp
    integer :: k

    do k = 1, points
      lagrange(k) = binomial(k)/((place - (k - 1)) + nudge)
    end do
    lagrange = lagrange*(1/sum(lagrange))
  end subroutine lagrange_weights
end module jb_radial_rule
