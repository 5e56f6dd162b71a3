!> What every port's result says of its run: a status, the message of an error, and warnings.
module soilpress_diagnostics
   use soilpress_kinds, only: dp
   use soilpress_messages, only: filled, message_length
   implicit none (type, external)
   private
   public :: fail, refuse, warn, require_between, require_positive

   !> The values of `status`. Unless it is `success`, no number of the result has a meaning.
   integer, parameter, public :: success = 0, bad_input = 1, singular = 2, overflow = 3, failed_integral = 4
   !> Python has been interrupted, or has met an error of its own.
   integer, parameter, public :: abandoned = 5

   !> Far beyond any system of units, yet products of several such numbers cannot overflow.
   real(dp), parameter, public :: largest_input = 1.0e30_dp

   type, public :: diagnostics
      integer :: status = success
      character(len=message_length) :: message = ""              !< of the first error
      character(len=24) :: argument = ""                         !< the one at fault, if the input is bad
      character(len=message_length), allocatable :: warnings(:)  !< each program allocates it first of all
   end type diagnostics

contains

   !> Record an error, unless there has been one.
   pure subroutine fail(run, status, message)
      class(diagnostics), intent(inout) :: run
      integer, intent(in) :: status
      character(len=*), intent(in) :: message

      if (run%status /= success) return
      run%status = status
      run%message = message
   end subroutine fail

   pure subroutine refuse(run, argument, message)
      class(diagnostics), intent(inout) :: run
      character(len=*), intent(in) :: argument, message

      if (run%status == success) run%argument = argument
      call fail(run, bad_input, message)
   end subroutine refuse

   !> Record a doubt about an answer that has been found.
   pure subroutine warn(run, message)
      class(diagnostics), intent(inout) :: run
      character(len=*), intent(in) :: message
      character(len=message_length), allocatable :: longer(:)

      allocate (longer(size(run%warnings) + 1))
      longer(:size(run%warnings)) = run%warnings
      longer(size(longer)) = message
      call move_alloc(longer, run%warnings)
   end subroutine warn

   !> Refuse a value that is outside the limits, or is NaN. A limit that is left out is `largest_input`, of that sign.
   pure subroutine require_between(run, argument, value, low, high)
      class(diagnostics), intent(inout) :: run
      character(len=*), intent(in) :: argument
      real(dp), intent(in) :: value
      real(dp), intent(in), optional :: low, high
      real(dp) :: least, most

      least = -largest_input
      if (present(low)) least = low
      most = largest_input
      if (present(high)) most = high
      if (least <= value .and. value <= most) return
      call refuse(run, argument, filled(argument//" must be between {} and {}, not {}", [least, most, value]))
   end subroutine require_between

   pure subroutine require_positive(run, argument, value, high)
      class(diagnostics), intent(inout) :: run
      character(len=*), intent(in) :: argument
      real(dp), intent(in) :: value
      real(dp), intent(in), optional :: high

      if (value <= 0) call refuse(run, argument, filled(argument//" must be positive, not {}", [value]))
      call require_between(run, argument, value, 1/largest_input, high)
   end subroutine require_positive
end module soilpress_diagnostics
