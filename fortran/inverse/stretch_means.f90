!> The means of dense readings, such as a fibre's, over stretches of neighbours.
module stretch_means
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: mean_over_stretches

contains

   !> A stretch with under half of its readings is a gap.
   !> Other gaps are bridged, or the mean would belong to another depth.
   pure subroutine mean_over_stretches(n, z, surveys, values, stretches, before, means) bind(c)
      integer(c_int), intent(in) :: n, surveys, stretches
      real(dp), intent(in) :: z(n)                         !< in order
      real(dp), intent(in) :: values(n, surveys)           !< NaN at the gaps
      integer(c_int), intent(in) :: before(stretches + 1)  !< the readings that come before each stretch
      real(dp), intent(out) :: means(stretches, surveys)
      real(dp), allocatable :: column(:)
      integer :: survey, s, length

      do survey = 1, surveys
         column = bridged(z, values(:, survey))
         do s = 1, stretches
            length = before(s + 1) - before(s)
            means(s, survey) = sum(column(before(s) + 1:before(s + 1)))/length
            if (2*count(ieee_is_nan(values(before(s) + 1:before(s + 1), survey))) > length) then
               means(s, survey) = ieee_value(1.0_dp, ieee_quiet_nan)
            end if
         end do
      end do
   end subroutine mean_over_stretches

   !> The readings, with a straight line across each gap, and a level one past the first and the last.
   pure function bridged(z, values) result(filled)
      real(dp), intent(in) :: z(:), values(:)
      real(dp), allocatable :: filled(:)
      real(dp) :: slope
      integer :: i, last

      filled = values
      last = 0
      do i = 1, size(z)
         if (ieee_is_nan(values(i))) cycle
         if (last == 0) then
            filled(:i - 1) = values(i)
         else if (last < i - 1) then
            slope = 0
            if (z(i) > z(last)) slope = (values(i) - values(last))/(z(i) - z(last))
            filled(last + 1:i - 1) = values(last) + slope*(z(last + 1:i - 1) - z(last))
         end if
         last = i
      end do
      if (last > 0) filled(last + 1:) = values(last)
   end function bridged
end module stretch_means
