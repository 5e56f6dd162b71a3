!> Cautious adaptive Romberg quadrature of one variable: sampling and subdivision.
module soilpress_cautious_romberg
   use soilpress_kinds, only: dp
   use soilpress_romberg_table, only: table, extend, judge, too_big, negligible, max_level, max_depth, refine, probe, &
                                      split, split_as_smooth, accept, accept_singular
   use soilpress_span_cache, only: cache, recall_whole, recall_halves, recall_probes, find_midpoints, add_midpoints
   use soilpress_spans, only: span, span_between, halve, midpoints, probe_points, probe_shares, probe_count
   implicit none (type, external)
   private
   public :: integrate, failed

   !> Status codes, numbered as IMSL's IER. The worst one met is reported.
   integer, parameter, public :: converged = 0, handled_singularity = 65, accepted_irregular = 66, &
                                 exhausted = 131, ill_behaved = 132

   !> The most samples asked for in one call.
   integer, parameter :: max_batch = 2**(max_level - 2)

   type, abstract, public :: integrand
      integer :: samples_left = huge(0)        !< the integral fails when these are spent
      logical :: on_cyber = .false.            !< whose arithmetic places the samples
      type(cache), pointer :: known => null()  !< optional, on the Cyber: positions that earlier integrals have formed
   contains
      procedure(sampler), deferred :: sample
   end type integrand

   abstract interface
      !> Values of the integrand at `x`. One that is not finite fails the integral.
      subroutine sampler(self, n, x, f)
         import :: integrand, dp
         implicit none (type, external)
         class(integrand), intent(inout) :: self
         integer, intent(in) :: n
         real(dp), intent(in) :: x(n)
         real(dp), intent(out) :: f(n)
      end subroutine sampler
   end interface

   type, public :: outcome
      real(dp) :: value = 0, error = 0
      integer :: status = converged
   end type outcome

   !> An interval and its samples. The n midpoints that double n panels are `inner(n:2*n - 1)`,
   !> so each level is one contiguous batch, and each half of the interval inherits half of it.
   type :: interval
      type(span) :: span
      real(dp) :: ends(2)
      integer :: panels
      real(dp) :: inner(2*max_batch - 1)
   end type interval

   type :: progress
      type(outcome) :: total
      type(table) :: table
      real(dp) :: tolerance, too_narrow, scale
      logical :: was_smooth(max_depth + 1)
   end type progress

