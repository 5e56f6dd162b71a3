!> The probability of each linear Gaussian model, given a survey: equations 11, 14 and 18 of docs/inverse-method.md.
module soilpress_model_weights
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: weigh_models, weigh_freed

   real(dp), parameter :: negligible = -40  !< the logarithm of a weight that is lost beside 1
   real(dp), parameter :: unlikely = 1e-10_dp  !< the chance of a model that adds nothing to the smallest alarm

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

   !> Weigh the models with the amounts of some patterns left free, and average what they say of the last pattern.
   pure subroutine weigh_freed(surveys, models, patterns, log_factor, products, readings_spare, least, &
                               is_noise_known, log_evidence, departure) bind(c)
      integer(c_int), intent(in) :: surveys, models, patterns
      real(dp), intent(in) :: log_factor(models)
      !> Of each pair among the patterns and the data, as in equation 14: the upper triangle, by rows.
      real(dp), intent(in) :: products(surveys, models, (patterns + 1)*(patterns + 2)/2)
      integer(c_int), intent(in) :: readings_spare     !< the readings, less the free unknowns
      real(dp), intent(in) :: least(surveys)           !< variance of the noise
      integer(c_int), intent(in) :: is_noise_known
      real(dp), intent(out) :: log_evidence(surveys)
      !> The amount and its deviation, both over the noise; the surprise; and the chance of as much without the pattern.
      real(dp), intent(out) :: departure(surveys, 4)
      real(dp), allocatable, dimension(:, :) :: factor, squares, precision, amount, chance, variance
      real(dp) :: upper(size(products, 3)), surprise, tails
      integer :: s, m, spare

      allocate (factor(surveys, models))
      allocate (squares, precision, amount, chance, variance, mold=factor)
      do m = 1, models
         do s = 1, surveys
            upper = products(s, m, :)
            call eliminate(patterns, upper, factor(s, m), squares(s, m), precision(s, m), amount(s, m))
         end do
         factor(:, m) = log_factor(m) - factor(:, m)/2
      end do
      spare = max(readings_spare - patterns, 1)
      call weigh_models(surveys, models, surveys, factor, squares, spare, least, huge(1.0_dp), &
                        chance, variance, log_evidence)

      departure = 0
      do m = 1, models
         do s = 1, surveys
            if (chance(s, m) < unlikely) cycle
            amount(s, m) = amount(s, m)/sqrt(variance(s, m))
            surprise = abs(amount(s, m))*sqrt(precision(s, m))
            ! Wallace's normal deviate for Student's t
            if (is_noise_known == 0) surprise = sqrt((spare - 0.5_dp)*log(1 + surprise**2/spare))
            tails = erfc(surprise/sqrt(2.0_dp))
            departure(s, :) = departure(s, :) + chance(s, m)*[amount(s, m), 1/sqrt(precision(s, m)), surprise, tails]
         end do
      end do
   end subroutine weigh_freed

   !> Gaussian elimination of the patterns from one model's products. The last pivot is the data's squares.
   pure subroutine eliminate(patterns, upper, log_determinant, squares, precision, amount)
      integer, intent(in) :: patterns
      real(dp), intent(inout) :: upper(:)
      real(dp), intent(out) :: log_determinant, squares
      real(dp), intent(out) :: precision, amount  !< of the last pattern
      real(dp), parameter :: kept = 1 - 1e-12_dp  ! so that rounding leaves each pivot above zero
      integer :: free, i, pivot, row, length  ! `pivot` and `row` are the places of two diagonal entries

      log_determinant = 0
      precision = 1
      amount = 0
      pivot = 1
      do free = 1, patterns
         length = patterns + 2 - free
         precision = max(upper(pivot), 1e-200_dp)
         log_determinant = log_determinant + log(precision)
         amount = upper(pivot + length - 1)/precision
         row = pivot + length
         do i = 1, length - 1
            upper(row:row + length - i - 1) = upper(row:row + length - i - 1) &
                                              - kept*upper(pivot + i)/precision*upper(pivot + i:pivot + length - 1)
            row = row + length - i
         end do
         pivot = pivot + length
      end do
      squares = max(upper(pivot), 0.0_dp)
   end subroutine eliminate
end module soilpress_model_weights
