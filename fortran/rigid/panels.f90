!> Straight and circular panels, and the integrals of log(z - t) and its derivatives along them.
!>
!> A panel is t = middle + half (s + bend)/(1 + bend s), for s in [-1, 1] and an imaginary `bend`. Then z - t is
!> w - s times a smooth factor, so that the singular part is integrated in closed form, however close z may be.
module panels
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, singular_weights, logarithm
   use melan_potentials, only: i
   implicit none (type, external)
   private
   public :: panel_from, nodes_of, parameter_of, is_within, log_derivatives

   type, public :: panel
      complex(dp) :: middle, half, bend
      complex(dp), allocatable :: point(:), tangent(:)  !< at the nodes of a rule
      real(dp), allocatable :: stretch(:)               !< |dt/ds|
      complex(dp), allocatable :: skew(:), log_skew(:)  !< 1 + bend s
   end type panel

   !> The m-th derivative of log(z) is this over z**m.
   real(dp), parameter :: factorial(4) = [1, -1, 2, -6]

contains

   pure type(panel) function panel_from(arc, rule) result(p)
      real(dp), intent(in) :: arc(5)  !< x and depth of each end, and the angle through which it turns
      type(gauss_rule), intent(in) :: rule

      p%middle = cmplx(arc(3) + arc(1), arc(4) + arc(2), dp)/2
      p%half = cmplx(arc(3) - arc(1), arc(4) - arc(2), dp)/2
      p%bend = -i*tan(arc(5)/4)
      allocate (p%skew, source=1 + p%bend*rule%node)
      allocate (p%log_skew, source=logarithm(p%skew))
      allocate (p%point, source=p%middle + p%half*(rule%node + p%bend)/p%skew)
      allocate (p%tangent, source=p%half*(1 - p%bend**2)/p%skew**2)
      allocate (p%stretch, source=abs(p%tangent))
      p%tangent = p%tangent/p%stretch
   end function panel_from

   !> For each node: x, depth, the normal, and the length that it stands for.
   pure function nodes_of(arc, rule) result(nodes)
      real(dp), intent(in) :: arc(5)
      type(gauss_rule), intent(in) :: rule
      real(dp) :: nodes(5, size(rule%node))
      type(panel) :: p

      p = panel_from(arc, rule)
      nodes(1, :) = real(p%point)
      nodes(2, :) = aimag(p%point)
      nodes(3, :) = aimag(p%tangent)
      nodes(4, :) = -real(p%tangent)
      nodes(5, :) = p%stretch*rule%weight
   end function nodes_of

   !> The s at which the panel's formula gives z.
   pure complex(dp) function parameter_of(p, z) result(w)
      type(panel), intent(in) :: p
      complex(dp), intent(in) :: z
      complex(dp) :: below

      below = p%half - p%bend*(z - p%middle)
      w = (z - p%middle - p%bend*p%half)*conjg(below)/max(below%re**2 + below%im**2, 1.0e-200_dp)
      if (abs(below%re) + abs(below%im) <= 0) w = 1.0e30_dp
   end function parameter_of

   !> Whether w is inside the ellipse on which the error of an n-point Gauss rule is about rho**(-2n).
   pure logical function is_within(w, rho)
      complex(dp), intent(in) :: w
      real(dp), intent(in) :: rho

      is_within = (w%re/(rho + 1/rho))**2 + (w%im/(rho - 1/rho))**2 < 0.25_dp
   end function is_within

   !> Weights at the nodes for the integral, by length, of a smooth function times each derivative of log(i (z - t)).
   !> The factor i keeps the branch cut out of the ground. A z on the panel is approached from the direction `side`.
   pure subroutine log_derivatives(p, rule, z, side, highest, d)
      type(panel), intent(in) :: p
      type(gauss_rule), intent(in) :: rule
      complex(dp), intent(in) :: z, side
      integer, intent(in) :: highest
      complex(dp), intent(inout) :: d(0:, :)
      complex(dp) :: w, inverse, power, gap, branch
      integer :: j, m, far

      w = parameter_of(p, z)
      if (.not. is_within(w, 3.0_dp)) then
         do j = 1, size(rule%node)
            gap = z - p%point(j)
            power = p%stretch(j)*rule%weight(j)
            d(0, j) = power%re*logarithm(i*gap)
            inverse = conjg(gap)*(1/(gap%re**2 + gap%im**2))
            do m = 1, highest
               power = power*inverse
               d(m, j) = factorial(m)*power
            end do
         end do
         return
      end if

      if (abs(w%im*p%half) < 16*epsilon(1.0_dp)*(abs(z) + abs(p%half))) then
         w%im = sign(1.0e-100_dp, aimag(side*(1 + p%bend*w%re)**2/p%half))
      end if
      call singular_weights(rule, w, highest, d)
      far = merge(1, size(rule%node), w%re > 0)
      gap = w - rule%node(far)
      branch = logarithm(i*(z - p%point(far))) - logarithm(merge(-gap, gap, rule%tip > 0)) + p%log_skew(far)
      gap = (1 + p%bend*w)/(p%half*(1 - p%bend**2))
      do j = 1, size(rule%node)
         power = p%stretch(j)
         d(0, j) = power%re*(d(0, j) + rule%weight(j)*(branch - p%log_skew(j)))
         inverse = gap*p%skew(j)
         do m = 1, highest
            power = power*inverse
            d(m, j) = factorial(m)*power*d(m, j)
         end do
      end do
   end subroutine log_derivatives
end module panels