contains

   !> The integral of `f` from `a` to `b`, to an absolute tolerance. A failed integral has the value 0.
   recursive function integrate(f, a, b, tolerance) result(total)
      class(integrand), intent(inout) :: f
      real(dp), intent(in) :: a, b, tolerance
      type(outcome) :: total
      type(progress) :: run
      type(interval), target :: whole

      if (abs(b - a) <= 0) return
      run%tolerance = tolerance
      if (associated(f%known)) then
         call recall_whole(f%known, a, b, whole%span)
      else
         whole%span = span_between(a, b, f%on_cyber)
      end if
      run%too_narrow = abs(whole%span%width)/2.0_dp**max_depth
      run%scale = 10*max(abs(b - a), abs(a), abs(b))
      run%was_smooth = .false.
      run%table%largest_mean = 0
      run%table%last_error = 0
      whole%panels = 1
      call f%sample(2, [whole%span%start, whole%span%finish], whole%ends)
      f%samples_left = f%samples_left - 2
      call cover(f, run, whole, 0.5_dp, 1, .false.)
      total = run%total
      if (failed(total)) total%value = 0
   end function integrate

   elemental logical function failed(total)
      type(outcome), intent(in) :: total

      failed = total%status >= exhausted
   end function failed

   !> Add the integral over `whole` to the total, halving it as often as need be. That uses it up.
   recursive subroutine cover(f, run, whole, share, depth, inherited_smooth)
      class(integrand), intent(inout) :: f
      type(progress), intent(inout) :: run
      type(interval), intent(inout), target :: whole
      real(dp), intent(in) :: share  !< of the tolerance
      integer, intent(in) :: depth
      logical, intent(in), value :: inherited_smooth
      type(interval), target :: spare
      type(interval), pointer :: part, near, finished
      logical :: smooth, settled

      part => whole
      near => spare
      smooth = inherited_smooth
      do
         call examine(f, run, part, share, depth, smooth, settled)
         if (settled) return
         run%was_smooth(depth + 1) = smooth
         do
            call split_off(f, part, near)
            call examine(f, run, part, share/2, depth, smooth, settled)
            if (settled) exit
            run%was_smooth(depth) = smooth
            call cover(f, run, near, share/2, depth + 1, run%was_smooth(depth + 1))
            if (failed(run%total)) return
         end do
         if (failed(run%total)) return
         finished => part  ! go on with the near half, without copying its samples
         part => near
         near => finished
      end do
   end subroutine cover

   !> Move the first half of `part` and its samples to `near`, leaving it the second.
   subroutine split_off(f, part, near)
      class(integrand), intent(inout) :: f
      type(interval), intent(inout) :: part
      type(interval), intent(out) :: near
      integer :: level, i, n

      if (part%span%record > 0) then
         call recall_halves(f%known, part%span, near%span)
      else
         call halve(part%span, near%span, f%on_cyber)
      end if
      part%panels = part%panels/2
      near%panels = part%panels
      near%ends = [part%ends(1), part%inner(1)]
      part%ends(1) = part%inner(1)
      n = 1
      !GCC$ unroll 8
      do level = 2, max_level - 1
         if (n == part%panels) exit
         do i = n, 2*n - 1
            near%inner(i) = part%inner(i + n)
            part%inner(i) = part%inner(i + 2*n)
         end do
         n = 2*n
      end do
   end subroutine split_off

   !> Refine `part` until it is accepted or the integral fails (`settled`), or it must be split.
   recursive subroutine examine(f, run, part, share, depth, smooth, settled)
      class(integrand), intent(inout) :: f
      type(progress), intent(inout) :: run
      type(interval), intent(inout) :: part
      real(dp), intent(in) :: share
      integer, intent(in) :: depth
      logical, intent(inout) :: smooth
      logical, intent(out) :: settled
      real(dp) :: mean, magnitude
      integer :: level, n, verdict

      settled = .true.
      associate (t => run%table, total => run%total, width => part%span%width)
         if (abs(width) < run%too_narrow .or. negligible(width, run%scale)) total%status = ill_behaved
         if (f%samples_left < 0) total%status = exhausted
         if (failed(total)) return

         t%width = abs(width)
         t%allowance = share*run%tolerance
         t%mean(1, 1) = (part%ends(1) + part%ends(2))/2
         t%magnitude = (abs(part%ends(1)) + abs(part%ends(2)))/2
         ! Unrolled, each level has fixed loop lengths and branches of its own to predict.
         !GCC$ unroll 9
         do level = 2, max_level
            n = 2**(level - 2)
            if (part%panels == n) then
               call sample_midpoints(f, part%span, n, part%inner(n:2*n - 1))
               f%samples_left = f%samples_left - n
               part%panels = 2*n
            end if
            call average(n, part%inner(n:2*n - 1), mean, magnitude)
            t%magnitude = (t%magnitude + magnitude)/2
            call extend(t, level, (t%mean(1, level - 1) + mean)/2)
            call judge(t, level, depth, smooth, verdict)
            if (verdict /= refine) exit
         end do
         if (.not. t%magnitude <= huge(1.0_dp)) then  ! a sample was not finite
            total%status = ill_behaved
            return
         end if
         if (verdict == probe) then
            call probe_chord(f, run, part, verdict)
            if (verdict == accept .and. level > 2) total%status = max(total%status, accepted_irregular)
         end if

         if (verdict == split .or. verdict == split_as_smooth) then
            smooth = smooth .or. verdict == split_as_smooth
            if (depth == max_depth) total%status = ill_behaved
            settled = failed(total)
         else
            total%value = total%value + width*t%estimate
            total%error = total%error + t%error
            if (verdict == accept_singular) total%status = max(total%status, handled_singularity)
         end if
      end associate
   end subroutine examine

   !> The mean of `n` values, and of their sizes, where `n` is a power of 2. Two running sums wait less than one.
   pure subroutine average(n, values, mean, magnitude)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n)
      real(dp), intent(out) :: mean, magnitude
      real(dp) :: sums(2), sizes(2)
      integer :: i

      if (n == 1) then
         mean = values(1)
         magnitude = abs(values(1))
         return
      end if
      sums = values(1:2)
      sizes = abs(values(1:2))
      do i = 3, n, 2
         sums = sums + values(i:i + 1)
         sizes = sizes + abs(values(i:i + 1))
      end do
      mean = (sums(1) + sums(2))/n
      magnitude = (sizes(1) + sizes(2))/n
   end subroutine average

   !> Values of the integrand at the middles of `n` equal panels of `part`.
   recursive subroutine sample_midpoints(f, part, n, values)
      class(integrand), intent(inout) :: f
      type(span), intent(in) :: part
      integer, intent(in) :: n
      real(dp), intent(out) :: values(n)
      integer :: first

      first = 0
      if (part%record > 0) first = find_midpoints(f%known, part, n)
      if (first > 0) then
         call f%sample(n, f%known%x(first:first + n - 1), values)
      else
         call sample_new_midpoints(f, part, n, values)
      end if
   end subroutine sample_midpoints

   !> The same, where their positions are yet to be formed. Apart from it, the common case is small enough to inline.
   recursive subroutine sample_new_midpoints(f, part, n, values)
      class(integrand), intent(inout) :: f
      type(span), intent(in) :: part
      integer, intent(in) :: n
      real(dp), intent(out) :: values(n)
      real(dp) :: x(max_batch)
      integer :: first

      if (part%record > 0) then
         call add_midpoints(f%known, part, n, first)
         call f%sample(n, f%known%x(first:first + n - 1), values)
      else
         call midpoints(part, n, x, f%on_cyber)
         call f%sample(n, x, values)
      end if
   end subroutine sample_new_midpoints

   !> The samples show no pattern to trust: look between them before believing a small error.
   recursive subroutine probe_chord(f, run, part, verdict)
      class(integrand), intent(inout) :: f
      type(progress), intent(inout) :: run
      type(interval), intent(in) :: part
      integer, intent(out) :: verdict
      real(dp) :: x(probe_count), value(1), gap
      integer :: i

      if (part%span%record > 0) then
         call recall_probes(f%known, part%span, x)
      else
         x = probe_points(part%span, f%on_cyber)
      end if
      verdict = split
      do i = 1, probe_count
         call f%sample(1, x(i:i), value)
         f%samples_left = f%samples_left - 1
         gap = abs(value(1) - part%ends(1) - probe_shares(i)*(part%ends(2) - part%ends(1)))
         if (.not. gap <= huge(gap)) then
            run%total%status = ill_behaved
            return
         end if
         run%table%error = max(run%table%error, run%table%width*gap)
         if (too_big(run%table, run%table%error)) return
      end do
      verdict = accept
   end subroutine probe_chord
end module soilpress_cautious_romberg
