!> One decimation-in-frequency pass of the FFT, in place, on `lanes` sequences at once.
!>
!> z(lane, re/im, k, j, block) is point k + m j of a block. The pass takes the DFT over j,
!> with a plus sign, and turns output j by twiddle(:, j, k).
module jb_butterflies
  use jb_constants, only: wp, pi, lanes, parts, tile
  use jb_tiles, only: sum_over_roots
  implicit none (type, external)
  private
  public :: pass_2, pass_3, pass_4, pass_5, pass_odd

  integer, parameter, public :: largest_radix = 199

contains

  pure subroutine turn(re, im, twiddle, turned_re, turned_im)
    real(wp), value :: re, im
    real(wp), intent(in) :: twiddle(2)
    real(wp), intent(out) :: turned_re, turned_im

    turned_re = re*twiddle(1) - im*twiddle(2)
    turned_im = im*twiddle(1) + re*twiddle(2)
  end subroutine turn

  pure subroutine pass_2(m, blocks, twiddle, z)
    integer, intent(in) :: m, blocks
    real(wp), intent(in) :: twiddle(2, m)
    real(wp), intent(inout) :: z(lanes, 2, m, 0:1, blocks)
    real(wp) :: re, im
    integer :: b, k, i

    do b = 1, blocks
      do k = 1, m
        !$omp simd private(re, im)
        do i = 1, lanes
          re = z(i, 1, k, 0, b) - z(i, 1, k, 1, b)
          im = z(i, 2, k, 0, b) - z(i, 2, k, 1, b)
          z(i, 1, k, 0, b) = z(i, 1, k, 0, b) + z(i, 1, k, 1, b)
          z(i, 2, k, 0, b) = z(i, 2, k, 0, b) + z(i, 2, k, 1, b)
          call turn(re, im, twiddle(:, k), z(i, 1, k, 1, b), z(i, 2, k, 1, b))
        end do
      end do
    end do
  end subroutine pass_2

  pure subroutine pass_3(m, blocks, twiddle, z)
    integer, intent(in) :: m, blocks
    real(wp), intent(in) :: twiddle(2, 2, m)
    real(wp), intent(inout) :: z(lanes, 2, m, 0:2, blocks)
    real(wp), parameter :: sine = sqrt(3.0_wp)/2
    real(wp) :: sum_re, sum_im, even_re, even_im, odd_re, odd_im
    integer :: b, k, i

    do b = 1, blocks
      do k = 1, m
        !$omp simd private(sum_re, sum_im, even_re, even_im, odd_re, odd_im)
        do i = 1, lanes
          sum_re = z(i, 1, k, 1, b) + z(i, 1, k, 2, b)
          sum_im = z(i, 2, k, 1, b) + z(i, 2, k, 2, b)
          odd_re = sine*(z(i, 1, k, 1, b) - z(i, 1, k, 2, b))
          odd_im = sine*(z(i, 2, k, 1, b) - z(i, 2, k, 2, b))
          even_re = z(i, 1, k, 0, b) - sum_re/2
          even_im = z(i, 2, k, 0, b) - sum_im/2
          z(i, 1, k, 0, b) = z(i, 1, k, 0, b) + sum_re
          z(i, 2, k, 0, b) = z(i, 2, k, 0, b) + sum_im
          call turn(even_re - odd_im, even_im + odd_re, twiddle(:, 1, k), &
                    z(i, 1, k, 1, b), z(i, 2, k, 1, b))
          call turn(even_re + odd_im, even_im - odd_re, twiddle(:, 2, k), &
                    z(i, 1, k, 2, b), z(i, 2, k, 2, b))
        end do
      end do
    end do
  end subroutine pass_3

  pure subroutine pass_4(m, blocks, twiddle, z)
    integer, intent(in) :: m, blocks
    real(wp), intent(in) :: twiddle(2, 3, m)
    real(wp), intent(inout) :: z(lanes, 2, m, 0:3, blocks)
    real(wp) :: sum0_re, sum0_im, sum1_re, sum1_im, even_re, even_im, odd_re, odd_im
    integer :: b, k, i

    do b = 1, blocks
      do k = 1, m
        !$omp simd private(sum0_re, sum0_im, sum1_re, sum1_im, even_re, even_im, odd_re, odd_im)
        do i = 1, lanes
          sum0_re = z(i, 1, k, 0, b) + z(i, 1, k, 2, b)
          sum0_im = z(i, 2, k, 0, b) + z(i, 2, k, 2, b)
          even_re = z(i, 1, k, 0, b) - z(i, 1, k, 2, b)
          even_im = z(i, 2, k, 0, b) - z(i, 2, k, 2, b)
          sum1_re = z(i, 1, k, 1, b) + z(i, 1, k, 3, b)
          sum1_im = z(i, 2, k, 1, b) + z(i, 2, k, 3, b)
          odd_re = z(i, 1, k, 1, b) - z(i, 1, k, 3, b)
          odd_im = z(i, 2, k, 1, b) - z(i, 2, k, 3, b)
          z(i, 1, k, 0, b) = sum0_re + sum1_re
          z(i, 2, k, 0, b) = sum0_im + sum1_im
          call turn(even_re - odd_im, even_im + odd_re, twiddle(:, 1, k), &
                    z(i, 1, k, 1, b), z(i, 2, k, 1, b))
          call turn(sum0_re - sum1_re, sum0_im - sum1_im, twiddle(:, 2, k), &
                    z(i, 1, k, 2, b), z(i, 2, k, 2, b))
          call turn(even_re + odd_im, even_im - odd_re, twiddle(:, 3, k), &
                    z(i, 1, k, 3, b), z(i, 2, k, 3, b))
        end do
      end do
    end do
  end subroutine pass_4

  pure subroutine pass_5(m, blocks, twiddle, z)
    integer, intent(in) :: m, blocks
    real(wp), intent(in) :: twiddle(2, 4, m)
    real(wp), intent(inout) :: z(lanes, 2, m, 0:4, blocks)
    real(wp), parameter :: c1 = (sqrt(5.0_wp) - 1)/4, c2 = -(sqrt(5.0_wp) + 1)/4
    real(wp), parameter :: s1 = sin(2*pi/5), s2 = sin(pi/5)
    real(wp) :: sum1_re, sum1_im, sum2_re, sum2_im, gap1_re, gap1_im, gap2_re, gap2_im
    real(wp) :: even_re, even_im, odd_re, odd_im
    integer :: b, k, i

    do b = 1, blocks
      do k = 1, m
        !$omp simd private(sum1_re, sum1_im, sum2_re, sum2_im, gap1_re, gap1_im, gap2_re, gap2_im) &
        !$omp private(even_re, even_im, odd_re, odd_im)
        do i = 1, lanes
          sum1_re = z(i, 1, k, 1, b) + z(i, 1, k, 4, b)
          sum1_im = z(i, 2, k, 1, b) + z(i, 2, k, 4, b)
          gap1_re = z(i, 1, k, 1, b) - z(i, 1, k, 4, b)
          gap1_im = z(i, 2, k, 1, b) - z(i, 2, k, 4, b)
          sum2_re = z(i, 1, k, 2, b) + z(i, 1, k, 3, b)
          sum2_im = z(i, 2, k, 2, b) + z(i, 2, k, 3, b)
          gap2_re = z(i, 1, k, 2, b) - z(i, 1, k, 3, b)
          gap2_im = z(i, 2, k, 2, b) - z(i, 2, k, 3, b)
          even_re = z(i, 1, k, 0, b) + c1*sum1_re + c2*sum2_re
          even_im = z(i, 2, k, 0, b) + c1*sum1_im + c2*sum2_im
          odd_re = s1*gap1_re + s2*gap2_re
          odd_im = s1*gap1_im + s2*gap2_im
          call turn(even_re - odd_im, even_im + odd_re, twiddle(:, 1, k), &
                    z(i, 1, k, 1, b), z(i, 2, k, 1, b))
          call turn(even_re + odd_im, even_im - odd_re, twiddle(:, 4, k), &
                    z(i, 1, k, 4, b), z(i, 2, k, 4, b))
          even_re = z(i, 1, k, 0, b) + c2*sum1_re + c1*sum2_re
          even_im = z(i, 2, k, 0, b) + c2*sum1_im + c1*sum2_im
          odd_re = s2*gap1_re - s1*gap2_re
          odd_im = s2*gap1_im - s1*gap2_im
          call turn(even_re - odd_im, even_im + odd_re, twiddle(:, 2, k), &
                    z(i, 1, k, 2, b), z(i, 2, k, 2, b))
          call turn(even_re + odd_im, even_im - odd_re, twiddle(:, 3, k), &
                    z(i, 1, k, 3, b), z(i, 2, k, 3, b))
          z(i, 1, k, 0, b) = z(i, 1, k, 0, b) + sum1_re + sum2_re
          z(i, 2, k, 0, b) = z(i, 2, k, 0, b) + sum1_im + sum2_im
        end do
      end do
    end do
  end subroutine pass_5

  !> Any odd radix up to largest_radix. root(:, j) is the cosine and sine of 2 pi j / radix.
  !> Only the outputs -reach .. reach are sure to be set.
  pure subroutine pass_odd(radix, reach, m, blocks, root, twiddle, z)
    integer, intent(in) :: radix, reach, m, blocks
    real(wp), intent(in) :: root(2, 0:radix - 1), twiddle(2, radix - 1, m)
    real(wp), intent(inout) :: z(lanes, 2, m, 0:radix - 1, blocks)
    ! The sum of inputs j and -j, and then their difference.
    real(wp) :: pairs(lanes, parts, 0:(largest_radix - 1)/2), sums(lanes, parts, tile)
    integer :: b, k, i, j, q, first

    do b = 1, blocks
      do k = 1, m
        pairs(:, 1:2, 0) = z(:, :, k, 0, b)
        do j = 1, radix/2
          !$omp simd
          do i = 1, lanes
            pairs(i, 1, j) = z(i, 1, k, j, b) + z(i, 1, k, radix - j, b)
            pairs(i, 2, j) = z(i, 2, k, j, b) + z(i, 2, k, radix - j, b)
            pairs(i, 3, j) = z(i, 1, k, j, b) - z(i, 1, k, radix - j, b)
            pairs(i, 4, j) = z(i, 2, k, j, b) - z(i, 2, k, radix - j, b)
            z(i, 1, k, 0, b) = z(i, 1, k, 0, b) + pairs(i, 1, j)
            z(i, 2, k, 0, b) = z(i, 2, k, 0, b) + pairs(i, 2, j)
          end do
        end do
        do first = 1, min(reach, radix/2), tile
          call sum_over_roots(radix, first, root, pairs, sums)
          do q = first, min(first + tile - 1, radix/2)
            j = q - first + 1
            !$omp simd
            do i = 1, lanes
              call turn(sums(i, 1, j) - sums(i, 4, j), sums(i, 2, j) + sums(i, 3, j), &
                        twiddle(:, q, k), z(i, 1, k, q, b), z(i, 2, k, q, b))
              call turn(sums(i, 1, j) + sums(i, 4, j), sums(i, 2, j) - sums(i, 3, j), &
                        twiddle(:, radix - q, k), &
                        z(i, 1, k, radix - q, b), z(i, 2, k, radix - q, b))
            end do
          end do
        end do
      end do
    end do
  end subroutine pass_odd
end module jb_butterflies
