!> The extrapolation table of cautious Romberg quadrature, and what it says about one interval.
!>
!> C. de Boor, "CADRE: an algorithm for numerical quadrature", in Mathematical Software (1971).
!> Every threshold here decides digits of the 1984 tables; see docs/quadrature.md.
module soilpress_romberg_table
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: extend, judge, too_big, negligible

   integer, parameter, public :: max_level = 10, max_depth = 30

   !> What `judge` can say. A smooth split is one whose halves need not prove their smoothness anew.
   integer, parameter, public :: refine = 1, probe = 2, split = 3, split_as_smooth = 4, &
                                 accept = 5, accept_singular = 6

   !> Level l has 2**(l - 1) panels.
   type, public :: table
      real(dp) :: mean(max_level, max_level)  !< (column, level): trapezoid means and their extrapolations
      real(dp) :: step(max_level, max_level)  !< (column, level): change from the level before
      real(dp) :: magnitude                   !< trapezoid mean of |f|
      real(dp) :: width                       !< |width| of the interval
      real(dp) :: allowance                   !< the interval's share of the tolerance
      real(dp) :: estimate, error             !< the mean of f as last judged, and the integral's error
      real(dp) :: largest_mean, last_error    !< these two carry over from interval to interval
   end type table

contains

   !> Add level `l`, given its trapezoid mean.
   pure subroutine extend(t, l, trapezoid)
      type(table), intent(inout) :: t
      integer, intent(in) :: l
      real(dp), intent(in) :: trapezoid
      integer :: k
      real(dp), parameter :: weight(max_level) = [(1/(4.0_dp**k - 1), k=1, max_level)]

      t%mean(1, l) = trapezoid
      do k = 1, l - 1
         t%step(k, l) = t%mean(k, l) - t%mean(k, l - 1)
         t%mean(k + 1, l) = t%mean(k, l) + t%step(k, l)*weight(k)
      end do
   end subroutine extend

   !> Recognise the integrand's behaviour from the rate at which the trapezoid means converge.
   pure subroutine judge(t, l, depth, smooth, verdict)
      type(table), intent(inout) :: t
      integer, intent(in) :: l, depth
      logical, intent(in) :: smooth
      integer, intent(out) :: verdict
      real(dp) :: earlier, later, q

      later = t%step(1, l)
      t%estimate = t%mean(1, l)
      t%error = t%width*abs(later)
      t%largest_mean = max(t%largest_mean, abs(t%estimate))
      if (l == 2) then
         verdict = merge(probe, refine, negligible(0.1_dp*later, t%magnitude))
         return
      end if

      ! The rate is earlier/later. The commonest tests are multiplied out, so that they wait for no division.
      earlier = t%step(1, l - 1)
      if (negligible(later, 10*t%magnitude) .or. abs(earlier) <= 0) then
         verdict = merge(split, probe, too_big(t, t%error))
      else if (abs(earlier - 4*later) <= 0.15_dp*abs(later)) then  ! smooth
         call romberg(t, l, depth, verdict)
      else if (abs(abs(earlier) - 2*abs(later)) < 0.01_dp*abs(later)) then  ! a jump
         verdict = merge(split_as_smooth, accept, too_big(t, t%error))
      else if (l == 3) then
         verdict = refine
      else
         q = earlier/later
         if (abs(q - ratio(t, 1, l - 1)) <= 0.1_dp*abs(q)) then
            call end_singularity(t, l, q, depth, verdict)
         else if (l == 4 .and. .not. smooth) then
            verdict = refine
         else
            verdict = merge(split, probe, too_big(t, t%error))
         end if
      end if
   end subroutine judge

   !> Move along the row for as long as each column converges as a smooth integrand's would.
   pure subroutine romberg(t, l, depth, verdict)
      type(table), intent(inout) :: t
      integer, intent(in) :: l, depth
      integer, intent(out) :: verdict
      real(dp) :: factor, r
      integer :: k

      factor = 4
      do k = 2, l - 1
         t%error = abs(t%step(k - 1, l))*(t%width/(factor - 1))
         if (.not. too_big(t, t%error)) then
            t%estimate = t%mean(k, l)
            verdict = accept
            return
         end if
         if (k == l - 1) exit
         r = ratio(t, k, l)
         if (abs(r) <= 0) cycle
         if (r <= factor) exit
         if (abs(r/4 - factor) < 0.1_dp*factor) factor = 4*factor
      end do
      call review(t, l, k, depth, verdict)
   end subroutine romberg

   !> The means converge steadily at a rate `q` other than 4, as they do beside x**alpha.
   pure subroutine end_singularity(t, l, q, depth, verdict)
      type(table), intent(inout) :: t
      real(dp), intent(in) :: q
      integer, intent(in) :: l, depth
      integer, intent(out) :: verdict
      real(dp) :: rate

      rate = ratio(t, l - 2, l)
      if (q < 1.1_dp) then
         verdict = split
      else if (rate > 4.5_dp) then
         call romberg(t, l, depth, verdict)
      else if (rate < 1.1_dp .or. abs(rate - ratio(t, l - 3, l)) > 0.15_dp*q) then
         verdict = split
      else
         call aitken(t, l, rate, depth, verdict)
      end if
   end subroutine end_singularity

   !> Remove error terms in order of size: those of the singularity (rate, 2 rate, 4 rate, ...)
   !> interleaved with the regular ones (4, 16, 64, ...).
   pure subroutine aitken(t, l, rate, depth, verdict)
      type(table), intent(inout) :: t
      real(dp), intent(in) :: rate
      integer, intent(in) :: l, depth
      integer, intent(out) :: verdict
      real(dp) :: mean(max_level), step(max_level), factor, regular, singular
      integer :: k

      factor = rate
      regular = 4
      singular = 2*rate
      mean(1) = 0
      mean(2:l) = t%mean(1, 2:l) + t%step(1, 2:l)/(factor - 1)
      k = 2
      do
         step(k:l) = mean(k:l) - mean(k - 1:l - 1)
         t%error = t%error/(factor - 1)
         if (.not. too_big(t, t%error)) then
            t%estimate = mean(l)
            verdict = accept_singular
            return
         end if
         k = k + 1
         if (k == l - 1) exit
         factor = min(regular, singular)
         if (regular < singular) then
            regular = 4*regular
         else
            singular = 2*singular
         end if
         if (min(quotient(t, step(l - 2), step(l - 1)), quotient(t, step(l - 1), step(l))) < 0.85_dp*factor) exit
         t%error = t%width*abs(step(l))
         mean(k:l) = mean(k:l) + step(k:l)/(factor - 1)
      end do
      call review(t, l, k, depth, verdict)
   end subroutine aitken

   !> Extrapolation stopped at `column`, short of the tolerance: refine if the levels left may reach it.
   pure subroutine review(t, l, column, depth, verdict)
      type(table), intent(inout) :: t
      integer, intent(in) :: l, column, depth
      integer, intent(out) :: verdict
      real(dp) :: previous

      previous = t%last_error
      t%last_error = t%error
      verdict = refine
      if (l < 5) return
      if (l - column > 2 .and. depth < max_depth) then
         verdict = split_as_smooth
      else if (too_big(t, t%error/max(previous/t%error, 1.1_dp)**(max_level - l))) then
         verdict = split_as_smooth
      end if
   end subroutine review

   pure real(dp) function ratio(t, column, level)
      type(table), intent(in) :: t
      integer, intent(in) :: column, level

      ratio = quotient(t, t%step(column, level - 1), t%step(column, level))
   end function ratio

   !> The ratio of two successive steps, or 0 where the later one is lost in rounding.
   pure real(dp) function quotient(t, earlier, later)
      type(table), intent(in) :: t
      real(dp), intent(in) :: earlier, later

      quotient = 0
      if (.not. negligible(later, 10*t%magnitude)) quotient = earlier/later
   end function quotient

   pure logical function too_big(t, error)
      type(table), intent(in) :: t
      real(dp), intent(in) :: error

      too_big = error > t%allowance .and. .not. negligible(error, 10*t%width*t%largest_mean)
   end function too_big

   !> Whether adding |x| leaves `beside` unchanged in floating point.
   pure logical function negligible(x, beside)
      real(dp), intent(in) :: x, beside

      negligible = beside + abs(x) <= beside
   end function negligible
end module soilpress_romberg_table
