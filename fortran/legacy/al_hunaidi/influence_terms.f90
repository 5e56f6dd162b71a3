!> The double integrals that make up the influence factors: one term for each DBLIN call of the listing.
!>
!> A term integrates one quantity of Melan's field, along a straight path, for line loads spread over part
!> of a segment. Terms are never merged, because that would change where the quadrature subdivides.
module soilpress_influence_terms
   use, intrinsic :: iso_c_binding, only: c_int, c_double
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, segment_ends, segment_middles, point_at, node_at, pipe, flafdn
   use soilpress_cyber_arithmetic, only: rounded, add, subtract
   use soilpress_melan, only: vertical, horizontal, stress_xx, stress_yy, stress_xy, strain_xx, strain_yy
   implicit none (type, external)
   private
   public :: displacement_terms, force_terms

   !> Python holds the terms, to hand them to either quadrature; its `TERM` has the same fields.
   type, bind(c), public :: term
      real(c_double) :: t_from, t_to        !< outer limits: arc length of the load
      real(c_double) :: path_from, path_to  !< inner limits
      real(c_double) :: path_position       !< the coordinate that is constant along the path
      integer(c_int) :: path_axis           !< vertical or horizontal
      integer(c_int) :: quantity            !< of Melan's field
      integer(c_int) :: load_direction      !< the component of the traction that this term carries
      integer(c_int) :: traction            !< normal or tangential
      integer(c_int) :: side                !< +1, or -1 for the mirror half
      integer(c_int) :: weight              !< +1 or -1, as the term enters its influence factor
      integer(c_int) :: component           !< vertical or horizontal: the displacement or force it adds to
      integer(c_int) :: segment             !< the loaded one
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

   !> Node `j` moves by the strain summed from it down to the rock, and across from the axis (eq. 2.5).
   pure subroutine displacement_terms(c, rock_depth, j, terms, n)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: rock_depth
      integer, intent(in) :: j
      type(term), intent(inout) :: terms(:)
      integer, intent(out) :: n  !< terms written
      type(probe) :: probes(2)
      real(dp) :: ends(0:c%count), middles(c%count), node(2)
      integer :: i

      ends = segment_ends(c)
      middles = segment_middles(c)
      node = node_at(c, middles(j))
      probes = [probe(vertical, strain_xx, vertical, node(2), node(1), rock_depth, 1), &
                probe(horizontal, strain_yy, horizontal, node(1), 0, node(2), 1)]
      n = 0
      do i = 1, c%count
         if (path_meets_segment(c, j, i)) then
            call add_terms(probes, i, 1, ends(i - 1), subtract(middles(i), rounded(gap)), terms, n)
            call add_terms(probes, i, 1, add(middles(i), rounded(gap)), ends(i), terms, n)
         else
            call add_terms(probes, i, 1, ends(i - 1), ends(i), terms, n)
         end if
         call add_terms(probes, i, -1, -ends(i), -ends(i - 1), terms, n)
      end do
   end subroutine displacement_terms

   !> A path starts on its own segment, and from the top of a pipe it also crosses the one beneath.
   pure logical function path_meets_segment(c, j, i)
      type(contour), intent(in) :: c
      integer, intent(in) :: j, i

      path_meets_segment = (i == j .and. c%program /= flafdn) &
                           .or. (c%program == pipe .and. i + j == c%count + 1 .and. i > j)
   end function path_meets_segment

   !> The force on one face of segment `j` is that across a detour around it (eqs. 3.8 and 3.9).
   pure subroutine force_terms(c, j, terms, n)
      type(contour), intent(in) :: c
      integer, intent(in) :: j
      type(term), intent(inout) :: terms(:)
      integer, intent(out) :: n
      type(probe), allocatable :: probes(:)
      real(dp) :: ends(0:c%count), a(2), b(2), below, first, last
      integer :: i

      ends = segment_ends(c)
      a = point_at(c, ends(j - 1))
      b = point_at(c, ends(j))
      if (c%program == flafdn) then
         below = add(rounded(b(1)), c%length)
         probes = [downward(a(2), a(1), below, 1), across(below, a(2), b(2)), downward(b(2), a(1), below, -1)]
      else if (c%program == pipe .and. j > c%count/2) then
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

   pure function across(x, from, to) result(probes)
      real(dp), intent(in) :: x, from, to
      type(probe) :: probes(2)

      probes = [probe(vertical, stress_xx, horizontal, x, from, to, 1), &
                probe(horizontal, stress_xy, horizontal, x, from, to, 1)]
   end function across

   !> `sense` is -1 where the detour climbs: the quadrature must still run downward, as the listing's does.
   pure function downward(y, from, to, sense) result(probes)
      real(dp), intent(in) :: y, from, to
      integer, intent(in) :: sense
      type(probe) :: probes(2)

      probes = [probe(vertical, stress_xy, vertical, y, from, to, -sense), &
                probe(horizontal, stress_yy, vertical, y, from, to, -sense)]
   end function downward

   !> Four terms for each probe: both components of both tractions on segment `i`, from `first` to `last`.
   pure subroutine add_terms(probes, i, half, first, last, terms, n)
      type(probe), intent(in) :: probes(:)
      integer, intent(in) :: i, half
      real(dp), intent(in) :: first, last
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
