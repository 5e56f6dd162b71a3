!> The listing's 24 integrand functions as one: a quantity of Melan's field under a component of a traction
!> (Al-Hunaidi 1984, eqs. 2.9 to 2.14).
!>
!>                                 normal traction          tangential traction
!>    quantity   along             vertical   horizontal    vertical   horizontal
!>    strain_xx  AX to BX          FSXPR      FSXQR         FSXPT      FSXQT
!>    strain_yy  AY to BY          FSYPR      FSYQR         FSYPT      FSYQT
!>    stress_xx  YL1 to YL2        FVSPR      FVSQR         FVSPT      FVSQT
!>    stress_yy  XL1 to XL2        FHSPR      FHSQR         FHSPT      FHSQT
!>    stress_xy  XL1 to XL2        FSSPVR     FSSQVR        FSSPVT     FSSQVT
!>    stress_xy  YL1 to YL2        FSSPHR     FSSQHR        FSSPHT     FSSQHT
!>
!> The listing subtracts the second column's integrals. Here that sign is the load's.
module soilpress_term_integrands
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, locate, pi, flafdn_program
   use soilpress_double_integral, only: integrand_2d
   use soilpress_influence_terms, only: term, normal
   use soilpress_melan, only: line_load, line_load_in, place, field
   implicit none (type, external)
   private
   public :: integrand_of, vanishes

   type, extends(integrand_2d), public :: term_integrand
      type(contour) :: contour
      type(line_load) :: load
      integer :: axis, traction, side
      real(dp) :: from, to  !< the limits of the path
      real(dp) :: position  !< X or Y, in COMMON
   contains
      procedure :: fix_outer, sample, stretched
   end type term_integrand

contains

   !> The function of the table above that a DBLIN call names.
   pure type(term_integrand) function integrand_of(item, c, poisson, corrected) result(f)
      type(term), intent(in) :: item
      type(contour), intent(in) :: c
      real(dp), intent(in) :: poisson  !< V
      logical, intent(in) :: corrected

      f%contour = c
      f%load = line_load_in(poisson, item%load_direction, item%quantity, corrected)
      f%axis = item%path_axis
      f%traction = item%traction
      f%side = item%side
      f%from = item%path_from
      f%to = item%path_to
      f%position = item%path_position
   end function integrand_of

   !> In FLAFDN, AN is 0: the normal traction has no horizontal component, and the tangential one no vertical.
   pure logical function vanishes(item, c)
      type(term), intent(in) :: item
      type(contour), intent(in) :: c

      vanishes = c%program == flafdn_program .and. item%load_direction /= item%traction
   end function vanishes

   !> Place the load at DF and Z. A normal traction pushes inward, a tangential one clockwise (eqs. 2.13 and 2.14).
   subroutine fix_outer(self, t, lower, upper)
      class(term_integrand), intent(inout) :: self
      real(dp), intent(in) :: t              !< T
      real(dp), intent(out) :: lower, upper  !< what AX and BX, or their kin, return
      real(dp) :: point(2), cosine, sine, components(2)

      call locate(self%contour, t, self%side, point, cosine, sine)
      components = merge([cosine, -sine], [sine, cosine], self%traction == normal)
      call place(self%load, point(1), point(2), strength=components(self%load%direction)/pi)
      lower = self%from
      upper = self%to
   end subroutine fix_outer

   !> The function's values, at several of its second argument.
   subroutine sample(self, n, x, f)
      class(term_integrand), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)

      call field(self%load, self%axis, self%position, n, x, f)
   end subroutine sample

   !> Not in the listing: the integrand with the path mapped to 0 <= u <= 1 by position = nearest + distance sinh(w).
   !> That flattens the peak beside the load, which is too narrow for QUADPACK to find unaided.
   real(dp) function stretched(self, t, u)
      class(term_integrand), intent(inout) :: self
      real(dp), intent(in) :: t, u
      real(dp) :: lower, upper, point(2), nearest, distance, first, extent, w, f(1)

      call self%fix_outer(t, lower, upper)
      point = [self%load%depth, self%load%offset]
      nearest = max(min(lower, upper), min(point(self%axis), max(lower, upper)))
      distance = hypot(point(self%axis) - nearest, point(3 - self%axis) - self%position) + spacing(nearest)
      first = asinh((lower - nearest)/distance)
      extent = asinh((upper - nearest)/distance) - first
      w = first + u*extent
      call self%sample(1, [nearest + distance*sinh(w)], f)
      stretched = f(1)*distance*cosh(w)*extent
   end function stretched
end module soilpress_term_integrands
