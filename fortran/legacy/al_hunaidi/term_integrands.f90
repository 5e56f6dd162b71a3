!> The listing's 24 integrand functions as one: a quantity of Melan's field under a component of a traction.
module soilpress_term_integrands
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, locate, pi, flafdn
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
      real(dp) :: from, to, position
   contains
      procedure :: fix_outer, sample, stretched
   end type term_integrand

contains

   pure type(term_integrand) function integrand_of(item, c, poisson, corrected) result(f)
      type(term), intent(in) :: item
      type(contour), intent(in) :: c
      real(dp), intent(in) :: poisson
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

   !> A flat plate's normal traction has no horizontal component, and its tangential one no vertical.
   pure logical function vanishes(item, c)
      type(term), intent(in) :: item
      type(contour), intent(in) :: c

      vanishes = c%program == flafdn .and. item%load_direction /= item%traction
   end function vanishes

   !> Place the load at arc length `t`. A normal traction pushes inward, a tangential one clockwise.
   subroutine fix_outer(self, t, lower, upper)
      class(term_integrand), intent(inout) :: self
      real(dp), intent(in) :: t
      real(dp), intent(out) :: lower, upper
      real(dp) :: point(2), cosine, sine, components(2)

      call locate(self%contour, t, self%side, point, cosine, sine)
      components = merge([cosine, -sine], [sine, cosine], self%traction == normal)
      call place(self%load, point(1), point(2), strength=components(self%load%direction)/pi)
      lower = self%from
      upper = self%to
   end subroutine fix_outer

   subroutine sample(self, n, x, f)
      class(term_integrand), intent(inout) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      real(dp), intent(out) :: f(n)

      call field(self%load, self%axis, self%position, n, x, f)
   end subroutine sample

   !> The integrand at `t`, with the path mapped to 0 <= u <= 1 by position = nearest + distance sinh(w).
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
