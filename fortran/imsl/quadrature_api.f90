!> DBLIN for functions that the caller supplies as C function pointers.
module soilpress_quadrature_api
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_double, c_null_funptr, c_f_procpointer
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome
   use soilpress_double_integral, only: integrand_2d, dblin
   implicit none (type, external)
   private
   public :: dblin_callback

   !> What a callback is asked for.
   integer(c_int), parameter :: wants_integrand = 0, wants_lower = 1, wants_upper = 2

   !> Python's `imsl._Request` has the same fields.
   type, bind(c) :: request
      integer(c_int) :: wanted
      real(c_double) :: outer, inner
   end type request

   abstract interface
      !> NaN abandons the integral.
      real(dp) function callback(question) bind(c)
         import :: dp, request
         implicit none (type, external)
         type(request), intent(in) :: question
      end function callback
   end interface

   type, extends(integrand_2d) :: foreign_integrand
      procedure(callback), pointer, nopass :: ask => null()
      real(dp) :: t
   contains
      procedure :: fix_outer, sample
   end type foreign_integrand

contains

   subroutine dblin_callback(address, a, b, tolerance, value, error, status) bind(c)
      integer(c_int64_t), intent(in) :: address
      real(dp), intent(in) :: a, b, tolerance
      real(dp), intent(out) :: value, error
      integer(c_int), intent(out) :: status
      procedure(callback), pointer :: ask
      type(foreign_integrand) :: f
      type(outcome) :: total

      call c_f_procpointer(transfer(address, c_null_funptr), ask)
      f%ask => ask
      total = dblin(f, a, b, tolerance)
      value = total%value
      error = total%error
      status = total%status
   end subroutine dblin_callback

   subroutine fix_outer(self, t, lower, upper)
      class(foreign_integrand), intent(inout) :: self
      real(dp), intent(in) :: t
      real(dp), intent(out) :: lower, upper

      self%t = t
      lower = self%ask(request(wants_lower, t, t))
      upper = self%ask(request(wants_upper, t, t))
   end subroutine fix_outer

   subroutine sample(self, n, x, f)
      class(foreign_integrand), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)
      integer :: i

      do i = 1, n
         f(i) = self%ask(request(wants_integrand, self%t, x(i)))
      end do
   end subroutine sample
end module soilpress_quadrature_api
