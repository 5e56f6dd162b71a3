!> DBLIN as Python calls it, with a callback for the integrand and one for its limits.
module soilpress_quadrature_api
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_loc
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome
   use soilpress_double_integral, only: integrand_2d, integrate_twice
   use soilpress_python_calls, only: ask
   implicit none (type, external)
   private
   public :: dblin_run

   type, extends(integrand_2d) :: python_integrand
      integer(c_int64_t) :: f       !< it is given the point (outer, inner)
      integer(c_int64_t) :: limits  !< it is given the outer variable twice, and leaves the inner limits in its place
      real(dp) :: t
   contains
      procedure :: fix_outer, sample
   end type python_integrand

contains

   recursive subroutine dblin_run(f, a, b, limits, tolerance, value, error, ier) bind(c)
      integer(c_int64_t), intent(in) :: f, limits
      real(dp), intent(in) :: a, b, tolerance
      real(dp), intent(out) :: value, error
      integer(c_int), intent(out) :: ier
      type(python_integrand) :: integrand
      type(outcome) :: total

      integrand%f = f
      integrand%limits = limits
      total = integrate_twice(integrand, a, b, tolerance)
      value = total%value
      error = total%error
      ier = total%status
   end subroutine dblin_run

   recursive subroutine fix_outer(self, t, lower, upper)
      class(python_integrand), intent(inout) :: self
      real(dp), intent(in) :: t
      real(dp), intent(out) :: lower, upper
      real(dp), target :: pair(2)
      real(dp) :: answer

      self%t = t
      pair = t
      answer = ask(self%limits, c_loc(pair))
      lower = pair(1) + answer  ! which is 0, or NaN to abandon the integral
      upper = pair(2) + answer
   end subroutine fix_outer

   recursive subroutine sample(self, n, x, f)
      class(python_integrand), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)
      real(dp), target :: point(2)
      integer :: i

      do i = 1, n
         point = [self%t, x(i)]
         f(i) = ask(self%f, c_loc(point))
      end do
   end subroutine sample
end module soilpress_quadrature_api
