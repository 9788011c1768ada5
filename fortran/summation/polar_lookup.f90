!> Interpolation in a band of the polar table.
module jb_polar_lookup
  use jb_constants, only: wp, lanes
  use jb_kaiser_bessel, only: window, window_weights, window_batch, most_taps
  use jb_run_settings, only: jb_settings, heed_cancel
  use jb_status, only: jb_ok
  use jb_threads, only: team_size
  implicit none (type, external)
  private
  public :: look_up

  !> The directions that a thread takes at a time.
  integer, parameter :: piece = 1024

contains

  !> table(2 column - 1 : 2 column, cone, field) holds re and im, with taps - 1 spare cones and
  !> taps spare columns. Sets f where int(row) lies in the band, which starts at `first_row`.
  subroutine look_up(kernel, table, first_row, row, turns, settings, f, status)
    type(window), intent(in) :: kernel
    real(wp), contiguous, intent(in) :: table(:, :, :), row(:), turns(:)
    integer, intent(in) :: first_row
    type(jb_settings), intent(in) :: settings
    complex(wp), contiguous, intent(inout) :: f(:, :)
    integer, intent(out) :: status
    integer :: inside(piece + 1), team, done, found, last_row, i

    last_row = first_row + size(table, 2) - kernel%taps
    status = jb_ok
    team = team_size(settings%threads, size(row)/piece + 1, &
                     12.0_wp*kernel%taps**2*size(row)*size(f, 2))
    !$omp parallel do num_threads(team) default(shared) private(inside, found, i) &
    !$omp schedule(dynamic) reduction(max:status)
    do done = 0, size(row) - 1, piece
      call heed_cancel(settings, status)
      if (status > jb_ok) cycle
      found = 0
      do i = done + 1, min(done + piece, size(row))
        inside(found + 1) = i
        if (row(i) >= first_row .and. row(i) < last_row + 1) found = found + 1
      end do
      do i = 1, found, window_batch
        call look_up_batch(kernel, table, first_row, row, turns, &
                           inside(i:min(i + window_batch - 1, found)), f)
      end do
    end do
    !$omp end parallel do
  end subroutine look_up

  pure subroutine look_up_batch(kernel, table, first_row, row, turns, chosen, f)
    type(window), intent(in) :: kernel
    real(wp), contiguous, intent(in) :: table(:, :, :), row(:), turns(:)
    integer, intent(in) :: first_row
    integer, contiguous, intent(in) :: chosen(:)
    complex(wp), contiguous, intent(inout) :: f(:, :)
    real(wp), dimension(window_batch) :: x, phi
    real(wp), dimension(window_batch, most_taps) :: x_weights, phi_weights
    integer, dimension(window_batch) :: cone, column
    real(wp) :: period, strip(lanes), re, im
    integer :: point, k, first, tap, i

    period = size(table, 1)/2 - kernel%taps
    x = 0
    phi = 0
    x(:size(chosen)) = row(chosen)
    phi(:size(chosen)) = max(-0.5_wp, min(turns(chosen), 0.5_wp))*period
    cone = int(x)
    column = int(phi + period/2)
    call window_weights(kernel, x - cone, x_weights)
    call window_weights(kernel, phi - (column - period/2), phi_weights)
    cone = cone - first_row
    do k = 1, size(f, 2)
      do point = 1, size(chosen)
        re = 0
        im = 0
        do first = 0, kernel%taps - 1, lanes/2
          strip = 0
          do tap = 1, kernel%taps
            !$omp simd
            do i = 1, lanes
              strip(i) = strip(i) + x_weights(point, tap) &
                         *table(2*(column(point) + first) + i, cone(point) + tap, k)
            end do
          end do
          do i = 1, lanes/2
            re = re + phi_weights(point, first + i)*strip(2*i - 1)
            im = im + phi_weights(point, first + i)*strip(2*i)
          end do
        end do
        f(chosen(point), k) = cmplx(re, im, wp)
      end do
    end do
  end subroutine look_up_batch
end module jb_polar_lookup
