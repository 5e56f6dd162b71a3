!> The quadrature over the wavenumber: equations 12 and 13 of docs/rigid-method.md.
module soilpress_wavenumbers
   use soilpress_kinds, only: dp
   use soilpress_plane_curves, only: pi
   use soilpress_strata, only: layer
   implicit none (type, external)
   private
   public :: wavenumber_rule_for

   !> The ray lies midway between the real axis and the nearest poles, which are at least 30 degrees from it.
   real(dp), parameter :: ray_angle = pi/12

   !> For a receiver to the right of its source. For one to the left, the ray is mirrored in the real axis.
   type, public :: wavenumber_rule
      complex(dp), allocatable :: k(:), weight(:)
      real(dp) :: cutoff  !< a wave is dropped once it has decayed by exp(-cutoff)
   end type wavenumber_rule

contains

   !> `precision` is relative, and `span` is the greatest distance in x from a source to a receiver.
   pure type(wavenumber_rule) function wavenumber_rule_for(layers, precision, span) result(rule)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, span
      real(dp), allocatable :: s(:)
      real(dp) :: exponent, depth, lowest, highest, step
      integer :: m

      exponent = -log(precision)
      rule%cutoff = exponent + 8
      depth = layers(size(layers))%bottom
      ! A stiff layer on a soft one carries a load sideways, by about the depth times the root of their contrast.
      lowest = 0.5_dp/max(span, depth*sqrt(maxval(layers%shear)/minval(layers%shear)))
      highest = 2*rule%cutoff/minval(layers%bottom - layers%top)
      step = 2*pi*ray_angle/exponent
      allocate (s, source=[(m*step, m=-nint(log(exponent)/step), ceiling(log(highest/lowest)/step))])
      rule%k = [(0.0_dp, 0.0_dp), lowest*exp(cmplx(s - exp(-s), ray_angle, dp))]
      rule%weight = [(0.0_dp, 0.0_dp), cmplx(-step*(1 + exp(-s)), 0, dp)]
      ! The node at k = 0 fixes the constant, so that the sum of weight exp(-k h) is log h.
      rule%weight(1) = log(depth) - sum(rule%weight*exp(-rule%k*depth))
   end function wavenumber_rule_for
end module soilpress_wavenumbers
