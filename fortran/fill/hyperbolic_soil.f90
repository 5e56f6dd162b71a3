!> Duncan's hyperbolic soil in plane strain (Duncan, Byrne, Wong and Mabry 1980), with Selig's (1988) or Duncan's bulk
!> modulus, and the bounds that CANDE puts on it. Each increment is isotropic and elastic.
!>
!> Stresses and strains are (xx, yy, xy), with tension positive and engineering shear. Moduli are the pair (k, G), for
!> which the mean stress in the plane changes by k (exx + eyy).
module soilpress_hyperbolic_soil
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: soil, stress_change, follow_strain, stress_level, plane_moduli, linear, crushing

   integer, parameter :: linear = 0, selig = 1, duncan = 2, crushing = 3

   real(dp), parameter :: least_confinement = 0.1_dp  !< in atmospheres
   real(dp), parameter :: most_mobilised = 0.95_dp  !< of the hyperbola's asymptote
   real(dp), parameter :: torn_share = 0.0025_dp, torn_poisson = 0.4_dp  !< when both stresses are tensile
   real(dp), parameter :: tearing = 0.002_dp  !< the tension, in atmospheres, over which the soil softens to that
   real(dp), parameter :: fully_unloaded = 0.75_dp  !< of the highest loading so far
   real(dp), parameter :: substep = 0.2_dp  !< of the change of stress over which the moduli change by about half
   integer, parameter :: most_substeps = 500

   type, bind(c) :: soil
      real(dp) :: modulus, poisson  !< if linear; the latter also if it crushes
      real(dp) :: atmosphere, k, n, failure_ratio, cohesion, phi0, delta_phi  !< the angles in radians
      real(dp) :: bi_over_pa, ultimate_strain  !< Selig's
      real(dp) :: kb, m  !< Duncan's
      real(dp) :: k_unloading  !< 0 if unloading follows the tangent
      integer(c_int) :: law
      integer(c_int) :: first_piece, last_piece  !< of its curve, if it crushes
   end type soil

   !> What the model needs to know of a stress. Compression is positive here.
   type :: state
      real(dp) :: major, minor
      real(dp) :: confinement, log_confinement  !< in atmospheres
      real(dp) :: strength  !< the difference of the principal stresses at failure
      real(dp) :: level  !< the share of that in use
   end type state

