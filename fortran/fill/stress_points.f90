!> The soil at the three integration points of each quadratic triangle: its strain, moduli, stiffness and forces.
!>
!> Freedoms and soils count from 0. Stresses, strains and moduli are as in `hyperbolic_soil`.
module soilpress_stress_points
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_crushable, only: crush
   use soilpress_hyperbolic_soil, only: crushing, follow_strain, soil, stress_change, stress_level
   use soilpress_kinds, only: dp
   use soilpress_quadratic_triangles, only: gradients_at, rule
   implicit none (type, external)
   private
   public :: fill_point_geometry, fill_point_strains, fill_point_moduli, fill_point_stiffness, fill_point_stresses, &
             fill_point_levels, fill_point_forces, fill_point_misses, fill_point_relax

contains

   pure subroutine fill_point_geometry(n, xy, gradients, areas) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: xy(2, 6, n)
      real(dp), intent(out) :: gradients(6, 2, 3, n)  !< of the shape functions, in x and y
      real(dp), intent(out) :: areas(3, n)  !< that each point stands for
      integer :: e, point

      do e = 1, n
         do point = 1, 3
            call gradients_at(xy(:, :, e), rule(:, point), gradients(:, :, point, e), areas(point, e))
         end do
      end do
      areas = areas/6
   end subroutine fill_point_geometry

   pure subroutine fill_point_strains(n, gradients, freedoms, f, moved, strains) bind(c)
      integer(c_int), intent(in) :: n, f
      real(dp), intent(in) :: gradients(6, 2, 3, n)
      integer(c_int), intent(in) :: freedoms(2, 6, n)
      real(dp), intent(in) :: moved(0:f - 1)
      real(dp), intent(out) :: strains(3, 3, n)
      real(dp) :: u(6), v(6)
      integer :: e, point

      do e = 1, n
         u = moved(freedoms(1, :, e))
         v = moved(freedoms(2, :, e))
         do point = 1, 3
            associate (dx => gradients(:, 1, point, e), dy => gradients(:, 2, point, e))
               strains(:, point, e) = [sum(dx*u), sum(dy*v), sum(dy*u + dx*v)]
            end associate
         end do
      end do
   end subroutine fill_point_strains

   !> The mean moduli along each point's path of strain, and the highest loading on the way.
   pure subroutine fill_point_moduli(soils, p, pieces, n, which, stresses, highest, strains, moduli, highest_after) &
      bind(c)
      integer(c_int), intent(in) :: p, n, which(n)
      type(soil), intent(in) :: soils(0:maxval(which))
      real(dp), intent(in) :: pieces(2, p)  !< of the curves of the soils that crush
      real(dp), intent(in) :: stresses(3, 3, n), highest(3, n), strains(3, 3, n)
      real(dp), intent(out) :: moduli(2, 3, n), highest_after(3, n)
      integer :: e, point

      highest_after = highest
      do e = 1, n
         do point = 1, 3
            associate (this => soils(which(e)), stress => stresses(:, point, e), strain => strains(:, point, e))
               if (this%law == crushing) then
                  call crush(pieces(:, this%first_piece:this%last_piece), this%poisson, stress, strain, &
                             highest_after(point, e), moduli(:, point, e))
               else
                  call follow_strain(this, stress, strain, highest_after(point, e), moduli(:, point, e))
               end if
            end associate
         end do
      end do
   end subroutine fill_point_moduli

   !> How far the stress of the moduli that were `used` misses that of the `better` ones, and how far it changes.
   !> Both are taken over the size of the stress there, with the `least` that counts in its element added.
   pure subroutine fill_point_misses(n, stresses, least, strains, used, better, missed, changed) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: stresses(3, 3, n), least(n), strains(3, 3, n), used(2, 3, n), better(2, 3, n)
      real(dp), intent(out) :: missed(3, n), changed(3, n)
      real(dp) :: change(3), scale
      integer :: e, point

      do e = 1, n
         do point = 1, 3
            change = stress_change(used(:, point, e), strains(:, point, e))
            scale = size_of(stresses(:, point, e) + change) + least(e)
            missed(point, e) = size_of(stress_change(better(:, point, e), strains(:, point, e)) - change)/scale
            changed(point, e) = size_of(change)/scale
         end do
      end do
   end subroutine fill_point_misses

   !> The root of the sum of the principal stresses' squares.
   pure real(dp) function size_of(stress)
      real(dp), intent(in) :: stress(3)

      size_of = sqrt(stress(1)**2 + stress(2)**2 + 2*stress(3)**2)
   end function size_of

   !> Move the moduli toward the better ones, each point at its own pace: slower if they swing, faster if they creep.
   pure subroutine fill_point_relax(n, better, moduli, pace, last) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: better(2, 3, n)
      real(dp), intent(inout) :: moduli(2, 3, n), pace(3, n)
      real(dp), intent(inout) :: last(2, 3, n)  !< the change of their logarithms that was wanted before
      real(dp) :: wanted(2), agreement
      integer :: e, point

      do e = 1, n
         do point = 1, 3
            wanted = log(better(:, point, e)/moduli(:, point, e))
            agreement = sum(wanted*last(:, point, e))
            if (agreement < 0) pace(point, e) = pace(point, e)/2
            if (agreement > 0) pace(point, e) = min(1.5_dp*pace(point, e), 2.0_dp)
            last(:, point, e) = wanted
            moduli(:, point, e) = moduli(:, point, e)*exp(wanted*pace(point, e))
         end do
      end do
   end subroutine fill_point_relax

   !> Write each element's matrix at its place among the m members, counted from 0.
   pure subroutine fill_point_stiffness(n, gradients, areas, moduli, places, m, stiffness) bind(c)
      integer(c_int), intent(in) :: n, m, places(n)
      real(dp), intent(in) :: gradients(6, 2, 3, n), areas(3, n), moduli(2, 3, n)
      real(dp), intent(inout) :: stiffness(2, 6, 2, 6, 0:m - 1)
      real(dp) :: own(2, 6, 2, 6), confined, lame, shear
      integer :: e, point, j

      do e = 1, n
         own = 0
         do point = 1, 3
            shear = moduli(2, point, e)*areas(point, e)
            confined = moduli(1, point, e)*areas(point, e) + shear
            lame = confined - 2*shear
            associate (dx => gradients(:, 1, point, e), dy => gradients(:, 2, point, e))
               do j = 1, 6
                  own(1, :, 1, j) = own(1, :, 1, j) + dx*(confined*dx(j)) + dy*(shear*dy(j))
                  own(2, :, 1, j) = own(2, :, 1, j) + dy*(lame*dx(j)) + dx*(shear*dy(j))
                  own(1, :, 2, j) = own(1, :, 2, j) + dx*(lame*dy(j)) + dy*(shear*dx(j))
                  own(2, :, 2, j) = own(2, :, 2, j) + dy*(confined*dy(j)) + dx*(shear*dx(j))
               end do
            end associate
         end do
         stiffness(:, :, :, :, places(e)) = own
      end do
   end subroutine fill_point_stiffness

   pure subroutine fill_point_stresses(n, moduli, strains, changes) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: moduli(2, 3, n), strains(3, 3, n)
      real(dp), intent(out) :: changes(3, 3, n)
      integer :: e, point

      do e = 1, n
         do point = 1, 3
            changes(:, point, e) = stress_change(moduli(:, point, e), strains(:, point, e))
         end do
      end do
   end subroutine fill_point_stresses

   pure subroutine fill_point_levels(soils, n, which, stresses, levels) bind(c)
      integer(c_int), intent(in) :: n, which(n)
      type(soil), intent(in) :: soils(0:maxval(which))
      real(dp), intent(in) :: stresses(3, 3, n)
      real(dp), intent(out) :: levels(3, n)
      integer :: e, point

      do e = 1, n
         do point = 1, 3
            levels(point, e) = stress_level(soils(which(e)), stresses(:, point, e))
         end do
      end do
   end subroutine fill_point_levels

   !> The load on each freedom that the stresses would balance.
   pure subroutine fill_point_forces(n, gradients, areas, freedoms, stresses, f, forces) bind(c)
      integer(c_int), intent(in) :: n, f
      real(dp), intent(in) :: gradients(6, 2, 3, n), areas(3, n), stresses(3, 3, n)
      integer(c_int), intent(in) :: freedoms(2, 6, n)
      real(dp), intent(out) :: forces(0:f - 1)
      real(dp) :: s(3)
      integer :: e, point

      forces = 0
      do e = 1, n
         do point = 1, 3
            s = stresses(:, point, e)*areas(point, e)
            associate (dx => gradients(:, 1, point, e), dy => gradients(:, 2, point, e))
               forces(freedoms(1, :, e)) = forces(freedoms(1, :, e)) + dx*s(1) + dy*s(3)
               forces(freedoms(2, :, e)) = forces(freedoms(2, :, e)) + dx*s(3) + dy*s(2)
            end associate
         end do
      end do
   end subroutine fill_point_forces
end module soilpress_stress_points
