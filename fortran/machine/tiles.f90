!> The three inner products that take most of the time. Each keeps a tile of twelve
!> vector sums in registers; the unroll directives are what lets the compiler do so.
module jb_tiles
  use jb_constants, only: wp, lanes, parts, tile
  use jb_vector_width, only: width => vector_width
  implicit none (type, external)
  private
  public :: weigh_rings, add_node_products, sum_over_m

contains

  !> nodes(:, :, k) = sum over the rings of weight(k, ring) rings(:, :, ring).
  pure subroutine weigh_rings(count, weight, rings, nodes)
    integer, intent(in) :: count
    real(wp), intent(in) :: weight(tile, count), rings(lanes, parts, count)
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
              total(i, part, k) = total(i, part, k) + rings(first + i, part, ring)*weight(k, ring)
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
      total = sums(first + 1:first + width, :, :)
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
      sums(first + 1:first + width, :, :) = total
    end do
  end subroutine add_node_products

  !> sums(:, :, part) = sum over m of bessel(:, :, m) times that part of c(m) and d(m).
  pure subroutine sum_over_m(count, c, d, bessel, sums)
    integer, intent(in) :: count
    complex(wp), intent(in) :: c(count), d(count)
    real(wp), intent(in) :: bessel(lanes, tile, count)
    real(wp), intent(out) :: sums(lanes, tile, parts)
    real(wp) :: total(width, tile, parts)
    integer :: first, m, k, i

    do first = 0, lanes - 1, width
      total = 0
      do m = 1, count
        !GCC$ unroll 3
        do k = 1, tile
          !$omp simd
          do i = 1, width
            total(i, k, 1) = total(i, k, 1) + bessel(first + i, k, m)*c(m)%re
            total(i, k, 2) = total(i, k, 2) + bessel(first + i, k, m)*c(m)%im
            total(i, k, 3) = total(i, k, 3) + bessel(first + i, k, m)*d(m)%re
            total(i, k, 4) = total(i, k, 4) + bessel(first + i, k, m)*d(m)%im
          end do
        end do
      end do
      sums(first + 1:first + width, :, :) = total
    end do
  end subroutine sum_over_m
end module jb_tiles
