!> Lines and circular arcs. A point is x + i depth, turning is clockwise as drawn, and a normal is -i times its tangent.
module soilpress_plane_curves
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: is_curved, length_of, centre_of, point_at, tangent_at, closest_point, angle_of, rigid_nearest

   type, bind(c), public :: piece
      complex(dp) :: start, finish
      real(dp) :: turn  !< the angle between the tangents at the two ends
   end type piece

   complex(dp), parameter, public :: i = (0, 1)
   real(dp), parameter, public :: pi = acos(-1.0_dp)

contains

   elemental logical function is_curved(p)
      type(piece), intent(in) :: p

      is_curved = abs(p%turn) > 0
   end function is_curved

   elemental real(dp) function length_of(p) result(length)
      type(piece), intent(in) :: p

      length = abs(p%finish - p%start)
      if (is_curved(p)) length = length*p%turn/(2*sin(p%turn/2))
   end function length_of

   pure complex(dp) function centre_of(arc)
      type(piece), intent(in) :: arc

      centre_of = (arc%start + arc%finish)/2 + i*(arc%finish - arc%start)/(2*tan(arc%turn/2))
   end function centre_of

   pure complex(dp) function point_at(p, fraction)
      type(piece), intent(in) :: p
      real(dp), intent(in) :: fraction  !< of the length, from the start
      complex(dp) :: share_of_chord

      share_of_chord = fraction
      if (is_curved(p)) then
         share_of_chord = exp(cmplx(0, p%turn*(fraction - 1)/2, dp))*sin(fraction*p%turn/2)/sin(p%turn/2)
      end if
      point_at = p%start + (p%finish - p%start)*share_of_chord
   end function point_at

   pure complex(dp) function tangent_at(p, fraction) result(tangent)
      type(piece), intent(in) :: p
      real(dp), intent(in) :: fraction

      tangent = (p%finish - p%start)/abs(p%finish - p%start)
      if (is_curved(p)) tangent = tangent*exp(cmplx(0, p%turn*(fraction - 0.5_dp), dp))
   end function tangent_at

   !> The argument of z, or 0 if it has none.
   pure real(dp) function angle_of(z) result(angle)
      complex(dp), intent(in) :: z

      angle = 0
      if (abs(z%re) + abs(z%im) > 0) angle = atan2(z%im, z%re)
   end function angle_of

   pure real(dp) function closest_fraction(p, z) result(fraction)
      type(piece), intent(in) :: p
      complex(dp), intent(in) :: z
      complex(dp) :: centre

      if (is_curved(p)) then
         centre = centre_of(p)
         fraction = 0.5_dp + angle_of((z - centre)*conjg(point_at(p, 0.5_dp) - centre))/p%turn
      else
         fraction = real((z - p%start)/(p%finish - p%start))
      end if
      fraction = min(max(fraction, 0.0_dp), 1.0_dp)
   end function closest_fraction

   pure complex(dp) function closest_point(p, z)
      type(piece), intent(in) :: p
      complex(dp), intent(in) :: z

      closest_point = point_at(p, closest_fraction(p, z))
   end function closest_point

   !> For each point, the closest point of a chain of pieces, and the chain's tangent there.
   pure subroutine rigid_nearest(count, chain, points, point, closest, tangent) bind(c)
      integer(c_int), intent(in) :: count, points
      type(piece), intent(in) :: chain(count)
      complex(dp), intent(in) :: point(points)
      complex(dp), intent(out) :: closest(points), tangent(points)
      real(dp) :: distance(count), fraction
      integer :: t, k

      do t = 1, points
         do k = 1, count
            distance(k) = abs(closest_point(chain(k), point(t)) - point(t))
         end do
         k = minloc(distance, 1)
         fraction = closest_fraction(chain(k), point(t))
         closest(t) = point_at(chain(k), fraction)
         tangent(t) = tangent_at(chain(k), fraction)
      end do
   end subroutine rigid_nearest
end module soilpress_plane_curves
