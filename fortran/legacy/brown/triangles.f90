!> Constant-strain triangles of unit thickness in plane stress, as in PSIT (Brown 1966, appendix B).
!>
!> Tension is positive. Stresses are (xx, yy, xy), and nodal vectors (u1, v1, u2, v2, u3, v3). Numbers are the listing's
!> statement labels, and names in capitals its variables. `corners` holds XORD and YORD of the nodes I, J and K.
module soilpress_triangles
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: area, stiffness, stress, nodal_forces, principal

contains

   !> AREA, after 158 and after 181.
   pure real(dp) function area(corners)
      real(dp), intent(in) :: corners(2, 3)
      real(dp) :: j(2), k(2)  !< AJ and BJ; AK and BK

      j = corners(:, 2) - corners(:, 1)
      k = corners(:, 3) - corners(:, 1)
      area = (j(1)*k(2) - k(1)*j(2))/2
   end function area

   !> The entries of A, after 702: the slopes of each corner's shape function, times twice the area.
   pure subroutine gradients(corners, dx, dy)
      real(dp), intent(in) :: corners(2, 3)
      real(dp), intent(out) :: dx(3), dy(3)
      real(dp) :: j(2), k(2)  !< AJ and BJ; AK and BK

      j = corners(:, 2) - corners(:, 1)
      k = corners(:, 3) - corners(:, 1)
      dx = [j(2) - k(2), k(2), -j(2)]
      dy = [k(1) - j(1), -k(1), j(1)]
   end subroutine gradients

   !> 702 to 184: S = transpose(B A) A, with the products of zeros left out and the others in the listing's order.
   !> k(:, :, i, j) is the force at corner i for a displacement of corner j.
   pure function stiffness(corners, modulus, poisson) result(k)
      real(dp), intent(in) :: corners(2, 3)
      real(dp), intent(in) :: modulus, poisson  !< ET and XU
      real(dp) :: direct, cross, shear          !< B(1,1), which is COMM; B(1,2); B(3,3)
      real(dp) :: k(2, 2, 3, 3), dx(3), dy(3)
      integer :: i, j

      call gradients(corners, dx, dy)
      direct = modulus/4/((1 - poisson**2)*area(corners))
      cross = direct*poisson
      shear = direct*((1 - poisson)/2)
      do j = 1, 3
         do i = 1, 3
            k(1, 1, i, j) = (direct*dx(i))*dx(j) + (shear*dy(i))*dy(j)
            k(2, 1, i, j) = (cross*dy(i))*dx(j) + (shear*dx(i))*dy(j)
            k(1, 2, i, j) = (cross*dx(i))*dy(j) + (shear*dy(i))*dx(j)
            k(2, 2, i, j) = (direct*dy(i))*dy(j) + (shear*dx(i))*dx(j)
         end do
      end do
   end function stiffness

   !> 312 to 317: X, Y and XY.
   pure function stress(corners, modulus, poisson, u)
      real(dp), intent(in) :: corners(2, 3)
      real(dp), intent(in) :: modulus, poisson  !< ET and XU
      real(dp), intent(in) :: u(2, 3)           !< DSX and DSY, of the corners
      real(dp) :: xx, yy, shear                 !< EPX, EPY and GAM: the strains, times twice the area
      real(dp) :: stress(3), dx(3), dy(3)

      call gradients(corners, dx, dy)
      xx = dot_product(dx, u(1, :))
      yy = dot_product(dy, u(2, :))
      shear = dot_product([dy, dx], [u(1, :), u(2, :)])
      stress = modulus/((1 - poisson**2)*2*area(corners))*[xx + poisson*yy, yy + poisson*xx, shear]
      stress(3) = stress(3)*(1 - poisson)/2
   end function stress

   !> 520 to 530: the forces at the corners that hold each of the three stresses.
   pure function nodal_forces(corners, sigma) result(forces)
      real(dp), intent(in) :: corners(2, 3)
      real(dp), intent(in) :: sigma(3)  !< SIG
      real(dp) :: forces(3, 6), dx(3), dy(3)

      call gradients(corners, dx, dy)
      forces = 0
      forces(1, 1::2) = dx*sigma(1)/2
      forces(2, 2::2) = dy*sigma(2)/2
      forces(3, 1::2) = dy*sigma(3)/2
      forces(3, 2::2) = dx*sigma(3)/2
   end function nodal_forces

   !> 321 to 420: largest and least stress, largest shear, and the listing's DIRECTION: degrees clockwise from x to the
   !> largest stress, but 0 in place of 90 when there is no shear, and never 45.
   pure function principal(sigma)
      real(dp), intent(in) :: sigma(3)  !< X, Y and XY
      real(dp), parameter :: degrees = 57.29578_dp
      real(dp) :: largest, least, radius, direction  !< XMAX, XMIN, TMAX and PA
      real(dp) :: principal(4)

      associate (xx => sigma(1), yy => sigma(2), xy => sigma(3))
         radius = sqrt(((yy - xx)/2)**2 + xy**2)
         largest = (xx + yy)/2 + radius
         least = (xx + yy)/2 - radius
         direction = 90
         if (abs(yy - xx) > 0) direction = degrees/2*atan(2*xy/(yy - xx))
         if (2*xx - largest - least < 0 .and. abs(direction) > 0) direction = direction - sign(90.0_dp, direction)
      end associate
      principal = [largest, least, radius, direction]
   end function principal
end module soilpress_triangles
