!> Every route through the kernel against a direct sum, or a closed form. It prints each error.
program direct_sums
  use jacobi_bessel, only: wp => jb_real, jb_grid, jb_settings, jb_directions, jb_paper, jb_ok, &
                           jb_transform, grid_positions
  implicit none (type, external)
  real(wp), parameter :: pi = acos(-1.0_wp), degree = pi/180
  type(jb_grid), parameter :: grids(5) = [jb_grid(9.0_wp, 20, 60, 6.0_wp), jb_grid(3.0_wp, 2, 1), &
                                          jb_grid(30.0_wp, 33, 43), &
                                          jb_grid(2.0_wp, 9, 211, 1.0_wp), &
                                          jb_grid(60.0_wp, 64, 125, 60.0_wp)]
  type(jb_directions) :: requests(5)
  integer :: g, r, steer, i

  requests(1) = jb_directions([(2.0_wp*i, i=-45, 45)], [30.0_wp], mesh=.true.)
  requests(2) = jb_directions([(3.0_wp*i, i=0, 30)], [(5.0_wp*i, i=0, 71)], mesh=.true.)
  requests(3) = jb_directions([0.0_wp, 1.0e-200_wp, -70.0_wp], [0.0_wp, 10.0_wp, 200.0_wp])
  requests(4) = jb_directions([(20*sin(1.0_wp*i), i=1, 4000)], [(7.7_wp*i, i=1, 4000)])
  requests(5) = jb_directions([(0.05_wp*i, i=-50, 50)], [0.0_wp], mesh=.true.)
  do g = 1, size(grids)
    do r = 1, size(requests)
      do steer = 0, 10, 10
        call against_direct_sum(grids(g), requests(r), real(steer, wp))
      end do
      call against_closed_form(grids(g), requests(r))
    end do
  end do

contains

  subroutine against_direct_sum(grid, directions, steer_deg)
    type(jb_grid), intent(in) :: grid
    type(jb_directions), intent(in) :: directions
    real(wp), intent(in) :: steer_deg
    real(wp), dimension(grid%arcs, 0:grid%rings) :: x, y, weight
    real(wp) :: radius(0:grid%rings), worst
    complex(wp), dimension(grid%arcs, 0:grid%rings) :: field, wave
    complex(wp), allocatable :: f(:), sines(:)
    integer :: status, j, k

    call grid_positions(grid, x, y, status)
    field = cmplx(1 + sin(17*x*y), cos(5*x + y), wp)
    radius = hypot(x(1, :), y(1, :))/grid%radius
    weight = 0
    do j = 1, grid%rings - 1
      weight(:, j) = radius(j)*(radius(j) - radius(j + 1))*2*pi/grid%arcs
    end do
    call find_sines(directions, sines)
    allocate (f(size(sines)))
    call jb_transform(grid, jb_settings(1.0_wp, [steer_deg, 30.0_wp], jb_paper), field, &
                      directions, f, status)
    worst = 0
    do k = 1, size(f), size(f)/40 + 1
      wave = exp(cmplx(0, 2*pi*(sines(k)%re*x + sines(k)%im*y), wp))
      worst = max(worst, abs(f(k) - sum(weight*field*wave)))
    end do
    call report(status, worst/maxval(abs(f)))
  end subroutine against_direct_sum

  !> A uniform field gives 2 pi J_1(x) / x.
  subroutine against_closed_form(grid, directions)
    type(jb_grid), intent(in) :: grid
    type(jb_directions), intent(in) :: directions
    complex(wp) :: field(grid%arcs, 0:grid%rings)
    complex(wp), allocatable :: f(:), sines(:)
    real(wp), allocatable :: x(:)
    integer :: status

    field = 1
    call find_sines(directions, sines)
    allocate (f(size(sines)), x(size(sines)))
    call jb_transform(grid, jb_settings(1.0_wp), field, directions, f, status)
    x(:) = max(2*pi*grid%radius*abs(sines), 1.0e-20_wp)
    call report(status, maxval(abs(f - 2*pi*bessel_j1(x)/x))/pi)
  end subroutine against_closed_form

  !> u + i v.
  subroutine find_sines(directions, sines)
    type(jb_directions), intent(in) :: directions
    complex(wp), allocatable, intent(out) :: sines(:)
    integer :: t

    associate (sine => sin(degree*directions%theta_deg), &
               heading => exp(cmplx(0, degree*directions%phi_deg, wp)))
      if (directions%mesh) then
        sines = [(sine(t)*heading, t=1, size(sine))]
      else
        sines = sine*heading
      end if
    end associate
  end subroutine find_sines

  subroutine report(status, error)
    integer, intent(in) :: status
    real(wp), intent(in) :: error

    print "(es10.3)", merge(error, 1.0_wp, status == jb_ok)
  end subroutine report
end program direct_sums
