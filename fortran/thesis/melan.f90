!> Melan's stresses around a line load inside an elastic half-space, in plane strain.
!>
!> Al-Hunaidi (1984), eqs. 1.25 to 1.32, and the shear stresses of the listing.
!> x is depth, y is horizontal, and compression is positive.
module melan
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: line_load_in, field

   integer, parameter, public :: vertical = 1, horizontal = 2
   !> Quantities. The strains are multiplied by Young's modulus.
   integer, parameter, public :: stress_xx = 1, stress_yy = 2, stress_xy = 3, strain_xx = 4, strain_yy = 5

   type, public :: line_load
      integer :: direction
      logical :: corrected       !< whether eq. 1.30 has its right term or its printed one
      real(dp) :: poisson
      real(dp) :: a, b           !< the thesis's (m + 1)/2m and (m - 1)/4m
      real(dp) :: depth, offset  !< where the load acts
      real(dp) :: strength       !< load per unit length, over pi
   end type line_load

contains

   !> A load that is yet to be placed. Written without m = (1 - v)/v, so that v may be 0.
   pure type(line_load) function line_load_in(poisson, direction, corrected) result(load)
      real(dp), intent(in) :: poisson
      integer, intent(in) :: direction
      logical, intent(in) :: corrected

      load = line_load(direction, corrected, poisson, a=1/(2*(1 - poisson)), b=(1 - 2*poisson)/(4*(1 - poisson)), &
                       depth=0, offset=0, strength=0)
   end function line_load_in

   !> One quantity at the points (x, y).
   pure subroutine field(load, quantity, n, x, y, f)
      type(line_load), intent(in) :: load
      integer, intent(in) :: quantity, n
      real(dp), intent(in) :: x(n), y(n)
      real(dp), intent(out) :: f(n)
      real(dp) :: along, across, of_xx, of_yy

      along = load%strength*(1 - load%poisson**2)  ! eq. 1.18
      across = -load%strength*load%poisson*(1 + load%poisson)
      of_xx = merge(along, across, quantity == strain_xx)
      of_yy = merge(across, along, quantity == strain_xx)
      if (load%direction == vertical) then
         select case (quantity)
         case (stress_xx)
            f = load%strength*xx_vertical(load, x, y - load%offset)
         case (stress_yy)
            f = load%strength*yy_vertical(load, x, y - load%offset)
         case (stress_xy)
            f = load%strength*xy_vertical(load, x, y - load%offset)
         case default
            f = of_xx*xx_vertical(load, x, y - load%offset) + of_yy*yy_vertical(load, x, y - load%offset)
         end select
      else
         select case (quantity)
         case (stress_xx)
            f = load%strength*xx_horizontal(load, x, y - load%offset)
         case (stress_yy)
            f = load%strength*yy_horizontal(load, x, y - load%offset)
         case (stress_xy)
            f = load%strength*xy_horizontal(load, x, y - load%offset)
         case default
            f = of_xx*xx_horizontal(load, x, y - load%offset) + of_yy*yy_horizontal(load, x, y - load%offset)
         end select
      end if
   end subroutine field

   !> What all six formulas share, for a load at depth d and a point y to its side.
   pure subroutine distances(load, x, y, d, s, u, p, q)
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp), intent(out) :: d
      real(dp), intent(out) :: s, u  !< depth below the load, and below its image in the surface
      real(dp), intent(out) :: p, q  !< inverse square of the distance to each

      d = load%depth
      s = x - d
      u = x + d
      p = 1/(s**2 + y**2)
      q = 1/(u**2 + y**2)
   end subroutine distances

   elemental real(dp) function xx_vertical(load, x, y)  ! eq. 1.25
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q

      call distances(load, x, y, d, s, u, p, q)
      xx_vertical = load%a*(s**3*p**2 + u*q**2*(u**2 + 2*d*x - 8*d*x*y**2*q)) &
                    + load%b*(s*p + q*(3*x + d - 4*x*y**2*q))
   end function xx_vertical

   elemental real(dp) function yy_vertical(load, x, y)  ! eq. 1.26
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q

      call distances(load, x, y, d, s, u, p, q)
      yy_vertical = load%a*(s*y**2*p**2 + q**2*(s*y**2 + u*(2*d**2 + 8*d*x*y**2*q))) &
                    + load%b*(q*(x + 3*d + 4*x*y**2*q) - s*p)
   end function yy_vertical

   elemental real(dp) function xy_vertical(load, x, y)
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q

      call distances(load, x, y, d, s, u, p, q)
      xy_vertical = y*(load%a*(s**2*p**2 + q**2*(x**2 - 2*d*x - d**2 + 8*d*x*u**2*q)) &
                       + load%b*(p - q + 4*x*u*q**2))
   end function xy_vertical

   elemental real(dp) function xx_horizontal(load, x, y)  ! eq. 1.29
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q

      call distances(load, x, y, d, s, u, p, q)
      xx_horizontal = y*(load%a*(s**2*p**2 + q**2*(x**2 - 6*d*x - d**2 + 8*d*x*y**2*q)) &
                         + load%b*(q - p + 4*x*u*q**2))
   end function xx_horizontal

   elemental real(dp) function yy_horizontal(load, x, y)  ! eq. 1.30
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q, disputed

      call distances(load, x, y, d, s, u, p, q)
      disputed = merge(-4, 8, load%corrected)*d*x + merge(-2, 6, load%corrected)*d**2
      yy_horizontal = y*(load%a*(y**2*p**2 + q**2*(y**2 + disputed + 8*d*x*u**2*q)) &
                         + load%b*(p + 3*q - 4*x*u*q**2))
   end function yy_horizontal

   elemental real(dp) function xy_horizontal(load, x, y)
      type(line_load), intent(in) :: load
      real(dp), intent(in) :: x, y
      real(dp) :: d, s, u, p, q

      call distances(load, x, y, d, s, u, p, q)
      xy_horizontal = load%a*(s*y**2*p**2 + u*q**2*(2*d*x + y**2 - 8*d*x*y**2*q)) &
                      + load%b*(s*p + q*(3*x + d - 4*x*u**2*q))
   end function xy_horizontal
end module melan
