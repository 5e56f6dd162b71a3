!> Khafagy's strip on two supports (1979).
module soilpress_strip
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_macaulay, only: bracket
   implicit none (type, external)
   private
   public :: beam_strip_moments, beam_centroids

contains

   !> The sagging moment at each gauge under a unit load at each position, on two simple supports.
   pure subroutine beam_strip_moments(m, gauges, n, loads, supports, moments) bind(c)
      integer(c_int), intent(in) :: m, n
      real(dp), intent(in) :: gauges(m), loads(n), supports(2)
      real(dp), intent(out) :: moments(m, n)
      real(dp) :: far
      integer :: j

      do j = 1, n
         far = (loads(j) - supports(1))/(supports(2) - supports(1))
         moments(:, j) = (1 - far)*bracket(gauges - supports(1), 1) + far*bracket(gauges - supports(2), 1) &
                         - bracket(gauges - loads(j), 1)
      end do
   end subroutine beam_strip_moments

   !> The centroid of each segment's pressure, taken as linear with the slope that its neighbours suggest.
   !> The gentler of the two slopes is used, so that a jump in pressure is not taken for a slope.
   pure subroutine beam_centroids(n, loads, edges, centroids) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: loads(n), edges(0:n)
      real(dp), intent(out) :: centroids(n)
      real(dp) :: width(n), pressure(n), slopes(n - 1), before, after, rise
      integer :: i

      width = edges(1:) - edges(:n - 1)
      centroids = edges(:n - 1) + width/2
      pressure = loads/width
      slopes = (pressure(2:) - pressure(:n - 1))/(centroids(2:) - centroids(:n - 1))
      do i = 1, merge(n, 0, n > 1)
         before = slopes(max(i - 1, 1))
         after = slopes(min(i, n - 1))
         if (before*after <= 0 .or. abs(pressure(i)) <= 0) cycle
         rise = sign(min(abs(before), abs(after)), before)*width(i)/pressure(i)
         centroids(i) = centroids(i) + max(-2.0_dp, min(rise, 2.0_dp))*width(i)/12  ! at most a triangle's
      end do
   end subroutine beam_centroids
end module soilpress_strip
