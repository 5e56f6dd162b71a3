!> Numbers in messages, without Fortran's I/O.
!>
!> The results have fixed lengths: gfortran keeps the length of an allocatable one in a variable that threads share.
module soilpress_messages
   use, intrinsic :: iso_fortran_env, only: int64
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: filled

   integer, parameter, public :: message_length = 240
   integer, parameter :: number_length = 24

contains

   !> The text with each "{}" replaced by the next value, to so many significant digits (12, unless given).
   pure function filled(text, values, digits) result(message)
      character(len=*), intent(in) :: text
      real(dp), intent(in) :: values(:)
      integer, intent(in), optional :: digits
      character(len=message_length) :: message
      integer :: i, at, shown

      shown = 12
      if (present(digits)) shown = digits
      message = text
      do i = 1, size(values)
         at = index(message, "{}")
         message = message(:at - 1)//trim(real_text(values(i), shown))//message(at + 2:)
      end do
   end function filled

   !> As C's %g, except that a whole number below 1e9 is given in full.
   pure function real_text(x, digits) result(text)
      real(dp), intent(in) :: x
      integer, intent(in) :: digits
      character(len=number_length) :: text

      if (abs(x) > huge(x)) then
         text = "inf"
      else if (.not. abs(x) <= huge(x)) then
         text = "nan"
      else if (abs(x) < 1.0e9_dp .and. abs(x - aint(x)) <= 0) then
         text = whole_text(int(abs(x), int64))
      else
         text = rounded_text(abs(x), digits)
      end if
      if (x < 0) text = "-"//text(:number_length - 1)
   end function real_text

   pure function rounded_text(x, digits) result(text)
      real(dp), intent(in) :: x  !< positive
      integer, intent(in) :: digits
      character(len=number_length) :: text, figures
      real(dp) :: mantissa
      integer :: power, last

      power = floor(log10(x))
      mantissa = x/10.0_dp**(power/2)/10.0_dp**(power - power/2)  ! in two steps, of which neither underflows
      figures = whole_text(nint(mantissa*10.0_dp**(digits - 1), int64))
      power = power + len_trim(figures) - digits  ! rounding may have carried
      last = verify(figures, "0 ", back=.true.)

      if (power < -4 .or. power >= min(digits, 9)) then
         text = figures(:1)
         if (last > 1) text = figures(:1)//"."//figures(2:last)
         text = trim(text)//merge("e-", "e+", power < 0)//repeat("0", merge(1, 0, abs(power) < 10)) &
                //trim(whole_text(int(abs(power), int64)))
      else if (power < 0) then
         text = "0."//repeat("0", -power - 1)//figures(:last)
      else
         text = figures(:power + 1)
         if (last > power + 1) text = figures(:power + 1)//"."//figures(power + 2:last)
      end if
   end function rounded_text

   pure function whole_text(n) result(text)
      integer(int64), intent(in) :: n  !< not negative
      character(len=number_length) :: text
      integer(int64) :: rest

      text = ""
      rest = n
      do
         text = achar(iachar("0") + mod(rest, 10_int64))//text(:number_length - 1)
         rest = rest/10
         if (rest == 0) exit
      end do
   end function whole_text
end module soilpress_messages
