!> A radial rule moved onto fewer nodes, with the same sums for every F that the terms hold.
!>
!> F_m^n is a polynomial in r^2, times r if n is odd, so its values at a few Chebyshev nodes give
!> its values at all of the rule's. The new weights reach every ring, and depend on n's parity.
module jb_condensed_rule
  use jb_constants, only: wp, lanes, tile
  use jb_radial_rule, only: radial_rule
  use jb_series_terms, only: jb_terms, top_degree, last_m
  use jb_status, only: jb_ok
  use jb_trigonometry, only: cos_sin, turns
  use jb_workspace, only: workspace, reserve
  implicit none (type, external)
  private
  public :: condense_if_cheaper

  integer, parameter :: most_nodes = 3*lanes*tile
  !> Nodes times rings. More weights than this would not stay in the second-level cache.
  integer, parameter :: most_weights = 8192

contains

  subroutine condense_if_cheaper(terms, last_real_ring, rule, status)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: last_real_ring
    type(radial_rule), target, intent(inout) :: rule
    integer, intent(out) :: status
    type(workspace), target :: moved
    real(wp) :: radius(most_nodes), sine(most_nodes)
    integer :: count, chunks, k

    status = jb_ok
    count = tile*(top_degree(terms)/2/tile + 1)
    if (count > min(most_nodes, rule%nodes - 1)) return
    if (.not. is_cheaper(terms, last_real_ring + 1, count, rule)) return
    chunks = (count + lanes - 1)/lanes
    call reserve(moved, [lanes, 2, rule%last_ring + 1, chunks], status)
    call reserve(rule%by_parity, [lanes, last_real_ring + 1, count], status)
    if (status /= jb_ok) return

    call cos_sin(count, [((k - 0.5_wp)/(4*count), k=1, most_nodes)], turns, radius, sine)
    call move_weights(rule, count, chunks, radius, sine, moved%values)
    call spread_over_lanes(last_real_ring, rule%last_ring, count, moved%values, &
                           rule%by_parity%values)
    rule%nodes = count
    rule%last_ring = last_real_ring
    rule%radius(:count) = radius(:count)
  end subroutine condense_if_cheaper

  !> By a count of vector operations.
  pure logical function is_cheaper(terms, rings, count, rule)
    type(jb_terms), intent(in) :: terms
    integer, intent(in) :: rings, count
    type(radial_rule), intent(in) :: rule
    real(wp) :: blocks, band, at_a_node, weights

    blocks = terms%n_max/lanes + 1
    band = tile*real(sum(rule%rings), wp)
    at_a_node = 8.0_wp*last_m(terms, terms%n_max/2) + 40
    weights = real(count, wp)*rings
    is_cheaper = weights <= most_weights .and. &
                 blocks*(5*weights + count*at_a_node) + 3*weights + count*(band/3 + 3*rule%nodes) &
                 < blocks*(4*band + rule%nodes*at_a_node)
  end function is_cheaper

  !> moved(new node, parity, ring, chunk) is the sum over the old nodes of their weight on that
  !> ring, times the new node's Lagrange polynomial there.
  pure subroutine move_weights(rule, count, chunks, radius, sine, moved)
    type(radial_rule), intent(in) :: rule
    integer, intent(in) :: count, chunks
    real(wp), intent(in) :: radius(count), sine(count)
    real(wp), intent(out) :: moved(lanes, 0:1, 0:rule%last_ring, chunks)
    ! Too small to move a node, unless an old one lies on a new one and would divide by zero.
    real(wp), parameter :: nudge = 1.0e-100_wp
    real(wp), dimension(lanes, most_nodes/lanes) :: square, barycentric, reciprocal
    real(wp) :: lagrange(lanes, 0:1, tile, most_nodes/lanes), total(lanes), r, scale
    integer :: group, chunk, k, i

    square = -1
    barycentric = 0
    reciprocal = 0
    do k = 1, count
      i = mod(k - 1, lanes) + 1
      chunk = (k - 1)/lanes + 1
      square(i, chunk) = radius(k)**2
      barycentric(i, chunk) = merge(1, -1, mod(k, 2) == 0)*radius(k)*sine(k)
      reciprocal(i, chunk) = 1/radius(k)
    end do

    moved = 0
    do group = 1, rule%nodes/tile
      do k = 1, tile
        r = rule%radius(tile*(group - 1) + k)
        total = 0
        do chunk = 1, chunks
          !$omp simd
          do i = 1, lanes
            lagrange(i, 0, k, chunk) = barycentric(i, chunk)/(((r*r) - square(i, chunk)) + nudge)
            total(i) = total(i) + lagrange(i, 0, k, chunk)
          end do
        end do
        scale = 1/sum(total)
        do chunk = 1, chunks
          !$omp simd
          do i = 1, lanes
            lagrange(i, 0, k, chunk) = scale*lagrange(i, 0, k, chunk)
            lagrange(i, 1, k, chunk) = lagrange(i, 0, k, chunk)*(r*reciprocal(i, chunk))
          end do
        end do
      end do
      do chunk = 1, chunks
        call add_group(rule%rings(group), size(rule%weight, 1), rule%weight(:, :, group), &
                       lagrange(:, :, :, chunk), moved(:, :, rule%first_ring(group):, chunk))
      end do
    end do
  end subroutine move_weights

  pure subroutine add_group(rings, longest_run, weight, lagrange, moved)
    integer, intent(in) :: rings, longest_run
    real(wp), intent(in) :: weight(longest_run, tile), lagrange(2*lanes, tile)
    real(wp), intent(inout) :: moved(2*lanes, rings)
    integer :: ring, i

    do ring = 1, rings
      !$omp simd
      do i = 1, 2*lanes
        moved(i, ring) = moved(i, ring) + weight(ring, 1)*lagrange(i, 1) &
                         + weight(ring, 2)*lagrange(i, 2) + weight(ring, 3)*lagrange(i, 3)
      end do
    end do
  end subroutine add_group

  !> Folds the mirror rings back onto the real ones, and gives each lane its n's weight.
  pure subroutine spread_over_lanes(centre, last_ring, count, moved, by_parity)
    integer, intent(in) :: centre, last_ring, count
    real(wp), intent(inout) :: moved(lanes, 0:1, 0:last_ring, (count + lanes - 1)/lanes)
    real(wp), intent(out) :: by_parity(lanes, tile, 0:centre, count/tile)
    integer :: i, ring, image, node, lane, chunk
    real(wp), parameter :: odd(lanes) = [(mod(i, 2), i=0, lanes - 1)], even(lanes) = 1 - odd

    do chunk = 1, size(moved, 4)
      do ring = centre + 1, last_ring
        image = 2*centre - ring
        !$omp simd
        do i = 1, lanes
          moved(i, 0, image, chunk) = moved(i, 0, image, chunk) + moved(i, 0, ring, chunk)
          moved(i, 1, image, chunk) = moved(i, 1, image, chunk) - moved(i, 1, ring, chunk)
        end do
      end do
    end do
    do node = 0, count - 1
      lane = mod(node, lanes) + 1
      chunk = node/lanes + 1
      do ring = 0, centre
        !$omp simd
        do i = 1, lanes
          by_parity(i, mod(node, tile) + 1, ring, node/tile + 1) = &
            even(i)*moved(lane, 0, ring, chunk) + odd(i)*moved(lane, 1, ring, chunk)
        end do
      end do
    end do
  end subroutine spread_over_lanes
end module jb_condensed_rule
