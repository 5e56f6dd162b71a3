!> HATEM as Python calls it: a problem at a time, so that a message can name its card.
module soilpress_hatem_api
   use, intrinsic :: iso_c_binding, only: c_char, c_int
   use soilpress_kinds, only: dp
   use soilpress_hatem, only: hatem_problem, hatem_result, solve_problem
   use soilpress_python_calls, only: export_text, line_length
   implicit none (type, external)
   private
   public :: hatem_run

contains

   pure subroutine hatem_run(number, m, given, spare_rows, passes, rows, x, residuals, rank, status, text, &
                             length) bind(c)
      integer(c_int), intent(in) :: number, m
      real(dp), intent(in) :: given(m, m + 1), spare_rows(2, m + 1)
      integer(c_int), intent(out) :: passes, rank, status, length
      real(dp), intent(out) :: rows(m + 1, m, 2), x(m, 2), residuals(m, 2)  !< of each pass, with `rows` transposed
      character(kind=c_char), intent(out) :: text(line_length)
      type(hatem_problem) :: problem
      type(hatem_result) :: found
      integer :: pass

      allocate (problem%rows, source=given)
      allocate (problem%spare_rows, source=spare_rows)
      allocate (found%warnings(0), found%solves(0))
      call solve_problem(problem, number, found)
      passes = size(found%solves)
      do pass = 1, passes
         rows(:, :, pass) = transpose(found%solves(pass)%rows)
         x(:, pass) = found%solves(pass)%x
         residuals(:, pass) = found%solves(pass)%residuals
      end do
      rank = found%rank
      status = found%status
      call export_text(found, text, length)
   end subroutine hatem_run
end module soilpress_hatem_api
