!> Three-node curved Timoshenko beams that match a quadratic triangle's side. Two Gauss points keep them from locking.
!>
!> The nodes are the start, the middle and the end. Each has two displacements and an anticlockwise rotation.
module soilpress_curved_beams
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: fill_beams

   real(dp), parameter :: gauss = 1/sqrt(3.0_dp)

contains

   !> Stretch, shear strain and curvature, per nodal movement.
   pure subroutine strain_matrix(xy, at, b, jacobian)
      real(dp), intent(in) :: xy(2, 3), at
      real(dp), intent(out) :: b(3, 9), jacobian
      real(dp) :: slopes(3), along(2)

      slopes = [at - 0.5_dp, -2*at, at + 0.5_dp]
      along = matmul(xy - spread(xy(:, 2), 2, 3), slopes)
      jacobian = norm2(along)
      along = along/jacobian
      slopes = slopes/jacobian
      b = 0
      b(1, 1::3) = along(1)*slopes
      b(1, 2::3) = along(2)*slopes
      b(2, 1::3) = -along(2)*slopes
      b(2, 2::3) = along(1)*slopes
      b(2, 3::3) = -[at*(at - 1)/2, 1 - at**2, at*(at + 1)/2]
      b(3, 3::3) = slopes
   end subroutine strain_matrix

   pure subroutine fill_beams(n, xy, rigidity, stiffness, actions) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: xy(2, 3, n)
      real(dp), intent(in) :: rigidity(3)  !< against each strain
      real(dp), intent(out) :: stiffness(9, 9, n)
      real(dp), intent(out) :: actions(3, 9, 2, n)  !< tension, shear and moment at both ends, per nodal movement
      real(dp) :: b(3, 9), db(3, 9), jacobian
      integer :: e, side

      stiffness = 0
      actions = 0
      do e = 1, n
         do side = -1, 1, 2
            call strain_matrix(xy(:, :, e), side*gauss, b, jacobian)
            db = spread(rigidity, 2, 9)*b
            stiffness(:, :, e) = stiffness(:, :, e) + matmul(transpose(b), db)*jacobian
            actions(:, :, 1, e) = actions(:, :, 1, e) + db*(1 - side/gauss)/2
            actions(:, :, 2, e) = actions(:, :, 2, e) + db*(1 + side/gauss)/2
         end do
      end do
   end subroutine fill_beams
end module soilpress_curved_beams
