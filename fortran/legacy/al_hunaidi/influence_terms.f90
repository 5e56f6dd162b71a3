!> The double integrals that make up the influence factors: one term for each DBLIN call of the listing.
!>
!> A term integrates one quantity of Melan's field, along a straight path, for line loads spread over part
!> of a segment. Terms are never merged, because that would change where the quadrature subdivides.
module soilpress_influence_terms
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, segment_ends, segment_middles, point_at, node_at, pipe_program, flafdn_program
   use soilpress_cyber_arithmetic, only: rounded, add, subtract
   use soilpress_melan, only: vertical, horizontal, stress_xx, stress_yy, stress_xy, strain_xx, strain_yy
   implicit none (type, external)
   private
   public :: displacement_terms, force_terms

   !> The arguments of a DBLIN call, and the place of its value in A.
   type, public :: term
      real(dp) :: t_from, t_to        !< T1 and T2, the outer limits: arc length of the load
      real(dp) :: path_from, path_to  !< the inner limits: AX and BX, AY and BY, XL1 and XL2, or YL1 and YL2
      real(dp) :: path_position       !< X or Y, whichever is constant along the path
      integer :: path_axis            !< vertical or horizontal
      integer :: quantity             !< of Melan's field
      integer :: load_direction       !< P or Q in the function's name: the traction's vertical or horizontal part
      integer :: traction             !< R or T in the function's name: normal or tangential
      integer :: side                 !< +1, or -1 for the mirror half
      integer :: weight               !< +1 or -1, as the term enters its influence factor
      integer :: component            !< vertical or horizontal: the displacement or force it adds to
      integer :: segment              !< I, the loaded one
   end type term

   integer, parameter, public :: normal = 1, tangential = 2, max_terms_per_segment = 48

   !> The listing's EPS: the gap left around a singular point.
   real(dp), parameter :: gap = 1.0e-6_dp

   !> What one path contributes to a displacement or force.
   type :: probe
      integer :: component, quantity, axis
      real(dp) :: position, from, to
      integer :: weight
   end type probe

