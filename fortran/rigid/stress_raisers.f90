!> Finds where the stress varies fastest: at the corners and ends of bodies, and where an arc passes close to something.
module soilpress_stress_raisers
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_plane_curves, only: piece, is_curved, length_of, centre_of, tangent_at, closest_point, angle_of, pi
   implicit none (type, external)
   private
   public :: rigid_foci

   !> Panels of size h at `point` err by about strength (h/length)**exponent.
   !> Where the movement goes as r**k, a panel leaves out energy of order h**2k, so the exponent is 2k.
   type, bind(c), public :: focus
      complex(dp) :: point
      real(dp) :: length, strength, exponent
      real(dp) :: least  !< size that is of any use
   end type focus

   !> The kinds of face. One with friction may part.
   integer, parameter :: bonded = 0, smooth = 1, frictional = 2
   !> The strength where an outline comes up to the surface.
   real(dp), parameter :: outcrop = 0.3_dp
   !> The exponent for a wedge of soil of about a right angle, with one face stuck and one free, at its most singular.
   real(dp), parameter :: re_entrant = 1.1_dp

contains

   !> The outlines are those of the bodies and then the rock's, numbered from 0. `made` may exceed `capacity`.
   pure subroutine rigid_foci(count, pieces, owner, outlines, closed, face, poisson, clearance, capacity, &
                              foci, made, free_edge) bind(c)
      integer(c_int), intent(in) :: count, outlines, capacity
      type(piece), intent(in) :: pieces(count)
      integer(c_int), intent(in) :: owner(count)  !< the outline of each piece, in rising order
      integer(c_int), intent(in) :: closed(0:outlines - 1), face(0:outlines - 1)
      real(dp), intent(in) :: poisson
      real(dp), intent(in) :: clearance           !< the least gap, as a share of an arc's radius
      type(focus), intent(out) :: foci(capacity)
      integer(c_int), intent(out) :: made
      integer(c_int), intent(out) :: free_edge(2, count)  !< whether each piece starts at one, and ends at one
      type(focus) :: corner
      real(dp) :: rock_depth
      integer :: body, first, last, k

      rock_depth = pieces(count)%start%im
      made = 0
      free_edge = 0
      do body = 0, outlines - 2
         first = findloc(owner, body, 1)
         last = findloc(owner, body, 1, back=.true.)
         do k = merge(first, first + 1, closed(body) /= 0), last
            corner = at_corner(pieces(merge(last, k - 1, k == first)), pieces(k), face(body), rock_depth)
            if (closed(body) /= 0 .and. face(body) == frictional .and. corner%point%im > 0) then
               if (turn_between(pieces(merge(last, k - 1, k == first)), pieces(k)) < -1.5_dp) then
                  corner%exponent = re_entrant
               end if
            end if
            if (corner%strength > 1.0e-12_dp) call add(corner, foci, made)
         end do
         if (closed(body) == 0) then
            call add(at_end(pieces, first, pieces(first)%start, face(body), poisson), foci, made)
            call add(at_end(pieces, last, pieces(last)%finish, face(body), poisson), foci, made)
            if (is_free(pieces(first), pieces(first)%start)) free_edge(1, first) = 1
            if (is_free(pieces(last), pieces(last)%finish)) free_edge(2, last) = 1
         end if
         do k = first, last
            if (is_curved(pieces(k))) call add_narrows(pieces(k), neighbours(), clearance, foci, made)
         end do
      end do

   contains

      !> The other bodies, the rock and the surface.
      pure function neighbours()
         type(piece), allocatable :: neighbours(:)

         neighbours = [pack(pieces, owner /= body), piece(pieces(count)%start%re, pieces(count)%finish%re, 0)]
      end function neighbours
   end subroutine rigid_foci

   pure subroutine add(new, foci, made)
      type(focus), intent(in) :: new
      type(focus), intent(inout) :: foci(:)
      integer, intent(inout) :: made

      made = made + 1
      if (made <= size(foci)) foci(made) = new
   end subroutine add

   !> Where one piece leads into the next, with a change of direction or only of curvature.
   pure type(focus) function at_corner(before, after, face, rock_depth) result(f)
      type(piece), intent(in) :: before, after
      integer, intent(in) :: face
      real(dp), intent(in) :: rock_depth
      real(dp) :: shorter, turn, bend

      shorter = min(length_of(before), length_of(after))
      turn = abs(turn_between(before, after))
      f%point = after%start
      f%length = min(shorter, rock_depth)
      f%exponent = 1
      f%least = 0
      if (turn <= 1.0e-6_dp) then
         bend = abs(after%turn/length_of(after) - before%turn/length_of(before))*shorter
         f%strength = min(bend, 1.0_dp)**2
         f%exponent = 2
      else if (f%point%im <= 0) then
         f%strength = outcrop
      else if (face == smooth) then  ! Williams's wedge, sliding on both faces
         f%strength = 1
         f%exponent = 2*min(turn, pi - turn)/(pi + turn)
      else if (face == frictional) then  ! the same, with one face free
         f%strength = min(turn, 1.0_dp)**2/3
         f%exponent = pi/(pi + turn)
      else
         f%strength = min(turn, 1.0_dp)**2/6  ! measured against a free edge
      end if
   end function at_corner

   !> Clockwise, and so negative at a re-entrant corner of a closed body.
   pure real(dp) function turn_between(before, after)
      type(piece), intent(in) :: before, after

      turn_between = angle_of(tangent_at(after, 0.0_dp)/tangent_at(before, 1.0_dp))
   end function turn_between

   !> Whether the end of an open body is a free edge, where the stress goes as one over the root of the distance.
   !> It is unless the body comes up to the surface there from below.
   pure logical function is_free(p, point)
      type(piece), intent(in) :: p
      complex(dp), intent(in) :: point

      is_free = point%im > 0 .or. (max(p%start%im, p%finish%im) <= 0 .and. .not. is_curved(p))
   end function is_free

   !> At the end of an open body, which is `point` on piece `own`. The last piece is the rock.
   pure type(focus) function at_end(pieces, own, point, face, poisson) result(f)
      type(piece), intent(in) :: pieces(:)
      integer, intent(in) :: own
      complex(dp), intent(in) :: point
      integer, intent(in) :: face
      real(dp), intent(in) :: poisson
      real(dp) :: room, oscillation
      integer :: k

      room = min(length_of(pieces(own)), pieces(size(pieces))%start%im - point%im)
      if (point%im > 0) room = min(room, point%im)
      do k = 1, size(pieces) - 1
         if (k /= own) room = min(room, 2*abs(closest_point(pieces(k), point) - point))
      end do
      if (is_free(pieces(own), point)) then
         ! The panel at a free edge has its form built in, but for the oscillation under a bonded footing.
         oscillation = 0
         if (point%im <= 0 .and. face == bonded) oscillation = log(3 - 4*poisson)/(2*pi)
         if (face == frictional) oscillation = 0.2_dp  ! slip changes the power a little
         f = focus(point, room/4, oscillation/4, 1, 0)
         ! With one face parted, the movement goes as the fourth root of the distance.
         if (face == frictional .and. point%im > 0) f = focus(point, room/4, 0.15_dp, 0.5_dp, 0)
      else
         f = focus(point, room, outcrop, 1, 0)
      end if
   end function at_end

   !> Where an arc passes a gap g from something, the stress varies over a length of about sqrt(g radius).
   !> The focus lies that far inside the arc, so all wide gaps share one at the centre.
   pure subroutine add_narrows(arc, others, clearance, foci, made)
      type(piece), intent(in) :: arc, others(:)
      real(dp), intent(in) :: clearance
      type(focus), intent(inout) :: foci(:)
      integer, intent(inout) :: made
      complex(dp) :: centre, facing, near
      real(dp) :: radius, inward
      logical :: any_wide
      integer :: k

      centre = centre_of(arc)
      radius = length_of(arc)/abs(arc%turn)
      any_wide = .false.
      do k = 1, size(others)
         facing = closest_point(others(k), centre)
         near = closest_point(arc, facing)
         inward = sqrt(max(abs(facing - near)/radius, clearance)/2)
         if (inward < 1) then
            call add(focus(near + (centre - near)*inward, inward*radius/4, 0, 1, 0), foci, made)
         else
            any_wide = .true.
         end if
      end do
      if (any_wide) call add(focus(centre, radius/4, 0, 1, 0), foci, made)
   end subroutine add_narrows
end module soilpress_stress_raisers
