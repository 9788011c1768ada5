!> The inner products that take most of the time. Each keeps a tile of twelve
!> vector sums in registers; the unroll directives are what lets the compiler do so.
module jb_tiles
  use jb_constants, only: wp, lanes, parts, tile
  use jb_vector_width, only: width => vector_width
  implicit none (type, external)
  private
  public :: weigh_rings, add_node_products, sum_over_m, sum_over_roots

contains

  !> nodes(:, :, k) = sum over the rings of weight(ring, k) rings(:, :, ring).
  pure subroutine weigh_rings(count, longest_run, weight, rings, nodes)
    integer, intent(in) :: count, longest_run
    real(wp), intent(in) :: weight(longest_run, tile), rings(lanes, parts, count)
    real(wp), intent(out) :: nodes(lanes, parts, tile)
    real(wp) :: total(width, parts, tile)
    integer :: first, ring, part, k, i

    do first = 0, lanes - 1, width
      total = 0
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
      nodes(first + 1:first + width, :, :) = total
    end do
  end subroutine weigh_rings

  !> sums(:, part, k) += sum over the nodes of nodes(:, part, node) jacobi(:, k, node).
  pure subroutine add_node_products(count, nodes, jacobi, sums)
    integer, intent(in) :: count
    real(wp), intent(in) :: nodes(lanes, parts, count), jacobi(lanes, tile, count)
    real(wp), intent(inout) :: sums(lanes, parts, tile)
    real(wp) :: total(width, parts, tile)
    integer :: first, node, part, k, i

    do first = 0, lanes - 1, width
      total = 0
      do node = 1, count
        !GCC$ unroll 4
        do part = 1, parts
          !GCC$ unroll 3
          do k = 1, tile
            !$omp simd
            do i = 1, width
              total(i, part, k) = total(i, part, k) &
                                  + nodes(first + i, part, node)*jacobi(first + i, k, node)
            end do
          end do
        end do
      end do
      sums(first + 1:first + width, :, :) = sums(first + 1:first + width, :, :) + total
    end do
  end subroutine add_node_products

  !> sums(:, :, part) = sum over m of bessel(:, :, m) times that part of c(m) and d(m).
  pure subroutine sum_over_m(count, c, d, bessel, sums)
    integer, intent(in) :: count
    complex(wp), intent(in) :: c(count), d(count)
    real(wp), intent(in) :: bessel(lanes, tile, count)
    real(wp), intent(out) :: sums(lanes, tile, parts)
    real(wp) :: total(width, tile, parts), factor(parts)
    integer :: first, m, part, k, i

    do first = 0, lanes - 1, width
      total = 0
      do m = 1, count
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
      sums(first + 1:first + width, :, :) = total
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
      sums(first + 1:first + width, :, :) = total
    end do
  end subroutine sum_over_roots
end module jb_tiles
