!> HATEM: loads from strains, by solving eq. 5 twice for each problem.
!>
!> A. A. Khafagy, A Rational Method for Determining Soil Pressure on Structures (1979), appendix I. Names in capitals
!> are the listing's.
module soilpress_hatem
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: diagnostics, success, fail, refuse, warn
   use soilpress_gauss, only: gauss, gauss_result
   use soilpress_messages, only: filled, message_length
   implicit none (type, external)
   private
   public :: hatem, solve_problem

   !> What the listing hands to FPMGESOL.
   real(dp), parameter :: tolerance = 1.0e-4_dp
   integer, parameter :: replaced_rows(2) = [8, 10]

   !> The equations A x + c = 0. With c as minus the strains, x is the loads.
   type, public :: hatem_problem
      real(dp), allocatable :: rows(:, :)        !< A: M rows of N = M + 1 numbers, of which the last is c
      real(dp), allocatable :: spare_rows(:, :)  !< AX: two such rows, for the second pass; blank if left out
   end type hatem_problem

   !> One pass over one problem.
   type, public :: hatem_solve
      integer :: problem = 0
      integer :: trial = 0                   !< IFLAG + 1: 1 as read, or 2 with rows 8 and 10 replaced
      real(dp), allocatable :: rows(:, :)    !< A
      real(dp), allocatable :: x(:)          !< BB
      real(dp), allocatable :: residuals(:)  !< CH, which is -c - A x
   end type hatem_solve

   type, extends(diagnostics), public :: hatem_result
      type(hatem_solve), allocatable :: solves(:)  !< every pass, in order
      integer :: rank = 0                          !< IRANK, of the last matrix
   end type hatem_result

contains

   !> The main program, which goes back to statement 999 for each problem.
   pure subroutine hatem(deck, result)
      type(hatem_problem), intent(in) :: deck(:)
      type(hatem_result), intent(out) :: result
      integer :: number

      allocate (result%warnings(0), result%solves(0))
      if (size(deck) == 0) call refuse(result, "deck", "the deck holds no problem")
      do number = 1, size(deck)
         call solve_problem(deck(number), number, result)
         if (result%status /= success) return
      end do
   end subroutine hatem

   !> From statement 802 to statement 701.
   pure subroutine solve_problem(problem, number, result)
      type(hatem_problem), intent(in) :: problem
      integer, intent(in) :: number
      type(hatem_result), intent(inout) :: result
      real(dp), allocatable :: rows(:, :)  !< A
      integer :: k

      call check_problem(problem, number, result)
      if (result%status /= success) return
      rows = problem%rows
      call solve_pass(rows, number, 1, result)
      if (result%status /= success) return

      if (size(rows, 1) >= replaced_rows(1) .and. has_blank_spare_rows(problem)) then
         call warn(result, filled("problem {} has blank spare rows, so its second pass is left out", &
                                  [real(number, dp)]))
         return
      end if
      do k = 1, count(replaced_rows <= size(rows, 1))  ! loop 801
         rows(replaced_rows(k), :) = problem%spare_rows(k, :)
      end do
      call solve_pass(rows, number, 2, result)
   end subroutine solve_problem

   !> Loops 76 and 77, FPMGESOL, and loops 900 and 901.
   pure subroutine solve_pass(rows, number, trial, result)
      real(dp), intent(in) :: rows(:, :)  !< A
      integer, intent(in) :: number, trial
      type(hatem_result), intent(inout) :: result
      real(dp) :: residuals(size(rows, 1))  !< CH, and first BB
      character(len=message_length) :: pass
      type(gauss_result) :: solution
      integer :: m  !< M
      integer :: j

      m = size(rows, 1)
      residuals = -rows(:, m + 1)
      call gauss(rows(:, :m), residuals, solution, tolerance)
      result%rank = solution%rank
      if (solution%status /= success) then
         pass = filled("in pass {} of problem {},", real([trial, number], dp))
         call fail(result, solution%status, trim(pass)//" "//solution%message)
         return
      end if
      do j = 1, m
         residuals = residuals - solution%x(j, 1)*rows(:, j)
      end do
      call keep(result, number, trial, rows, solution%x(:, 1), residuals)
   end subroutine solve_pass

   !> What the formats 222, 72 and 800 print.
   pure subroutine keep(result, number, trial, rows, x, residuals)
      type(hatem_result), intent(inout) :: result
      integer, intent(in) :: number, trial
      real(dp), intent(in) :: rows(:, :), x(:), residuals(:)
      type(hatem_solve), allocatable :: solves(:)
      integer :: last

      last = size(result%solves) + 1
      allocate (solves(last))
      solves(:last - 1) = result%solves
      solves(last)%problem = number
      solves(last)%trial = trial
      solves(last)%rows = rows
      solves(last)%x = x
      solves(last)%residuals = residuals
      call move_alloc(solves, result%solves)
   end subroutine keep

   pure subroutine check_problem(problem, number, result)
      type(hatem_problem), intent(in) :: problem
      integer, intent(in) :: number
      type(hatem_result), intent(inout) :: result
      character(len=message_length) :: named

      named = filled("problem {}:", [real(number, dp)])
      if (.not. allocated(problem%rows)) then
         call refuse(result, "rows", trim(named)//" rows must be given")
      else if (size(problem%rows) == 0 .or. size(problem%rows, 2) /= size(problem%rows, 1) + 1) then
         call refuse(result, "rows", trim(named)//" rows must have one more column than there are equations")
      else if (.not. all(abs(problem%rows) <= huge(1.0_dp))) then
         call refuse(result, "rows", trim(named)//" rows must be finite")
      else if (.not. allocated(problem%spare_rows)) then
         return
      else if (any(shape(problem%spare_rows) /= [2, size(problem%rows, 2)])) then
         call refuse(result, "spare_rows", trim(named)//" spare_rows must be two rows as long as the others")
      else if (.not. all(abs(problem%spare_rows) <= huge(1.0_dp))) then
         call refuse(result, "spare_rows", trim(named)//" spare_rows must be finite")
      end if
   end subroutine check_problem

   pure logical function has_blank_spare_rows(problem) result(is_blank)
      type(hatem_problem), intent(in) :: problem

      is_blank = .true.
      if (allocated(problem%spare_rows)) is_blank = all(abs(problem%spare_rows) <= 0)
   end function has_blank_spare_rows
end module soilpress_hatem
