!> Gauss rules on [-1, 1], and weights that integrate their functions exactly against log(w - s) or a pole.
!>
!> An ordinary rule's functions are Legendre's, P(k, s). At the free edge of a body the stress grows as one over
!> the root of the distance, so a rule with such a `tip` has P(2k, u)/u in their place, where 2 u**2 = 1 - tip s.
module soilpress_legendre_rules
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: rule_of, basis, interpolation, singular_weights, logarithm, scaled

   !> The most nodes of a rule that is integrated against: 12 at the finest accuracy, 2 that `rigid_join` adds and 8
   !> near a curved panel. Work arrays of this fixed size keep the innermost loops off the heap.
   integer, parameter, public :: most_nodes = 22
   !> What a rule gains to integrate a kernel's smooth factors too: exactly along a straight panel, and with twice as
   !> many along a curved one.
   integer, parameter, public :: extra = 4

   type, public :: gauss_rule
      integer :: tip                         !< the s of the edge, -1 or 1; or 0 for none
      real(dp), allocatable :: node(:), weight(:)
      real(dp), allocatable :: series(:, :)  !< (k, j): the share of function k in the one that is 1 at node j alone
   end type gauss_rule

   real(dp), parameter :: pi = acos(-1.0_dp)

contains

   pure type(gauss_rule) function rule_of(n, tip) result(rule)
      integer, intent(in) :: n, tip
      real(dp) :: p(0:n*(1 + abs(tip))), u, slope
      integer :: j, k, degree, step

      degree = ubound(p, 1)
      rule%tip = tip
      allocate (rule%node(n), rule%weight(n), rule%series(n, n))
      do j = 1, n
         u = (1 - 1/(8.0_dp*degree**2))*cos(pi*(merge(j, n + 1 - j, tip > 0) - 0.25_dp)/(degree + 0.5_dp))
         do step = 1, 4  ! Newton's method, from Tricomi's estimate
            call legendre(u, p)
            slope = degree*(p(degree - 1) - u*p(degree))/(1 - u**2)
            u = u - p(degree)/slope
         end do
         rule%node(j) = merge(u, tip*(1 - 2*u**2), tip == 0)
         rule%weight(j) = merge(2.0_dp, 8*u, tip == 0)/((1 - u**2)*slope**2)
         rule%series(:, j) = rule%weight(j)*p(:degree - 1:degree/n)*[(k + merge(0.5_dp, 0.25_dp, tip == 0), k=0, n - 1)]
      end do
   end function rule_of

   pure subroutine legendre(s, p)
      real(dp), intent(in) :: s
      real(dp), intent(out) :: p(0:)
      integer :: k

      p(0:1) = [1.0_dp, s]
      do k = 1, ubound(p, 1) - 1
         p(k + 1) = ((2*k + 1)*s*p(k) - k*p(k - 1))*(1/(k + 1.0_dp))
      end do
   end subroutine legendre

   !> The first n functions.
   pure function basis(n, tip, s)
      integer, intent(in) :: n, tip
      real(dp), intent(in) :: s
      real(dp) :: basis(n), p(2*n), u

      if (tip == 0) then
         call legendre(s, basis)
      else
         u = sqrt((1 - tip*s)/2)
         call legendre(u, p)
         basis = p(1::2)/u
      end if
   end function basis

   !> The matrix that takes values at the nodes to values at `points`. A slip, which `closes`, is zero at a tip.
   pure function interpolation(rule, points, closes) result(matrix)
      type(gauss_rule), intent(in) :: rule
      real(dp), intent(in) :: points(:)
      logical, intent(in) :: closes
      real(dp) :: matrix(size(points), size(rule%node))
      integer :: j

      do j = 1, size(points)
         matrix(j, :) = matmul(basis(size(rule%node), rule%tip, points(j)), rule%series)
         if (closes) matrix(j, :) = matrix(j, :)*(1 - rule%tip*points(j))/(1 - rule%tip*rule%node)
      end do
   end function interpolation

   !> The principal value. The intrinsic spends most of its time on the last bit near |z| = 1.
   elemental complex(dp) function logarithm(z)
      complex(dp), intent(in) :: z

      logarithm = cmplx(log(z%re**2 + z%im**2)/2, atan2(z%im, z%re), dp)
   end function logarithm

   !> Row 0 is for log(w - s), or log(s - w) if the tip is at 1; row m is for 1/(w - s)**m.
   !> On the interval, the sign of w%im picks the side.
   pure subroutine singular_weights(rule, w, lowest, highest, weights)
      type(gauss_rule), intent(in) :: rule
      complex(dp), intent(in) :: w
      integer, intent(in) :: lowest, highest  !< the rows that are needed
      complex(dp), intent(inout) :: weights(0:4, most_nodes)
      integer, parameter :: fractions(4, 4) = reshape([1, 0, 0, 0, 2, 1, 0, 0, 6, 3, 1, 0, 20, 10, 4, 1], [4, 4])
      complex(dp) :: moment(0:most_nodes - 1, 0:4), in_u(0:2*most_nodes - 1, 0:4), root, half, half_power(7), share
      integer :: n, j, m

      n = size(rule%node)
      if (rule%tip == 0) then
         call legendre_moments(w, moment(:n - 1, :highest))
      else  ! w - s has the factors root - u and root + u, which contribute alike
         root = sqrt(cmplx(1 - rule%tip*w%re, -rule%tip*w%im, dp)/2)
         half = 1/(2*root)
         half_power(1) = half
         do j = 2, 2*highest - 1
            half_power(j) = half_power(j - 1)*half
         end do
         call legendre_moments(root, in_u(:2*n - 2, :highest))
         moment(:n - 1, 0) = scaled(in_u(:2*n - 2:2, 0), 4.0_dp)
         moment(0, 0) = moment(0, 0) + 4*log(2.0_dp)
         do m = 1, highest
            moment(:n - 1, m) = 0
            do j = 1, m
               share = scaled(half_power(2*m - j), 4*(-rule%tip/2.0_dp)**m*fractions(j, m))
               moment(:n - 1, m) = moment(:n - 1, m) + share*in_u(:2*n - 2:2, j)
            end do
         end do
      end if
      do j = 1, n
         do m = lowest, highest
            weights(m, j) = sum(scaled(moment(:n - 1, m), rule%series(:, j)))
         end do
      end do
   end subroutine singular_weights

   !> The integrals of each P(k, s) times log(w - s), in column 0, and times 1/(w - s)**m, by Bonnet's recursion.
   pure subroutine legendre_moments(w, moments)
      complex(dp), intent(in) :: w
      complex(dp), intent(out) :: moments(0:, 0:)
      complex(dp) :: q(-1:2*most_nodes, 0:4), ends(2)
      integer :: k, m, n

      n = size(moments, 1)
      ends = logarithm([w + 1, w - 1])
      q(:n, 0) = 0
      q(-1, :) = 0
      q(0, 0:1) = [(2.0_dp, 0.0_dp), ends(1) - ends(2)]
      do m = 1, ubound(moments, 2)
         if (m > 1) q(0, m) = scaled(1/(w - 1)**(m - 1) - 1/(w + 1)**(m - 1), 1/(m - 1.0_dp))
         do k = 0, n - 1
            q(k + 1, m) = scaled(w*q(k, m) - q(k, m - 1), (2*k + 1.0_dp)/(k + 1)) - scaled(q(k - 1, m), k/(k + 1.0_dp))
         end do
         moments(:, m) = q(0:n - 1, m)
      end do
      moments(0, 0) = (w + 1)*ends(1) - (w - 1)*ends(2) - 2
      do k = 1, n - 1
         moments(k, 0) = scaled(q(k + 1, 1) - q(k - 1, 1), 1/(2*k + 1.0_dp))
      end do
   end subroutine legendre_moments

   !> z*factor, without the two products with zero that promoting the factor would cost.
   elemental complex(dp) function scaled(z, factor)
      complex(dp), intent(in) :: z
      real(dp), intent(in) :: factor

      scaled = cmplx(z%re*factor, z%im*factor, dp)
   end function scaled
end module soilpress_legendre_rules
