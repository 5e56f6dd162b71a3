!> Sections that follow a curve of moment and curvature, and the lines that stand for them in a fit.
!> These are equations 15 to 17 of docs/inverse-method.md.
module soilpress_moment_curvature
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: section_lines, step_moments, along

   integer, parameter :: samples = 7             !< of a curve, to either side of the mean moment
   real(dp), parameter :: farthest = 2.5_dp      !< of those, in deviations of the moment

contains

   !> The line that stands for the curve at each depth: its curvature is `flexibility*moment + offset`.
   pure subroutine section_lines(n, z, moment, spread, reached, k, top, first, points, curve, flexibility, offset)
      integer(c_int), intent(in) :: n, k, points
      real(dp), intent(in) :: z(n)
      real(dp), intent(in) :: moment(n), spread(n)  !< the mean and the standard deviation
      real(dp), intent(in) :: reached(n, 2)         !< the size of the largest negative and positive curvature so far
      real(dp), intent(in) :: top(k)                !< the depth at which each section begins
      integer(c_int), intent(in) :: first(k + 1)    !< the points that come before each section's
      real(dp), intent(in) :: curve(points, 2)      !< curvatures and moments, in order
      real(dp), intent(out) :: flexibility(n), offset(n)
      real(dp), allocatable :: own(:, :)
      integer :: i, s

      do i = 1, n
         s = count(top <= z(i))
         own = remembered(curve(first(s) + 1:first(s + 1), :), reached(i, :))
         call best_line(own, moment(i), spread(i), flexibility(i), offset(i))
      end do
   end subroutine section_lines

   !> From the lines on which a fit was made, find how far its moments are off the curves, and where to go next.
   pure subroutine step_moments(n, z, moment, spread, reached, k, top, first, points, curve, fitted, fitted_spread, &
                                next, miss) bind(c)
      integer(c_int), intent(in) :: n, k, points
      real(dp), intent(in) :: z(n), moment(n), spread(n), reached(n, 2), top(k)  !< as in `section_lines`
      integer(c_int), intent(in) :: first(k + 1)
      real(dp), intent(in) :: curve(points, 2)
      real(dp), intent(in) :: fitted(n), fitted_spread(n)  !< the fit's moment, and its standard deviation
      real(dp), intent(out) :: next(n), miss(n)            !< both are moments
      real(dp) :: flexibility, offset, kappa, reach, new_flexibility, new_offset
      real(dp), allocatable :: own(:, :)
      integer :: i, s

      do i = 1, n
         s = count(top <= z(i))
         own = remembered(curve(first(s) + 1:first(s + 1), :), reached(i, :))
         call best_line(own, moment(i), spread(i), flexibility, offset)
         call best_line(own, fitted(i), fitted_spread(i), new_flexibility, new_offset)
         kappa = flexibility*fitted(i) + offset
         miss(i) = abs(new_flexibility*fitted(i) + new_offset - kappa)/max(flexibility, new_flexibility)
         ! From a stiff stretch the moment overshoots, so it goes no further than the curvature would take it.
         reach = abs(along(kappa, own(:, 1), own(:, 2)) - moment(i)) + fitted_spread(i)
         next(i) = min(max(fitted(i), moment(i) - reach), moment(i) + reach)
      end do
   end subroutine step_moments

   !> Equation 17: the curve of a section that has been bent before. It is a secant up to the curvature reached.
   pure function remembered(curve, reached) result(own)
      real(dp), intent(in) :: curve(:, :), reached(2)
      real(dp), allocatable :: own(:, :), kappa(:)
      integer :: j

      if (size(curve, 1) == 2 .or. all(reached <= 0)) then
         own = curve
         return
      end if
      ! The outermost points carry the last slopes on past what was reached.
      kappa = [2*min(curve(1, 1), -reached(1)), pack(curve(:, 1), curve(:, 1) < -reached(1)), &
               pack([-reached(1), 0.0_dp, reached(2)], [reached(1) > 0, .true., reached(2) > 0]), &
               pack(curve(:, 1), curve(:, 1) > reached(2)), 2*max(curve(size(curve, 1), 1), reached(2))]
      allocate (own(size(kappa), 2))
      own(:, 1) = kappa
      do j = 1, size(kappa)
         own(j, 2) = along(kappa(j), curve(:, 1), curve(:, 2))
      end do
   end function remembered

   !> Equation 16: the line that best fits a curve, over the moments that are likely.
   !> The bare tangent would jump at each corner of the curve, and on a flat stretch would seem to fix the moment.
   pure subroutine best_line(curve, moment, spread, flexibility, offset)
      real(dp), intent(in) :: curve(:, :), moment, spread
      real(dp), intent(out) :: flexibility, offset
      integer :: j
      real(dp), parameter :: deviate(*) = [(j*farthest/samples, j=-samples, samples)]
      real(dp), parameter :: weight(*) = exp(-deviate**2/2)
      real(dp) :: kappa(size(deviate)), width

      if (size(curve, 1) == 2) then  ! a plain EI
         flexibility = curve(2, 1)/curve(2, 2)
         offset = 0
         return
      end if
      width = spread + 1e-6_dp*max(abs(moment), minval(curve(:, 2), mask=curve(:, 2) > 0))
      do j = 1, size(deviate)
         kappa(j) = along(moment + deviate(j)*width, curve(:, 2), curve(:, 1))
      end do
      flexibility = sum(weight*deviate*kappa)/(sum(weight*deviate**2)*width)
      offset = sum(weight*kappa)/sum(weight) - flexibility*moment
      ! Mere rounding would bend a wall at rest, and so contradict a survey that reads exactly zero.
      if (abs(offset) < 16*epsilon(offset)*maxval(abs(curve(:, 1)))) offset = 0
   end subroutine best_line

   !> The value of a broken line, which goes on straight past its ends.
   pure real(dp) function along(x, xs, ys)
      real(dp), intent(in) :: x, xs(:), ys(:)
      integer :: low, high, middle

      low = 1
      high = size(xs)
      do while (high - low > 1)
         middle = (low + high)/2
         if (xs(middle) <= x) then
            low = middle
         else
            high = middle
         end if
      end do
      along = ys(low) + (ys(high) - ys(low))/(xs(high) - xs(low))*(x - xs(low))
   end function along
end module soilpress_moment_curvature
