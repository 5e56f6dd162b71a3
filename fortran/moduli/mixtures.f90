!> Elastic moduli of a mixture of isotropic phases (Brown 1966, sections 1.5, 2.2 and 2.4, and appendix A).
!>
!> Phase 1 is the matrix, where there is one. `bounds` is (lower or upper, bulk or shear or Young's).
module soilpress_mixtures
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: moduli_hashin_shtrikman, moduli_composite_spheres, moduli_paul, moduli_meter

contains

   elemental real(dp) function bulk(young, poisson)
      real(dp), intent(in) :: young, poisson

      bulk = young/(3*(1 - 2*poisson))
   end function bulk

   elemental real(dp) function shear(young, poisson)
      real(dp), intent(in) :: young, poisson

      shear = young/(2*(1 + poisson))
   end function shear

   elemental real(dp) function young_of(k, g)
      real(dp), intent(in) :: k, g

      young_of = 9*k*g/(3*k + g)
   end function young_of

   !> Eqs. 1.5.2 to 1.5.9, in the equivalent form that needs no special case for equal moduli.
   pure subroutine moduli_hashin_shtrikman(n, young, poisson, c, bounds) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: young(n), poisson(n), c(n)
      real(dp), intent(out) :: bounds(2, 3)
      real(dp) :: k(n), g(n), k0(2), g0(2), zeta
      integer :: i

      k = bulk(young, poisson)
      g = shear(young, poisson)
      k0 = [minval(k, c > 0), maxval(k, c > 0)]
      g0 = [minval(g, c > 0), maxval(g, c > 0)]
      do i = 1, 2
         zeta = g0(i)*(9*k0(i) + 8*g0(i))/(6*(k0(i) + 2*g0(i)))
         bounds(i, 1) = sum(c*k/(3*k + 4*g0(i)))/sum(c/(3*k + 4*g0(i)))
         bounds(i, 2) = sum(c*g/(g + zeta))/sum(c/(g + zeta))
      end do
      bounds(:, 3) = young_of(bounds(:, 1), bounds(:, 2))
   end subroutine moduli_hashin_shtrikman

   !> Eqs. 1.5.10 to 1.5.13, with the corrections listed in legacy_listings/brown-1966.
   pure subroutine moduli_composite_spheres(n, young, poisson, fractions, bounds) bind(c)
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: young(n), poisson(n), fractions(n)
      real(dp), intent(out) :: bounds(2, 3)
      real(dp) :: k(n), g(n), theta(2:n), phi(2:n), c

      k = bulk(young, poisson)
      g = shear(young, poisson)
      c = sum(fractions(2:))
      associate (k0 => k(1), g0 => g(1), ki => k(2:), gi => g(2:), ci => fractions(2:))
         call shear_concentrations(k0, g0, ki, gi, c, theta, phi)
         bounds(1, 1) = k0/(1 + (3 + 4*g0/k0)*sum((k0 - ki)*ci/(3*ki + 4*g0*(1 - c + c*ki/k0))))
         bounds(2, 1) = k0 + (3*k0 + 4*g0)*sum((ki - k0)*ci/(4*g0 + 3*(ki - (ki - k0)*c)))
         bounds(1, 2) = g0/(1 - sum((gi/g0 - 1)*ci*phi))
         bounds(2, 2) = g0*(1 + sum((gi/g0 - 1)*ci*theta))
      end associate
      bounds(:, 3) = young_of(bounds(:, 1), bounds(:, 2))
   end subroutine moduli_composite_spheres

   !> Appendix A, with its letters. Only the product of a and d occurs, and it is finite at c = 0.
   elemental subroutine shear_concentrations(k0, g0, ki, gi, c, theta, phi)
      real(dp), intent(in) :: k0, g0, ki, gi, c
      real(dp), intent(out) :: theta, phi
      real(dp) :: n, c7, u, t, ad, b, e, f, g

      n = gi/g0
      c7 = c**(7.0_dp/3)
      u = (8*(6*ki + 17*gi) + n*(57*ki + 4*gi))*(3*k0 + g0)/(35*(3*k0 + 4*g0)*(3*ki + gi))
      t = 4*c7*(6*ki + 17*gi)/(3*ki + gi)
      ad = 84*u*(n - 1)*(3*k0 + g0)/(15*k0 + 20*g0)*c*(1 - c**(2.0_dp/3))**2
      b = t + 4*(1 - c7)*u*(6*k0 + 17*g0)/(3*k0 + g0)
      e = n + (1 - n)*(3*k0*(3 + 2*c) + 4*g0*(2 + 3*c))/(15*k0 + 20*g0)
      f = t - u*(4*c7*(12*k0 + 34*g0) + 57*k0 + 4*g0)/(2*(3*k0 + g0))
      g = n + (1 - n)*(1 - c)*(9*k0 + 8*g0)/(15*k0 + 20*g0)
      theta = b/(b*e - ad)
      phi = f/(f*g - ad)
   end subroutine shear_concentrations

   !> Eqs. 2.2.3 and 2.2.4: the shear modulus and Poisson's ratio of a mixture of two phases, from its Young's modulus.
   pure subroutine moduli_paul(young, poisson, measured, shear_modulus, ratio) bind(c)
      real(dp), intent(in) :: young(2), poisson(2), measured
      real(dp), intent(out) :: shear_modulus, ratio
      real(dp) :: g(2)

      g = shear(young, poisson)
      shear_modulus = g(1) + (g(2) - g(1))*(measured - young(1))/(young(2) - young(1))
      ratio = measured/(2*shear_modulus) - 1
   end subroutine moduli_paul

   !> Eqs. 2.4.20 to 2.4.30: the diameter, in rocks, of a sample whose bulk modulus moves by the fraction `m`
   !> when it holds one standard deviation fewer, or more, rocks. It is 0 if no count of rocks moves it that far.
   pure subroutine moduli_meter(n, young, poisson, c, m, corrected, diameters) bind(c)
      integer(c_int), intent(in) :: n, corrected
      real(dp), intent(in) :: young(n), poisson(n), c(n), m
      real(dp), intent(out) :: diameters(2)
      real(dp) :: k(n), g0, cj, a, s, moved(2), change(2)

      k = bulk(young, poisson)
      g0 = shear(young(1), poisson(1))
      cj = 3*sum(c(2:)*(k(2:) - k(1))/(3*k(2:) + 4*g0))
      ! The modulus is (k0 + a cJ)/(1 + s cJ).
      a = 4*g0/3 + merge(0, 2, corrected /= 0)*k(1)
      s = merge(-1, 1, corrected /= 0)
      moved = (k(1) + a*cj)/(1 + s*cj)*(1 + sign(m, cj)*[-1, 1])
      diameters = 0
      if (abs(cj) <= 0) return
      where (abs(a - s*moved) > 0)
         change = ((moved - k(1))/(a - s*moved)/cj - 1)*[-1, 1]
         where (change > 0) diameters = (sum(c(2:))*change**2)**(-1.0_dp/3)
      end where
   end subroutine moduli_meter
end module soilpress_mixtures
