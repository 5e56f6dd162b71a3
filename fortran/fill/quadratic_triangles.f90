!> Six-node isoparametric triangles in plane strain: three corners anticlockwise, then the middles of sides 12, 23, 31.
!>
!> Tension is positive. Stresses are (xx, yy, xy), and nodal vectors (u1, v1, u2, ...).
module soilpress_quadratic_triangles
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: rule, shapes, slopes, determinant, gradients_at
   public :: fill_triangle_stiffness, fill_triangle_shares, fill_triangle_stress

   !> Of weight 1/6 each. Exact for straight sides, and for uniform stress with curved ones.
   real(dp), parameter :: rule(2, 3) = reshape([1, 1, 4, 1, 1, 4], [2, 3])/6.0_dp

contains

   pure function shapes(at)
      real(dp), intent(in) :: at(2)
      real(dp) :: shapes(6), l(3)

      l = [1 - at(1) - at(2), at(1), at(2)]
      shapes = [l*(2*l - 1), 4*l(1)*l(2), 4*l(2)*l(3), 4*l(3)*l(1)]
   end function shapes

   !> Of the shape functions, in the element's own coordinates.
   pure function slopes(at)
      real(dp), intent(in) :: at(2)
      real(dp) :: slopes(6, 2), rest

      rest = 1 - at(1) - at(2)
      slopes(:, 1) = [1 - 4*rest, 4*at(1) - 1, 0.0_dp, 4*(rest - at(1)), 4*at(2), -4*at(2)]
      slopes(:, 2) = [1 - 4*rest, 0.0_dp, 4*at(2) - 1, -4*at(1), 4*at(1), 4*(rest - at(2))]
   end function slopes

   pure real(dp) function determinant(a)
      real(dp), intent(in) :: a(2, 2)

      determinant = a(1, 1)*a(2, 2) - a(1, 2)*a(2, 1)
   end function determinant

   !> Coordinates from the first node, which keeps the digits of a small triangle far from the origin.
   pure function from_first(xy) result(relative)
      real(dp), intent(in) :: xy(2, 6)
      real(dp) :: relative(2, 6)

      relative(1, :) = xy(1, :) - xy(1, 1)
      relative(2, :) = xy(2, :) - xy(2, 1)
   end function from_first

   !> Of the shape functions, in x and y.
   pure subroutine gradients_at(xy, at, gradients, jacobian)
      real(dp), intent(in) :: xy(2, 6), at(2)
      real(dp), intent(out) :: gradients(6, 2), jacobian
      real(dp) :: local(6, 2), relative(2, 6), map(2, 2)

      local = slopes(at)
      relative = from_first(xy)
      map = matmul(relative, local)
      jacobian = determinant(map)
      gradients(:, 1) = (local(:, 1)*map(2, 2) - local(:, 2)*map(2, 1))/jacobian
      gradients(:, 2) = (local(:, 2)*map(1, 1) - local(:, 1)*map(1, 2))/jacobian
   end subroutine gradients_at

   pure subroutine strain_matrix(xy, at, b, jacobian)
      real(dp), intent(in) :: xy(2, 6), at(2)
      real(dp), intent(out) :: b(3, 12), jacobian
      real(dp) :: gradients(6, 2)

      call gradients_at(xy, at, gradients, jacobian)
      b = 0
      b(1, 1::2) = gradients(:, 1)
      b(2, 2::2) = gradients(:, 2)
      b(3, 1::2) = b(2, 2::2)
      b(3, 2::2) = b(1, 1::2)
   end subroutine strain_matrix

   pure function elasticity(modulus, poisson) result(d)
      real(dp), intent(in) :: modulus, poisson
      real(dp) :: d(3, 3)

      d(:, 1) = [1 - poisson, poisson, 0.0_dp]
      d(:, 2) = [poisson, 1 - poisson, 0.0_dp]
      d(:, 3) = [0.0_dp, 0.0_dp, 0.5_dp - poisson]
      d = d*modulus/((1 + poisson)*(1 - 2*poisson))
   end function elasticity

   pure subroutine fill_triangle_stiffness(n, xy, modulus, poisson, stiffness) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: xy(2, 6, n), modulus(n), poisson(n)
      real(dp), intent(out) :: stiffness(12, 12, n)
      real(dp) :: b(3, 12), db(3, 12), jacobian
      integer :: e, point, j

      do e = 1, n
         stiffness(:, :, e) = 0
         do point = 1, 3
            call strain_matrix(xy(:, :, e), rule(:, point), b, jacobian)
            db = matmul(elasticity(modulus(e), poisson(e)), b)*jacobian/6
            do j = 1, 12
               stiffness(:, j, e) = stiffness(:, j, e) + b(1, :)*db(1, j) + b(2, :)*db(2, j) + b(3, :)*db(3, j)
            end do
         end do
      end do
   end subroutine fill_triangle_stiffness

   pure subroutine fill_triangle_shares(n, xy, shares, least) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: xy(2, 6, n)
      real(dp), intent(out) :: shares(6, n)  !< of the area, and so of the weight, that each node carries
      real(dp), intent(out) :: least(n)  !< Jacobian, over the square of the size; not positive if folded
      real(dp), parameter :: nodes(2, 6) = reshape([0, 0, 2, 0, 0, 2, 1, 0, 1, 1, 0, 1], [2, 6])/2.0_dp
      real(dp), parameter :: points(2, 9) = reshape([rule, nodes], [2, 9])
      real(dp) :: jacobian(9), relative(2, 6), local(6, 2, 9)
      integer :: e, point

      do point = 1, 9
         local(:, :, point) = slopes(points(:, point))
      end do
      do e = 1, n
         relative = from_first(xy(:, :, e))
         jacobian = [(determinant(matmul(relative, local(:, :, point))), point=1, 9)]
         least(e) = minval(jacobian)/max(maxval(maxval(relative, dim=2) - minval(relative, dim=2))**2, tiny(1.0_dp))
         shares(:, e) = 0
         do point = 1, 3
            shares(:, e) = shares(:, e) + shapes(rule(:, point))*jacobian(point)/6
         end do
      end do
   end subroutine fill_triangle_shares

   !> At one point of each triangle.
   pure subroutine fill_triangle_stress(n, xy, at, u, modulus, poisson, stress, weights) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: xy(2, 6, n), at(2, n), u(12, n), modulus(n), poisson(n)
      real(dp), intent(out) :: stress(3, n)
      real(dp), intent(out) :: weights(6, n)  !< that interpolate nodal values there
      real(dp) :: b(3, 12), jacobian
      integer :: e

      do e = 1, n
         call strain_matrix(xy(:, :, e), at(:, e), b, jacobian)
         stress(:, e) = matmul(elasticity(modulus(e), poisson(e)), matmul(b, u(:, e)))
         weights(:, e) = shapes(at(:, e))
      end do
   end subroutine fill_triangle_stress
end module soilpress_quadratic_triangles
