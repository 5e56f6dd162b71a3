!> What the ports' entries share: calls back into Python, and the text that they return to it.
module soilpress_python_calls
   use, intrinsic :: iso_c_binding, only: c_char, c_f_procpointer, c_int, c_int64_t, c_new_line, c_null_funptr, c_ptr
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: diagnostics, success
   use soilpress_messages, only: message_length
   implicit none (type, external)
   private
   public :: ask, export_text

   !> The room for a line of text, with its end. The .pyf files have the same figure.
   integer, parameter, public :: line_length = message_length + 1

   abstract interface
      real(dp) function callback(request) bind(c)
         import :: c_ptr, dp
         implicit none (type, external)
         type(c_ptr), intent(in), value :: request
      end function callback
   end interface

contains

   !> The answer of the function that Python's `callback` has put at `address`. NaN means that the work must end.
   recursive real(dp) function ask(address, request)
      integer(c_int64_t), intent(in) :: address
      type(c_ptr), intent(in) :: request
      procedure(callback), pointer :: answer

      call c_f_procpointer(transfer(address, c_null_funptr), answer)
      ask = answer(request)
   end function ask

   !> A line for each warning, and then one for the error if there is one, as Python's `relay` reads them.
   pure subroutine export_text(run, text, length)
      class(diagnostics), intent(in) :: run
      character(kind=c_char), intent(out) :: text(:)
      integer(c_int), intent(out) :: length
      integer :: i

      length = 0
      do i = 1, size(run%warnings)
         call add_line(trim(run%warnings(i)), text, length)
      end do
      if (run%status /= success) call add_line(trim(run%message), text, length)
   end subroutine export_text

   pure subroutine add_line(line, text, length)
      character(len=*), intent(in) :: line
      character(kind=c_char), intent(inout) :: text(:)
      integer(c_int), intent(inout) :: length

      text(length + 1:length + len(line) + 1) = transfer(line//c_new_line, text)
      length = length + len(line) + 1
   end subroutine add_line
end module soilpress_python_calls
