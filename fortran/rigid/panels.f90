!> Straight and circular panels, and the integrals of log(z - t) and its derivatives along them.
!>
!> A panel is t = middle + half (s + bend)/(1 + bend s), for s in [-1, 1] and an imaginary `bend`. Then z - t is
!> w - s times a smooth factor, so that the singular part is integrated in closed form, however close z may be.
module soilpress_panels
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: gauss_rule, singular_weights, logarithm, scaled, most_nodes
   use soilpress_plane_curves, only: piece, i
   implicit none (type, external)
   private
   public :: panel_from, parameter_of, is_within, log_derivatives

   type, public :: panel
      complex(dp) :: middle, half, bend
      complex(dp), allocatable :: point(:), tangent(:)  !< at the nodes of a rule
      real(dp), allocatable :: stretch(:)               !< |dt/ds|
      complex(dp), allocatable :: skew(:), log_skew(:)  !< 1 + bend s
   end type panel

   !> How much of the logarithm itself is needed. It costs more than all its derivatives.
   integer, parameter, public :: no_log = 0, real_log = 1, whole_log = 2
   !> The m-th derivative of log(z) is this over z**m.
   real(dp), parameter :: factorial(4) = [1, -1, 2, -6]

contains

   pure type(panel) function panel_from(arc, rule) result(p)
      type(piece), intent(in) :: arc
      type(gauss_rule), intent(in) :: rule

      p%middle = (arc%finish + arc%start)/2
      p%half = (arc%finish - arc%start)/2
      p%bend = -i*tan(arc%turn/4)
      allocate (p%skew, source=1 + p%bend*rule%node)
      allocate (p%log_skew, source=logarithm(p%skew))
      allocate (p%point, source=p%middle + p%half*(rule%node + p%bend)/p%skew)
      allocate (p%tangent, source=p%half*(1 - p%bend**2)/p%skew**2)
      allocate (p%stretch, source=abs(p%tangent))
      p%tangent = p%tangent/p%stretch
   end function panel_from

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
   pure subroutine log_derivatives(p, rule, z, side, log_part, highest, d)
      type(panel), intent(in) :: p
      type(gauss_rule), intent(in) :: rule
      complex(dp), intent(in) :: z, side
      integer, intent(in) :: log_part, highest
      complex(dp), intent(inout) :: d(0:4, most_nodes)
      complex(dp) :: w

      w = parameter_of(p, z)
      if (is_within(w, 3.0_dp)) then
         if (abs(w%im)*abs(p%half) < 16*epsilon(1.0_dp)*(abs(z) + abs(p%half))) then
            w%im = sign(1.0e-100_dp, aimag(side*(1 + p%bend*w%re)**2/p%half))
         end if
         call in_closed_form(p, rule, z, w, log_part, highest, d)
      else
         call by_gauss(p, rule, z, log_part, highest, d)
      end if
   end subroutine log_derivatives

   pure subroutine by_gauss(p, rule, z, log_part, highest, d)
      type(panel), intent(in) :: p
      type(gauss_rule), intent(in) :: rule
      complex(dp), intent(in) :: z
      integer, intent(in) :: log_part, highest
      complex(dp), intent(inout) :: d(0:4, most_nodes)
      complex(dp) :: gap, inverse, power
      real(dp) :: weight, square
      integer :: j, m

      do j = 1, size(rule%node)
         gap = z - p%point(j)
         square = gap%re**2 + gap%im**2
         weight = p%stretch(j)*rule%weight(j)
         if (log_part == real_log) d(0, j) = weight*log(square)/2
         if (log_part == whole_log) d(0, j) = scaled(logarithm(cmplx(-gap%im, gap%re, dp)), weight)
         inverse = scaled(conjg(gap), 1/square)
         power = scaled(inverse, weight)
         d(1, j) = power
         do m = 2, highest
            power = power*inverse
            d(m, j) = scaled(power, factorial(m))
         end do
      end do
   end subroutine by_gauss

   pure subroutine in_closed_form(p, rule, z, w, log_part, highest, d)
      type(panel), intent(in) :: p
      type(gauss_rule), intent(in) :: rule
      complex(dp), intent(in) :: z, w
      integer, intent(in) :: log_part, highest
      complex(dp), intent(inout) :: d(0:4, most_nodes)
      complex(dp) :: gap, branch, factor, inverse, power
      integer :: j, m, far

      call singular_weights(rule, w, merge(1, 0, log_part == no_log), highest, d)
      if (log_part /= no_log) then
         ! The smooth factor's logarithm is taken at the node farthest from z, which fixes its branch.
         far = merge(1, size(rule%node), w%re > 0)
         gap = w - rule%node(far)
         branch = logarithm(i*(z - p%point(far))) - logarithm(merge(-gap, gap, rule%tip > 0)) + p%log_skew(far)
         do j = 1, size(rule%node)
            d(0, j) = scaled(d(0, j) + scaled(branch - p%log_skew(j), rule%weight(j)), p%stretch(j))
         end do
      end if
      factor = (1 + p%bend*w)/(p%half*(1 - p%bend**2))
      do j = 1, size(rule%node)
         power = p%stretch(j)
         inverse = factor*p%skew(j)
         do m = 1, highest
            power = power*inverse
            d(m, j) = scaled(power, factorial(m))*d(m, j)
         end do
      end do
   end subroutine in_closed_form
end module soilpress_panels
