!> Where an interval of the quadrature lies, and where it is sampled, in IEEE arithmetic or the Cyber's.
!>
!> Beside a singular point the last bit of a position decides whether an interval is accepted, split or given up.
module soilpress_spans
   use soilpress_kinds, only: dp
   use soilpress_cyber_arithmetic, only: rounded, add, subtract, multiply, has_spare_bits
   implicit none (type, external)
   private
   public :: span_between, halve, midpoints, probe_points

   !> Where a span is probed, as shares of the way from start to finish. They fall between all midpoints.
   integer, parameter, public :: probe_count = 4
   real(dp), parameter, public :: probe_shares(probe_count) = [0.7142005_dp, 0.3466282_dp, 0.843751_dp, 0.1263305_dp]

   type, public :: span
      real(dp) :: start, finish
      real(dp) :: width  !< negative if the integral runs backward
      integer :: record  !< its place in a `span_cache`, or 0
   end type span

contains

   pure type(span) function span_between(a, b, on_cyber) result(whole)
      real(dp), intent(in) :: a, b
      logical, intent(in) :: on_cyber

      if (on_cyber) then
         whole = span(rounded(a), rounded(b), subtract(rounded(b), rounded(a)), record=0)
      else
         whole = span(a, b, b - a, record=0)
      end if
   end function span_between

   !> Move the first half of `part` to `near`, leaving it the second.
   pure subroutine halve(part, near, on_cyber)
      type(span), intent(inout) :: part
      type(span), intent(out) :: near
      logical, intent(in) :: on_cyber
      real(dp) :: middle, near_width, far_width

      if (on_cyber) then
         middle = add(part%start, part%finish)/2
         near_width = subtract(middle, part%start)
         far_width = subtract(part%finish, middle)
      else
         near_width = part%width/2
         far_width = near_width
         middle = part%start + near_width
      end if
      near = span(part%start, middle, near_width, record=0)
      part = span(middle, part%finish, far_width, record=0)
   end subroutine halve

   !> The middles of `n` equal panels, where `n` is a power of 2. DBLIN measured them back from the far end.
   pure subroutine midpoints(part, n, x, on_cyber)
      type(span), intent(in) :: part
      integer, intent(in) :: n
      real(dp), intent(out) :: x(n)
      logical, intent(in) :: on_cyber
      real(dp) :: panel
      integer :: i

      panel = part%width/n
      if (on_cyber .and. has_spare_bits(panel, trailz(2*n))) then  ! as a narrow span's has
         do i = 1, n
            x(i) = subtract(part%finish, (n - i + 0.5_dp)*panel)
         end do
      else if (on_cyber) then
         do i = 1, n
            x(i) = subtract(part%finish, multiply(n - i + 0.5_dp, panel))
         end do
      else
         do i = 1, n
            x(i) = part%start + (i - 0.5_dp)*panel
         end do
      end if
   end subroutine midpoints

   pure function probe_points(part, on_cyber) result(x)
      type(span), intent(in) :: part
      logical, intent(in) :: on_cyber
      real(dp) :: x(probe_count)

      if (on_cyber) then
         x = add(part%start, multiply(rounded(probe_shares), part%width))
      else
         x = part%start + probe_shares*part%width
      end if
   end function probe_points
end module soilpress_spans
