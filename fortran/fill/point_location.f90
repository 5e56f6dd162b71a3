!> Which quadratic triangle holds each point.
module soilpress_point_location
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_quadratic_triangles, only: determinant, shapes, slopes
   implicit none (type, external)
   private
   public :: fill_locate

   real(dp), parameter :: nowhere = -1

contains

   pure subroutine fill_locate(m, points, n, xy, element, at, inside) bind(c)
      integer(c_int), intent(in) :: m, n
      real(dp), intent(in) :: points(2, m)  !< in order of y
      real(dp), intent(in) :: xy(2, 6, n)
      integer(c_int), intent(out) :: element(m)  !< counted from 0
      real(dp), intent(out) :: at(2, m)  !< in that element's coordinates
      real(dp), intent(out) :: inside(m)  !< the least barycentric coordinate, which is negative outside
      real(dp) :: low(2), high(2), margin(2), trial(2), depth
      integer :: e, p

      element = 0
      at = 0
      inside = nowhere
      do e = 1, n
         low = minval(xy(:, :, e), dim=2)
         high = maxval(xy(:, :, e), dim=2)
         margin = (high - low)/8  ! a curved side bulges past its nodes
         do p = first_above(points(2, :), low(2) - margin(2)), m
            if (points(2, p) > high(2) + margin(2)) exit
            if (inside(p) > 0 .or. points(1, p) < low(1) - margin(1) .or. points(1, p) > high(1) + margin(1)) cycle
            call invert(xy(:, :, e) - spread(xy(:, 1, e), 2, 6), points(:, p) - xy(:, 1, e), trial, depth)
            if (depth <= inside(p)) cycle
            element(p) = e - 1
            at(:, p) = trial
            inside(p) = depth
         end do
      end do
   end subroutine fill_locate

   pure integer function first_above(sorted, level) result(low)
      real(dp), intent(in) :: sorted(:), level
      integer :: high, middle

      low = 1
      high = size(sorted) + 1
      do while (low < high)
         middle = (low + high)/2
         if (sorted(middle) < level) then
            low = middle + 1
         else
            high = middle
         end if
      end do
   end function first_above

   !> By Newton's method, whose first step is exact if the sides are straight.
   pure subroutine invert(xy, point, at, inside)
      real(dp), intent(in) :: xy(2, 6), point(2)
      real(dp), intent(out) :: at(2), inside
      real(dp) :: map(2, 2), miss(2), step(2)
      integer :: iteration

      at = 1/3.0_dp
      inside = nowhere
      do iteration = 1, 20
         map = matmul(xy, slopes(at))
         if (determinant(map) <= 0) return
         miss = point - matmul(xy, shapes(at))
         step = [map(2, 2)*miss(1) - map(1, 2)*miss(2), map(1, 1)*miss(2) - map(2, 1)*miss(1)]/determinant(map)
         at = at + step
         if (maxval(abs(at)) > 3) return
         if (maxval(abs(step)) > 1e-8_dp) cycle
         inside = min(at(1), at(2), 1 - at(1) - at(2))
         return
      end do
   end subroutine invert
end module soilpress_point_location
