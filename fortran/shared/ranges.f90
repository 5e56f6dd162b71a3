!> The scan behind the check of every array argument. In NumPy it would cost more than a small solve.
module soilpress_ranges
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: first_out_of_range

contains

   !> The position of the first value that is not within `largest` of zero, or 0 if they all are.
   pure subroutine first_out_of_range(n, values, largest, gaps, position) bind(c)
      integer(c_int64_t), intent(in) :: n
      real(dp), intent(in) :: values(n), largest
      integer(c_int), intent(in) :: gaps  !< 1 if NaN passes, and otherwise 0
      integer(c_int64_t), intent(out) :: position

      do position = 1, n
         if (abs(values(position)) <= largest) cycle
         if (abs(values(position)) > largest .or. gaps == 0) return
      end do
      position = 0
   end subroutine first_out_of_range
end module soilpress_ranges
