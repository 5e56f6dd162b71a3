!> The loads of building a fill, and the integration of their stresses (Brown 1966, sections 1.2 to 1.4).
module soilpress_construction
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
   use soilpress_kinds, only: dp
   use soilpress_triangles, only: area, nodal_forces
   implicit none (type, external)
   private
   public :: psit_add_pressure, psit_add_weight, psit_excavation, psit_integrate, psit_take_off

contains

   !> A unit downward pressure on the surface through the nodes `from` to `to`.
   pure subroutine psit_add_pressure(n, xy, from, to, loads) bind(c)
      integer(c_int), intent(in) :: n, from, to
      real(dp), intent(in) :: xy(2, n)
      real(dp), intent(inout) :: loads(2, n)
      integer :: i

      do i = from, to - 1
         loads(2, i:i + 1) = loads(2, i:i + 1) - abs(xy(1, i + 1) - xy(1, i))/2
      end do
   end subroutine psit_add_pressure

   pure subroutine psit_add_weight(n, xy, m, elements, density, loads) bind(c)
      integer(c_int), intent(in) :: n, m, elements(3, m)
      real(dp), intent(in) :: xy(2, n), density
      real(dp), intent(inout) :: loads(2, n)
      real(dp) :: corners(2, 3)
      integer :: e

      do e = 1, m
         corners = xy(:, elements(:, e))
         loads(2, elements(:, e)) = loads(2, elements(:, e)) - area(corners)*density/3
      end do
   end subroutine psit_add_weight

   !> Take the loads off the nodes in place, once they have been solved for.
   pure subroutine psit_take_off(m, nodes, n, loads, taken) bind(c)
      integer(c_int), intent(in) :: m, n
      integer(c_int64_t), intent(in) :: nodes(m)
      real(dp), intent(inout) :: loads(2, n)
      real(dp), intent(out) :: taken(2, m)
      integer :: i

      do i = 1, m
         taken(:, i) = loads(:, nodes(i))
         loads(:, nodes(i)) = 0
      end do
   end subroutine psit_take_off

   !> The forces that undo the weight and the stresses of the elements dug out.
   pure subroutine psit_excavation(n, xy, m, elements, totals, density, loads) bind(c)
      integer(c_int), intent(in) :: n, m, elements(3, m)
      real(dp), intent(in) :: xy(2, n), totals(3, m), density
      real(dp), intent(out) :: loads(2, n)
      real(dp) :: corners(2, 3), forces(3, 6)
      integer :: e, corner, component

      loads = 0
      do e = 1, m
         corners = xy(:, elements(:, e))
         forces = nodal_forces(corners, totals(:, e))
         do corner = 1, 3
            associate (load => loads(:, elements(corner, e)))
               load(2) = load(2) + area(corners)*density/3
               do component = 1, 3
                  load = load + forces(component, 2*corner - 1:2*corner)
               end do
            end associate
         end do
      end do
   end subroutine psit_excavation

   !> One trapezoid of the integral of unit-load stress over the height of fill. The first `old` elements
   !> start it at the last surface. A new one starts at its centroid, with the listing's (0, -1, 0).
   pure subroutine psit_integrate(n, xy, m, elements, old, density, last_surface, surface, stress, last_stress, &
                                  totals) bind(c)
      integer(c_int), intent(in) :: n, m, elements(3, m), old
      real(dp), intent(in) :: xy(2, n), density, last_surface, surface, stress(3, m)
      real(dp), intent(inout) :: last_stress(3, m), totals(3, m)
      real(dp) :: start
      integer :: e

      do e = 1, m
         start = last_surface
         if (e > old) then
            start = sum(xy(2, elements(:, e)))/3
            last_stress(:, e) = [0, -1, 0]
         end if
         totals(:, e) = totals(:, e) + (last_stress(:, e) + stress(:, e))*((surface - start)*density/2)
      end do
      last_stress = stress
   end subroutine psit_integrate
end module soilpress_construction
