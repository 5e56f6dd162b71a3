!> IMSL's DBLIN, for plain functions. Names in capitals are its arguments, as the thesis's listing calls it.
module soilpress_dblin
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome, exhausted, ill_behaved
   use soilpress_diagnostics, only: diagnostics, success, failed_integral, fail, require_between, require_positive
   use soilpress_double_integral, only: integrand_2d, integrate_twice
   implicit none (type, external)
   private
   public :: dblin

   type, extends(diagnostics), public :: dblin_result
      real(dp) :: value = 0  !< DBLIN; 0 if the integral fails
      real(dp) :: error = 0  !< ERROR, an estimate of the absolute error
      !> IER: 0; 65 if an end singularity was handled; 66 if a part was accepted only because its error looked small;
      !> or 131 or 132 for a failure, which alone sets the status.
      integer :: ier = 0
   end type dblin_result

   abstract interface
      real(dp) function surface(x, y)
         import :: dp
         implicit none (type, external)
         real(dp), intent(in) :: x, y
      end function surface

      real(dp) function curve(x)
         import :: dp
         implicit none (type, external)
         real(dp), intent(in) :: x
      end function curve
   end interface

   type, extends(integrand_2d) :: plain_integrand
      procedure(surface), pointer, nopass :: f => null()
      procedure(curve), pointer, nopass :: lower => null(), upper => null()
      real(dp) :: x = 0
   contains
      procedure :: fix_outer, sample
   end type plain_integrand

contains

   !> Integrate f(x, y) for x from a to b, and y from lower(x) to upper(x). The limits themselves are sampled.
   recursive subroutine dblin(f, a, b, lower, upper, aerr, result)
      procedure(surface) :: f           !< FSXPR and its kin
      real(dp), intent(in) :: a, b      !< T1 and T2
      procedure(curve) :: lower, upper  !< AX and BX, and their kin
      real(dp), intent(in) :: aerr      !< AERR, the absolute tolerance
      type(dblin_result), intent(out) :: result
      type(plain_integrand) :: integrand
      type(outcome) :: total

      allocate (result%warnings(0))
      call require_between(result, "a", a)
      call require_between(result, "b", b)
      call require_positive(result, "aerr", aerr)
      if (result%status /= success) return

      integrand%f => f
      integrand%lower => lower
      integrand%upper => upper
      total = integrate_twice(integrand, a, b, aerr)
      result%value = total%value
      result%error = total%error
      result%ier = total%status
      if (result%ier == exhausted) then
         call fail(result, failed_integral, "the integral failed (ier 131: it ran out of samples)")
      else if (result%ier == ill_behaved) then
         call fail(result, failed_integral, "the integral failed (ier 132: the integrand is ill-behaved or not finite)")
      end if
   end subroutine dblin

   recursive subroutine fix_outer(self, t, lower, upper)
      class(plain_integrand), intent(inout) :: self
      real(dp), intent(in) :: t
      real(dp), intent(out) :: lower, upper

      self%x = t
      lower = self%lower(t)
      upper = self%upper(t)
   end subroutine fix_outer

   recursive subroutine sample(self, n, x, f)
      class(plain_integrand), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)
      integer :: i

      do i = 1, n
         f(i) = self%f(self%x, x(i))
      end do
   end subroutine sample
end module soilpress_dblin
