!> Macaulay's bracket, from which every beam function here is built.
module soilpress_macaulay
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: bracket

contains

   !> x**power/power! for x >= 0, and 0 before it or for a negative power. Each power is the integral of the last.
   elemental real(dp) function bracket(x, power)
      real(dp), intent(in) :: x
      integer, intent(in) :: power
      integer :: k

      bracket = merge(1, 0, x >= 0 .and. power >= 0)
      do k = 1, power
         bracket = bracket*x/k
      end do
   end function bracket
end module soilpress_macaulay