contains

   pure function stress_change(moduli, strain)
      real(dp), intent(in) :: moduli(2), strain(3)
      real(dp) :: stress_change(3), mean, deviator

      mean = moduli(1)*(strain(1) + strain(2))
      deviator = moduli(2)*(strain(1) - strain(2))
      stress_change = [mean + deviator, mean - deviator, moduli(2)*strain(3)]
   end function stress_change

   pure real(dp) function stress_level(this, stress)
      type(soil), intent(in) :: this
      real(dp), intent(in) :: stress(3)
      type(state) :: now

      stress_level = 0
      if (this%law == linear .or. this%law == crushing) return
      now = state_of(this, stress)
      stress_level = now%level
   end function stress_level

   !> Integrate along a straight path of strain, by the midpoint rule. The mean moduli give the change of stress.
   pure subroutine follow_strain(this, stress, strain, highest, mean_moduli)
      type(soil), intent(in) :: this
      real(dp), intent(in) :: stress(3), strain(3)
      real(dp), intent(inout) :: highest  !< loading so far; that at the path's end is taken when the next begins
      real(dp), intent(out) :: mean_moduli(2)
      type(state) :: now
      real(dp) :: reached(3), rate(3), moduli(2), left, share
      integer :: count

      if (this%law == linear) then
         mean_moduli = plane_moduli(this%modulus, this%poisson)
         return
      end if
      reached = stress
      mean_moduli = 0
      left = 1
      do count = 1, most_substeps
         now = state_of(this, reached)
         call tangent(this, now, highest, moduli)
         rate = stress_change(moduli, strain)
         share = left
         if (count < most_substeps) share = min(left, longest_share(this, now, rate))
         call tangent(this, state_of(this, reached + rate*share/2), highest, moduli)
         reached = reached + stress_change(moduli, strain)*share
         mean_moduli = mean_moduli + moduli*share
         left = left - share
         if (left <= 0) exit
      end do
   end subroutine follow_strain

   pure type(state) function state_of(this, stress) result(now)
      type(soil), intent(in) :: this
      real(dp), intent(in) :: stress(3)
      real(dp) :: mean, radius, phi, sine

      mean = -(stress(1) + stress(2))/2
      radius = sqrt(((stress(1) - stress(2))/2)**2 + stress(3)**2)
      now%major = mean + radius
      now%minor = mean - radius
      now%confinement = max(now%minor/this%atmosphere, least_confinement)
      now%log_confinement = log(now%confinement)
      phi = this%phi0 - this%delta_phi*now%log_confinement/log(10.0_dp)
      sine = sin(min(max(phi, 0.0_dp), 1.5_dp))
      now%strength = 2*(this%cohesion*sqrt(1 - sine**2) + now%confinement*this%atmosphere*sine)/(1 - sine)
      now%strength = max(now%strength, 1e-6_dp*this%atmosphere)
      now%level = 2*radius/now%strength
   end function state_of

   !> A measure that grows with the stress level, and with confinement at a steady level.
   pure real(dp) function loading(now)
      type(state), intent(in) :: now

      loading = now%level*sqrt(sqrt(now%confinement))
   end function loading

   pure subroutine tangent(this, now, highest, moduli)
      type(soil), intent(in) :: this
      type(state), intent(in) :: now
      real(dp), intent(inout) :: highest
      real(dp), intent(out) :: moduli(2)
      real(dp) :: scale, young, unloaded, torn

      scale = this%atmosphere*exp(this%n*now%log_confinement)
      young = this%k*scale*(1 - min(this%failure_ratio*now%level, most_mobilised))**2
      if (this%k_unloading > 0) then
         highest = max(highest, loading(now))
         ! A gradual change keeps the stress continuous in the strain, without which a step could not converge.
         unloaded = min((1 - loading(now)/max(highest, tiny(highest)))/(1 - fully_unloaded), 1.0_dp)
         young = young + unloaded*(this%k_unloading*scale - young)
      end if
      moduli = plane_moduli(young, poisson_ratio(this, now, young))
      torn = min(-now%major/(tearing*this%atmosphere), 1.0_dp)
      if (torn > 0) moduli = moduli + torn*(plane_moduli(torn_share*this%k*scale, torn_poisson) - moduli)
   end subroutine tangent

   pure real(dp) function poisson_ratio(this, now, young) result(nu)
      type(soil), intent(in) :: this
      type(state), intent(in) :: now
      real(dp), intent(in) :: young
      real(dp) :: initial, growth, root, slope
      integer :: iteration

      if (this%law == duncan) then
         nu = bounded(0.5_dp - young/(6*this%kb*this%atmosphere*exp(this%m*now%log_confinement)))
         return
      end if
      ! Selig's modulus depends on the mean stress, and that on nu, so Newton's method finds the two together.
      initial = this%bi_over_pa*this%atmosphere
      growth = max(now%major + now%minor, 0.0_dp)/(3*initial*this%ultimate_strain)
      nu = 0.3_dp
      do iteration = 1, 2
         root = 1/(1 + (1 + nu)*growth)
         slope = young/(3*initial)*growth*root**3
         nu = bounded(nu + (0.5_dp - young/(6*initial)*root**2 - nu)/max(1 - slope, 0.25_dp))
      end do
   end function poisson_ratio

   !> The bulk modulus lies between E/3 and 8E.
   pure real(dp) function bounded(nu)
      real(dp), intent(in) :: nu

      bounded = min(max(nu, 0.0_dp), 0.5_dp - 1/48.0_dp)
   end function bounded

   pure function plane_moduli(young, nu) result(moduli)
      real(dp), intent(in) :: young, nu
      real(dp) :: moduli(2)

      moduli(2) = young/(2*(1 + nu))
      moduli(1) = moduli(2)/(1 - 2*nu)
   end function plane_moduli

   !> The share of the path over which the moduli change little, given the rate of stress along it.
   pure real(dp) function longest_share(this, now, rate)
      type(soil), intent(in) :: this
      type(state), intent(in) :: now
      real(dp), intent(in) :: rate(3)
      real(dp) :: of_mean, of_radius, reserve, to_tearing, pace

      of_mean = (rate(1) + rate(2))/2
      of_radius = sqrt(((rate(1) - rate(2))/2)**2 + rate(3)**2)
      reserve = max(abs(most_mobilised - this%failure_ratio*now%level), 1 - most_mobilised)
      to_tearing = abs(now%major) + tearing*this%atmosphere
      pace = max((abs(of_mean) + of_radius)/(now%confinement*this%atmosphere*min(2*reserve, 1.0_dp))/2, &
                 4*of_radius/(now%strength*reserve)/2, &
                 substep*of_mean/to_tearing*2)
      longest_share = substep/max(pace, substep)
   end function longest_share
end module soilpress_hyperbolic_soil
