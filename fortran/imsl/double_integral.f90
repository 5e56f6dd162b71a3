!> A double integral as two nested cautious Romberg quadratures: the job of IMSL's DBLIN.
module soilpress_double_integral
   use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_positive_inf
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: integrand, outcome, integrate, failed
   implicit none (type, external)
   private
   public :: integrate_twice

   !> Bounds the time that a hopeless integral can take.
   integer, parameter, public :: max_samples = 20000000

   !> A function of two variables, sampled along the inner one after `fix_outer` has set the other.
   type, abstract, extends(integrand), public :: integrand_2d
   contains
      procedure(outer_setter), deferred :: fix_outer
   end type integrand_2d

   abstract interface
      subroutine outer_setter(self, t, lower, upper)
         import :: integrand_2d, dp
         implicit none (type, external)
         class(integrand_2d), intent(inout) :: self
         real(dp), intent(in) :: t
         real(dp), intent(out) :: lower, upper  !< the inner limits at `t`
      end subroutine outer_setter
   end interface

   !> The inner integral as a function of the outer variable.
   type, extends(integrand) :: inner_integral
      class(integrand_2d), pointer :: f => null()
      real(dp) :: tolerance
      type(outcome) :: worst  !< the largest error and status so far
   contains
      procedure :: sample => sample_inner_integrals
   end type inner_integral

contains

   !> The integral of `f` for the outer variable from `a` to `b`; 0 if any quadrature in it fails.
   recursive function integrate_twice(f, a, b, tolerance) result(total)
      class(integrand_2d), intent(inout), target :: f
      real(dp), intent(in) :: a, b, tolerance
      type(outcome) :: total
      type(inner_integral) :: inner

      f%samples_left = max_samples
      if (abs(b - a) <= 0) return
      inner%f => f
      inner%on_cyber = f%on_cyber
      inner%tolerance = abs(tolerance/(b - a))
      total = integrate(inner, a, b, tolerance)
      total%error = total%error + abs(b - a)*inner%worst%error
      total%status = merge(inner%worst%status, max(total%status, inner%worst%status), failed(inner%worst))
   end function integrate_twice

   recursive subroutine sample_inner_integrals(self, n, x, f)
      class(inner_integral), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)
      type(outcome) :: inner
      real(dp) :: lower, upper
      integer :: i

      do i = 1, n
         if (failed(self%worst)) exit
         call self%f%fix_outer(x(i), lower, upper)
         inner = integrate(self%f, lower, upper, self%tolerance)
         f(i) = inner%value
         self%worst%error = max(self%worst%error, inner%error)
         self%worst%status = max(self%worst%status, inner%status)
      end do
      if (failed(self%worst)) f = ieee_value(f, ieee_positive_inf)
   end subroutine sample_inner_integrals
end module soilpress_double_integral
