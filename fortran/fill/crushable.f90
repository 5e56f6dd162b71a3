!> A material that crushes along a curve of stress against strain, and unloads on the curve's first slope.
!>
!> Each increment is isotropic and elastic. Young's modulus is the curve's slope at the largest principal compression,
!> while that is higher than it has ever been. Stresses, strains and moduli are as in `hyperbolic_soil`.
module soilpress_crushable
   use soilpress_hyperbolic_soil, only: plane_moduli, stress_change
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: crush

contains

   !> Follow a straight path of strain exactly. The stress keeps its direction, and only its pace changes.
   pure subroutine crush(curve, poisson, stress, strain, highest, mean_moduli)
      real(dp), intent(in) :: curve(:, :)  !< for each straight piece, the stress at its start, and its slope
      real(dp), intent(in) :: poisson, stress(3), strain(3)
      real(dp), intent(inout) :: highest  !< compression so far
      real(dp), intent(out) :: mean_moduli(2)
      real(dp) :: direction(3), slope, limit
      real(dp) :: gone  ! the sum of Young's modulus times the share of the path: the stress is stress + gone*direction
      real(dp) :: left  ! the share of the path
      real(dp) :: needed
      integer :: piece

      direction = stress_change(plane_moduli(1.0_dp, poisson), strain)
      highest = max(highest, compression(stress))
      piece = max(count(curve(1, :) <= highest), 1)
      slope = curve(2, 1)
      limit = highest
      gone = 0
      left = 1
      do
         needed = max(reach(stress, direction, limit) - gone, 0.0_dp)
         if (needed >= slope*left) exit
         gone = gone + needed
         left = left - needed/slope
         slope = curve(2, piece)
         if (piece == size(curve, 2)) exit
         piece = piece + 1
         limit = curve(1, piece)
      end do
      gone = gone + slope*left
      highest = max(highest, compression(stress + gone*direction))
      mean_moduli = plane_moduli(gone, poisson)
   end subroutine crush

   pure real(dp) function compression(stress)
      real(dp), intent(in) :: stress(3)

      compression = hypot((stress(1) - stress(2))/2, stress(3)) - (stress(1) + stress(2))/2
   end function compression

   !> The last t for which the compression of stress + t*direction is within the limit, as it is at t = 0; or huge.
   !> The limit is reached where stress + limit*I turns singular, which is a quadratic in t.
   pure real(dp) function reach(stress, direction, limit) result(t)
      real(dp), intent(in) :: stress(3), direction(3), limit
      real(dp) :: margin(3), a, b, c, root

      t = huge(t)
      if (compression(direction) <= 0) return
      margin = stress + [limit, limit, 0.0_dp]
      a = direction(1)*direction(2) - direction(3)**2
      b = margin(1)*direction(2) + margin(2)*direction(1) - 2*margin(3)*direction(3)
      c = max(margin(1)*margin(2) - margin(3)**2, 0.0_dp)
      root = sqrt(max(b**2 - 4*a*c, 0.0_dp))
      if (b < 0) then
         t = 2*c/(root - b)
      else if (a < 0) then
         t = -(b + root)/(2*a)
      else  ! the stress is at the limit in both directions, or in the one in which it grows
         t = 0
      end if
   end function reach
end module soilpress_crushable
