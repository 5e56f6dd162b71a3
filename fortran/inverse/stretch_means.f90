!> The means of dense readings, such as a fibre's, over stretches of neighbours.
module soilpress_stretch_means
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: mean_over_stretches, measure_roughness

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

   !> The square of a usual fourth difference of the means, over a usual third. Bending has next to no part in either.
   pure subroutine measure_roughness(stretches, surveys, means, fewest, roughness) bind(c)
      integer(c_int), intent(in) :: stretches, surveys
      real(dp), intent(in) :: means(stretches, surveys)  !< the last stretch may be short, and is left out
      integer(c_int), intent(in) :: fewest               !< differences, without which the roughness is 0
      real(dp), intent(out) :: roughness
      real(dp), allocatable :: differences(:, :), sizes(:)
      real(dp) :: usual(3:4)
      integer :: order

      roughness = 0
      if (stretches < 6) return  ! there is no fourth difference
      allocate (differences, source=means(:stretches - 1, :))
      do order = 1, 4
         differences = differences(2:, :) - differences(:size(differences, 1) - 1, :)
         if (order < 3) cycle
         sizes = pack(abs(differences), .not. ieee_is_nan(differences))
         sizes = pack(sizes, sizes > 0)
         if (size(sizes) < fewest) return
         usual(max(order, 3)) = sum(min(sizes, ninth_decile(sizes)))/size(sizes)
      end do
      roughness = (usual(4)/usual(3))**2
   end subroutine measure_roughness

   !> The value below which nine tenths lie, found by setting the largest aside one by one.
   pure real(dp) function ninth_decile(values)
      real(dp), intent(in) :: values(:)
      logical, allocatable :: is_left(:)
      real(dp) :: place, upper  ! counted from the largest
      integer :: i

      allocate (is_left(size(values)), source=.true.)
      place = (size(values) - 1)/10.0_dp
      upper = 0
      do i = 0, int(place)
         upper = maxval(values, mask=is_left)
         is_left(maxloc(values, 1, mask=is_left)) = .false.
      end do
      ninth_decile = upper + (place - int(place))*(maxval(values, mask=is_left) - upper)
   end function ninth_decile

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
end module soilpress_stretch_means
