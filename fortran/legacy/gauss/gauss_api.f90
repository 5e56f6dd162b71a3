!> Gauss elimination as Python calls it.
module soilpress_gauss_api
   use, intrinsic :: iso_c_binding, only: c_char, c_int
   use soilpress_kinds, only: dp
   use soilpress_gauss, only: gauss, gauss_result
   use soilpress_python_calls, only: export_text, line_length
   implicit none (type, external)
   private
   public :: gauss_run

contains

   pure subroutine gauss_run(n, rows, m, b, tolerance, determinant, log_determinant, rank, status, text, length) bind(c)
      integer(c_int), intent(in) :: n, m
      real(dp), intent(in) :: rows(n, n)  !< the transpose of a, which is how NumPy stores it
      real(dp), intent(inout) :: b(n, m)  !< and then x
      real(dp), intent(in) :: tolerance   !< negative for none
      real(dp), intent(out) :: determinant, log_determinant
      integer(c_int), intent(out) :: rank, status, length
      character(kind=c_char), intent(out) :: text(line_length)
      type(gauss_result) :: found

      if (tolerance < 0) then
         call gauss(transpose(rows), b, found)
      else
         call gauss(transpose(rows), b, found, tolerance)
      end if
      b = found%x
      determinant = found%determinant
      log_determinant = found%log_determinant
      rank = found%rank
      status = found%status
      call export_text(found, text, length)
   end subroutine gauss_run
end module soilpress_gauss_api
