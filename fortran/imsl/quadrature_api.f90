!> DBLIN as Python calls it, with a callback for the integrand and one for each limit.
module soilpress_quadrature_api
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_loc
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome
   use soilpress_double_integral, only: integrand_2d, integrate_twice
   use soilpress_python_calls, only: ask
   implicit none (type, external)
   private
   public :: dblin_run

   !> Each callback is given the point (outer, inner).
   type, extends(integrand_2d) :: python_integrand
      integer(c_int64_t) :: f, lower, upper
      real(dp) :: t
   contains
      procedure :: fix_outer, sample
   end type python_integrand

contains

   recursive subroutine dblin_run(f, a, b, lower, upper, tolerance, value, error, ier) bind(c)
      integer(c_int64_t), intent(in) :: f, lower, upper
      real(dp), intent(in) :: a, b, tolerance
      real(dp), intent(out) :: value, error
      integer(c_int), intent(out) :: ier
      type(python_integrand) :: integrand
      type(outcome) :: total

      integrand%f = f
      integrand%lower = lower
      integrand%upper = upper
      total = integrate_twice(integrand, a, b, tolerance)
      value = total%value
      error = total%error
      ier = total%status
   end subroutine dblin_run

   recursive subroutine fix_outer(self, t, lower, upper)
      class(python_integrand), intent(inout) :: self
      real(dp), intent(in) :: t
      real(dp), intent(out) :: lower, upper
      real(dp), target :: point(2)

      self%t = t
      point = t
      lower = ask(self%lower, c_loc(point))
      upper = ask(self%upper, c_loc(point))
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
