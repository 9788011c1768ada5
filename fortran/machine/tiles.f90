!> The inner products that take most of the time. Each keeps a tile of eight or twelve
!> vector sums in registers; the unroll directives are what lets the compiler do so.
module jb_tiles
  use jb_constants, only: wp, lanes, parts, tile
  use jb_vector_width, only: width => vector_width
  implicit none (type, external)
  private
  public :: weigh_rings, weigh_rings_by_lane, add_node_products, add_products_and_step
  public :: step_bessel, add_bessel_products, sum_over_m, sum_over_roots

contains

  !> Array syntax in place of these three would send the tile through memory.
  pure subroutine clear(vectors, total)
    integer, intent(in) :: vectors
    real(wp), intent(out) :: total(width, vectors)
    integer :: k, i

    !GCC$ unroll 12
    do k = 1, vectors
      !$omp simd
      do i = 1, width
        total(i, k) = 0
      end do
    end do
  end subroutine clear

  pure subroutine take(vectors, sums, first, total)
    integer, intent(in) :: vectors, first
    real(wp), intent(in) :: sums(lanes, vectors)
    real(wp), intent(out) :: total(width, vectors)
    integer :: k, i

    !GCC$ unroll 12
    do k = 1, vectors
      !$omp simd
      do i = 1, width
        total(i, k) = sums(first + i, k)
      end do
    end do
  end subroutine take

  pure subroutine put(vectors, total, first, sums)
    integer, intent(in) :: vectors, first
    real(wp), intent(in) :: total(width, vectors)
    real(wp), intent(inout) :: sums(lanes, vectors)
    integer :: k, i

    !GCC$ unroll 12
    do k = 1, vectors
      !$omp simd
      do i = 1, width
        sums(first + i, k) = total(i, k)
      end do
    end do
  end subroutine put

  !> nodes(:, :, k) = sum over the rings of weight(ring, k) rings(:, :, ring).
  pure subroutine weigh_rings(count, longest_run, weight, rings, nodes)
    integer, intent(in) :: count, longest_run
    real(wp), intent(in) :: weight(longest_run, tile), rings(lanes, parts, count)
    real(wp), intent(out) :: nodes(lanes, parts, tile)
    real(wp) :: total(width, parts, tile)
    integer :: first, ring, part, k, i

    do first = 0, lanes - 1, width
      call clear(parts*tile, total)
      do ring = 1, count
        !GCC$ unroll 4
        do part = 1, parts
          !GCC$ unroll 3
          do k = 1, tile
            !$omp simd
            do i = 1, width
              total(i, part, k) = total(i, part, k) + rings(first + i, part, ring)*weight(ring, k)
            end do
          end do
        end do
      end do
      call put(parts*tile, total, first, nodes)
    end do
  end subroutine weigh_rings

  !> As weigh_rings, with a weight of its own for each lane.
  pure subroutine weigh_rings_by_lane(count, weight, rings, nodes)
    integer, intent(in) :: count
    real(wp), intent(in) :: weight(lanes, tile, count), rings(lanes, parts, count)
    real(wp), intent(out) :: nodes(lanes, parts, tile)
    real(wp) :: total(width, parts, tile)
    integer :: first, ring, part, k, i

    do first = 0, lanes - 1, width
      call clear(parts*tile, total)
      do ring = 1, count
        !GCC$ unroll 4
        do part = 1, parts
          !GCC$ unroll 3
          do k = 1, tile
            !$omp simd
            do i = 1, width
              total(i, part, k) = total(i, part, k) &
                                  + rings(first + i, part, ring)*weight(first + i, k, ring)
            end do
          end do
        end do
      end do
      call put(parts*tile, total, first, nodes)
    end do
  end subroutine weigh_rings_by_lane

  !> sums(:, part, k) += sum over the nodes of nodes(:, part, node) p(:, k, node).
  pure subroutine add_node_products(count, nodes, p, sums)
    integer, intent(in) :: count
    real(wp), intent(in) :: nodes(lanes, parts, count), p(lanes, 2, count)
    real(wp), intent(inout) :: sums(lanes, parts, 2)
    real(wp) :: total(width, parts, 2)
    integer :: first, node, part, i

    do first = 0, lanes - 1, width
      call take(2*parts, sums, first, total)
      do node = 1, count
        !GCC$ unroll 4
        do part = 1, parts
          !$omp simd
          do i = 1, width
            total(i, part, 1) = total(i, part, 1) &
                                + nodes(first + i, part, node)*p(first + i, 1, node)
            total(i, part, 2) = total(i, part, 2) &
                                + nodes(first + i, part, node)*p(first + i, 2, node)
          end do
        end do
      end do
      call put(2*parts, total, first, sums)
    end do
  end subroutine add_node_products

  !> add_node_products, and then two steps of p_m = (slope r^2 + offset) p_(m-1) - p_(m-2).
  !> On their own, the steps would spend as long in storing p as the products take.
  pure subroutine add_products_and_step(count, nodes, recurrence, square, p, sums)
    integer, intent(in) :: count
    real(wp), intent(in) :: nodes(lanes, parts, count), square(count)
    real(wp), intent(in) :: recurrence(lanes, 3, 2)   !< its first two rows: slope and offset
    real(wp), intent(inout) :: p(lanes, 2, count), sums(lanes, parts, 2)
    real(wp) :: total(width, parts, 2), older, old
    integer :: first, node, part, i, lane

    do first = 0, lanes - 1, width
      call take(2*parts, sums, first, total)
      do node = 1, count
        !$omp simd private(older, old, lane, part)
        do i = 1, width
          lane = first + i
          older = p(lane, 1, node)
          old = p(lane, 2, node)
          !GCC$ unroll 4
          do part = 1, parts
            total(i, part, 1) = total(i, part, 1) + nodes(lane, part, node)*older
            total(i, part, 2) = total(i, part, 2) + nodes(lane, part, node)*old
          end do
          older = (recurrence(lane, 1, 1)*square(node) + recurrence(lane, 2, 1))*old - older
          old = (recurrence(lane, 1, 2)*square(node) + recurrence(lane, 2, 2))*older - old
          p(lane, 1, node) = older
          p(lane, 2, node) = old
        end do
      end do
      call put(2*parts, total, first, sums)
    end do
  end subroutine add_products_and_step

  !> Takes J_n and J_(n+1) down through a block of orders, by J_(n-1) = n slope J_n - J_(n+1).
  !> `evens` gains the block's share of J_0 + 2 J_2 + 2 J_4 + ...
  pure subroutine step_bessel(count, block, slope, bessel, evens)
    integer, intent(in) :: count, block
    real(wp), intent(in) :: slope(lanes, count)
    real(wp), intent(inout) :: bessel(lanes, 2, count), evens(lanes, count)
    real(wp) :: order(lanes/2), weight(lanes/2), even, odd, total
    integer :: node, k, i

    order = [(lanes*(block + 1) - 2*k, k=1, lanes/2)]
    weight = merge(2, 1, order > 0)
    do node = 1, count
      !$omp simd private(even, odd, total, k)
      do i = 1, lanes
        even = bessel(i, 1, node)
        odd = bessel(i, 2, node)
        total = evens(i, node)
        !GCC$ unroll 4
        do k = 1, lanes/2
          total = total + weight(k)*even
          odd = (order(k)*slope(i, node))*even - odd
          even = ((order(k) - 1)*slope(i, node))*odd - even
        end do
        bessel(i, 1, node) = even
        bessel(i, 2, node) = odd
        evens(i, node) = total
      end do
    end do
  end subroutine step_bessel

  !> Steps as step_bessel does, and adds each node's J_n times its value to the sums of that n.
  !> The lanes of `nodes` are the block's orders; those of the others are cones.
  pure subroutine add_bessel_products(count, block, slope, nodes, bessel, sums)
    integer, intent(in) :: count, block
    real(wp), intent(in) :: slope(lanes, count), nodes(0:lanes - 1, parts, count)
    real(wp), intent(inout) :: bessel(lanes, 2, count), sums(lanes, parts, 0:lanes - 1)
    real(wp) :: total(width, parts, 2), order, even, odd, factor
    integer :: n, first, node, part, i

    do n = lanes - 2, 0, -2
      order = lanes*block + n
      do first = 0, lanes - 1, width
        call take(2*parts, sums(:, :, n:), first, total)
        do node = 1, count
          !$omp simd private(part)
          do i = 1, width
            !GCC$ unroll 4
            do part = 1, parts
              total(i, part, 2) = total(i, part, 2) &
                                  + nodes(n + 1, part, node)*bessel(first + i, 2, node)
            end do
          end do
          !$omp simd private(even, odd, factor, part)
          do i = 1, width
            even = bessel(first + i, 1, node)
            !GCC$ unroll 4
            do part = 1, parts
              total(i, part, 1) = total(i, part, 1) + nodes(n, part, node)*even
            end do
            factor = order*slope(first + i, node)
            odd = factor*even - bessel(first + i, 2, node)
            bessel(first + i, 1, node) = (factor - slope(first + i, node))*odd - even
            bessel(first + i, 2, node) = odd
          end do
        end do
        call put(2*parts, total, first, sums(:, :, n:))
      end do
    end do
  end subroutine add_bessel_products

  !> sums(:, :, part) = sum over m of bessel(:, :, m) times that part of c(m) and d(m).
  pure subroutine sum_over_m(count, c, d, bessel, sums)
    integer, intent(in) :: count
    complex(wp), intent(in) :: c(count), d(count)
    real(wp), intent(in) :: bessel(lanes, tile, count)
    real(wp), intent(out) :: sums(lanes, tile, parts)
    ! Few enough that their Bessel factors are still in the first-level cache for the other lanes.
    integer, parameter :: stretch = 64
    real(wp) :: total(width, tile, parts), factor(parts)
    integer :: done, first, m, part, k, i

    do done = 0, max(count - 1, 0), stretch
      do first = 0, lanes - 1, width
        if (done == 0) then
          call clear(parts*tile, total)
        else
          call take(parts*tile, sums, first, total)
        end if
        do m = done + 1, min(done + stretch, count)
          factor = [c(m)%re, c(m)%im, d(m)%re, d(m)%im]
          !GCC$ unroll 4
          do part = 1, parts
            !GCC$ unroll 3
            do k = 1, tile
              !$omp simd
              do i = 1, width
                total(i, k, part) = total(i, k, part) + bessel(first + i, k, m)*factor(part)
              end do
            end do
          end do
        end do
        call put(parts*tile, total, first, sums)
      end do
    end do
  end subroutine sum_over_m

  !> For q = lowest, lowest + 1 and lowest + 2, the sum over j of pairs(:, 1:2, j) times the cosine
  !> of 2 pi j q / radix, and of pairs(:, 3:4, j) times its sine.
  pure subroutine sum_over_roots(radix, lowest, root, pairs, sums)
    integer, intent(in) :: radix, lowest
    real(wp), intent(in) :: root(2, 0:radix - 1), pairs(lanes, parts, 0:radix/2)
    real(wp), intent(out) :: sums(lanes, parts, tile)
    real(wp) :: total(width, parts, tile)
    integer :: power(tile), first, j, k, i

    do first = 0, lanes - 1, width
      do k = 1, tile
        total(:, 1:2, k) = pairs(first + 1:first + width, 1:2, 0)
        total(:, 3:4, k) = 0
      end do
      power = 0
      do j = 1, radix/2
        !GCC$ unroll 3
        do k = 1, tile
          power(k) = power(k) + (lowest + k - 1)
          power(k) = merge(power(k) - radix, power(k), power(k) >= radix)
          !$omp simd
          do i = 1, width
            total(i, 1, k) = total(i, 1, k) + pairs(first + i, 1, j)*root(1, power(k))
            total(i, 2, k) = total(i, 2, k) + pairs(first + i, 2, j)*root(1, power(k))
            total(i, 3, k) = total(i, 3, k) + pairs(first + i, 3, j)*root(2, power(k))
            total(i, 4, k) = total(i, 4, k) + pairs(first + i, 4, j)*root(2, power(k))
          end do
        end do
      end do
      call put(parts*tile, total, first, sums)
    end do
  end subroutine sum_over_roots
end module jb_tiles
