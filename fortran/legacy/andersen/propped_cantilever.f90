!> Andersen and Mukhopadhyay's propped cantilever (1950).
module soilpress_propped_cantilever
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_macaulay, only: bracket
   implicit none (type, external)
   private
   public :: beam_propped_cantilever

contains

   !> A derivative of EI y for a beam pinned at x = 0 and fixed at x = span, with EI y'''' = p (Table I).
   !> Column k is for the pressure ((x - start)/(span - start))**(k - 1) beyond `start`.
   pure subroutine beam_propped_cantilever(n, x, span, start, terms, derivative, by_pressure, by_moment) bind(c)
      integer(c_int), intent(in) :: n, terms, derivative
      real(dp), intent(in) :: x(n), span, start
      real(dp), intent(out) :: by_pressure(n, terms)
      real(dp), intent(out) :: by_moment(n)  !< for a unit EI y'' at the pin
      integer :: k

      do k = 0, terms - 1
         by_pressure(:, k + 1) = propped(start, k + 4)/bracket(span - start, k)
      end do
      by_moment = propped(0.0_dp, 2)

   contains

      !> One bracket, with the pin's rotation and reaction that bring the fixed end back to rest.
      pure function propped(from, power)
         real(dp), intent(in) :: from
         integer, intent(in) :: power
         real(dp) :: propped(n), sag, tilt

         sag = bracket(span - from, power)/span
         tilt = bracket(span - from, power - 1)
         propped = bracket(x - from, power - derivative) + (tilt - 3*sag)/2*bracket(x, 1 - derivative) &
                   + 3*(sag - tilt)/span**2*bracket(x, 3 - derivative)
      end function propped
   end subroutine beam_propped_cantilever
end module soilpress_propped_cantilever