contains

   !> Loops 30 and 35: a node moves by the strain summed from it down to the rock, from AX to BX, and across from the
   !> axis, from AY to BY (eqs. 2.7, 2.8, 2.13 and 2.14).
   pure subroutine displacement_terms(c, rock_depth, j, terms, n)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: rock_depth     !< H
      integer, intent(in) :: j               !< J, the node
      type(term), intent(inout) :: terms(:)  !< those of VDP1, HDP1, VDQ1 and HDQ1, and of VDP2 to HDQ2
      integer, intent(out) :: n              !< terms written
      type(probe) :: probes(2)
      real(dp) :: ends(0:c%count), middles(c%count)  !< SF and SP
      real(dp) :: node(2)                            !< X and Y
      integer :: i

      ends = segment_ends(c)
      middles = segment_middles(c)
      node = node_at(c, middles(j))
      probes = [probe(vertical, strain_xx, vertical, node(2), node(1), rock_depth, 1), &
                probe(horizontal, strain_yy, horizontal, node(1), 0, node(2), 1)]
      n = 0
      do i = 1, c%count
         if (path_meets_segment(c, j, i)) then  ! leave out T11 to T22
            call add_terms(probes, i, 1, ends(i - 1), subtract(middles(i), rounded(gap)), terms, n)
            call add_terms(probes, i, 1, add(middles(i), rounded(gap)), ends(i), terms, n)
         else
            call add_terms(probes, i, 1, ends(i - 1), ends(i), terms, n)
         end if
         call add_terms(probes, i, -1, -ends(i), -ends(i - 1), terms, n)
      end do
   end subroutine displacement_terms

   !> The IF in loop 35. A path starts on its own segment, and from the top of a pipe it also crosses the one beneath.
   pure logical function path_meets_segment(c, j, i)
      type(contour), intent(in) :: c
      integer, intent(in) :: j, i

      path_meets_segment = (i == j .and. c%program /= flafdn_program) &
                           .or. (c%program == pipe_program .and. i + j == c%count + 1 .and. i > j)
   end function path_meets_segment

   !> Loops 40 and 45: the force on one face of a segment is that across a detour around it, which runs down from XL1
   !> to XL2 and across from YL1 to YL2 (eqs. 3.8 and 3.9).
   pure subroutine force_terms(c, j, terms, n)
      type(contour), intent(in) :: c
      integer, intent(in) :: j               !< J, the segment
      type(term), intent(inout) :: terms(:)  !< those of VSP1, HSP1, VSQ1 and HSQ1, and of VSP2 to HSQ2
      integer, intent(out) :: n              !< terms written
      type(probe), allocatable :: probes(:)
      real(dp) :: ends(0:c%count)  !< SF
      real(dp) :: a(2), b(2)       !< X1 and Y1; X2 and Y2
      real(dp) :: below            !< FLAFDN's X2
      real(dp) :: first, last      !< T1 and T2
      integer :: i

      ends = segment_ends(c)
      a = point_at(c, ends(j - 1))
      b = point_at(c, ends(j))
      if (c%program == flafdn_program) then
         below = add(rounded(b(1)), c%length)
         probes = [downward(a(2), a(1), below, 1), across(below, a(2), b(2)), downward(b(2), a(1), below, -1)]
      else if (c%program == pipe_program .and. j > c%count/2) then
         probes = [downward(a(2), a(1), b(1), 1), across(b(1), a(2), b(2))]
      else
         probes = [across(a(1), a(2), b(2)), downward(b(2), a(1), b(1), 1)]
      end if
      n = 0
      do i = 1, c%count
         first = add(ends(i - 1), rounded(gap))
         last = subtract(ends(i), rounded(gap))
         call add_terms(probes, i, 1, first, last, terms, n)
         call add_terms(probes, i, -1, -last, -first, terms, n)
      end do
   end subroutine force_terms

   !> The level leg of a detour, along which FVSPR, FSSPHR and their kin are integrated.
   pure function across(x, from, to) result(probes)
      real(dp), intent(in) :: x, from, to  !< X, YL1 and YL2
      type(probe) :: probes(2)

      probes = [probe(vertical, stress_xx, horizontal, x, from, to, 1), &
                probe(horizontal, stress_xy, horizontal, x, from, to, 1)]
   end function across

   !> An upright leg of a detour, along which FSSPVR, FHSPR and their kin are integrated.
   pure function downward(y, from, to, sense) result(probes)
      real(dp), intent(in) :: y, from, to  !< Y, XL1 and XL2
      integer, intent(in) :: sense         !< -1 where the detour climbs: the quadrature still runs downward
      type(probe) :: probes(2)

      probes = [probe(vertical, stress_xy, vertical, y, from, to, -sense), &
                probe(horizontal, stress_yy, vertical, y, from, to, -sense)]
   end function downward

   !> The body of loop 35 or 45. Each probe has four terms: both components of both tractions on one segment.
   pure subroutine add_terms(probes, i, half, first, last, terms, n)
      type(probe), intent(in) :: probes(:)
      integer, intent(in) :: i             !< I
      integer, intent(in) :: half          !< +1 for VDP1 and its kin, and -1 for VDP2 and its kin
      real(dp), intent(in) :: first, last  !< the limits of T
      type(term), intent(inout) :: terms(:)
      integer, intent(inout) :: n
      integer :: k, traction, direction, weight

      do k = 1, size(probes)
         do traction = normal, tangential
            weight = merge(half, 1, traction == tangential)*probes(k)%weight  ! eqs. 3.5 and 3.6
            do direction = vertical, horizontal
               n = n + 1
               associate (p => probes(k))
                  terms(n) = term(t_from=first, t_to=last, path_from=p%from, path_to=p%to, path_position=p%position, &
                                  path_axis=p%axis, quantity=p%quantity, load_direction=direction, traction=traction, &
                                  side=half, weight=weight, component=p%component, segment=i)
               end associate
            end do
         end do
      end do
   end subroutine add_terms
end module soilpress_influence_terms
