!> The probability of each linear Gaussian model, given a survey: equation 11 of docs/inverse-method.md.
module model_weights
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: weigh_models

   real(dp), parameter :: negligible = -40  !< the logarithm of a weight that is lost beside 1

contains

   !> Each model takes the variance of the noise that suits it best, within the limits.
   pure subroutine weigh_models(surveys, models, factors, log_factor, squares, spare, least, most, &
                                chance, variance, log_evidence) bind(c)
      integer(c_int), intent(in) :: surveys, models
      integer(c_int), intent(in) :: factors                 !< 1 if the surveys share `log_factor`, or else `surveys`
      real(dp), intent(in) :: log_factor(factors, models)   !< the prior chance, over the root of the determinant
      real(dp), intent(in) :: squares(surveys, models)      !< of the data, weighted by the inverse covariance
      integer(c_int), intent(in) :: spare                   !< the readings, less the free unknowns
      real(dp), intent(in) :: least(surveys), most          !< the limits of the variance
      real(dp), intent(out) :: chance(surveys, models), variance(surveys, models), log_evidence(surveys)
      real(dp) :: log_least(surveys), highest(surveys), total(surveys)
      real(dp) :: log_variance
      integer :: s, m

      log_least = log(least)
      highest = -huge(1.0_dp)
      do m = 1, models
         do s = 1, surveys
            variance(s, m) = max(min(squares(s, m)/spare, most), least(s))
            log_variance = log_least(s)
            if (variance(s, m) > least(s)) log_variance = log(variance(s, m))
            chance(s, m) = log_factor(min(s, factors), m) - (spare*log_variance + squares(s, m)/variance(s, m))/2
            highest(s) = max(highest(s), chance(s, m))
         end do
      end do

      total = 0
      do m = 1, models
         where (chance(:, m) - highest > negligible)
            chance(:, m) = exp(chance(:, m) - highest)
         else where
            chance(:, m) = 0
         end where
         total = total + chance(:, m)
      end do
      do m = 1, models
         chance(:, m) = chance(:, m)/total
      end do
      log_evidence = highest + log(total)
   end subroutine weigh_models
end module model_weights
