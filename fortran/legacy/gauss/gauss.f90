!> Linear equations by Gauss elimination: the job of ICL's FPMGESOL in HATEM, and of IMSL's LEQT1F in PIPE.
!>
!> Names in capitals are the arguments of HATEM's call, at its statement 69. No ICL manual was at hand.
module soilpress_gauss
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: diagnostics, success, singular, overflow, fail, refuse, warn, require_between
   use soilpress_gauss_elimination, only: equilibrate, eliminate, back_substitute
   use soilpress_messages, only: filled
   implicit none (type, external)
   private
   public :: gauss

   real(dp), parameter :: largest_entry = 1.0e300_dp
   !> By default a pivot counts as zero within this share of the largest entry, for each equation.
   real(dp), parameter :: rounding = 4*epsilon(1.0_dp)
   !> The ratio of the least pivot to the largest.
   real(dp), parameter :: nearly_singular = 1.0e-13_dp

   type, extends(diagnostics), public :: gauss_result
      real(dp), allocatable :: x(:, :)  !< BB after the call: (unknown, right side). A vector is one right side.
      real(dp) :: determinant = 0       !< DET; infinite or zero where it is beyond the range of floating point
      real(dp) :: log_determinant = 0   !< the natural logarithm of its size, which is not
      integer :: rank = 0               !< IRANK, which has a meaning for a singular matrix too
   end type gauss_result

   interface gauss
      module procedure gauss_of_vector, gauss_of_columns
   end interface gauss

contains

   !> Solve a x = b for one right side.
   pure subroutine gauss_of_vector(a, b, result, tolerance)
      real(dp), intent(in) :: a(:, :), b(:)
      type(gauss_result), intent(out) :: result
      real(dp), intent(in), optional :: tolerance
      real(dp) :: column(size(b), 1)

      column(:, 1) = b
      call gauss_of_columns(a, column, result, tolerance)
   end subroutine gauss_of_vector

   !> Solve a x = b. Neither is overwritten.
   pure subroutine gauss_of_columns(a, b, result, tolerance)
      real(dp), intent(in) :: a(:, :)  !< AA: (equation, unknown)
      real(dp), intent(in) :: b(:, :)  !< BB: (equation, right side)
      type(gauss_result), intent(out) :: result
      !> Pivots no larger than this share of the largest entry count as zero. If it is left out, the rows and columns
      !> are first scaled alike, and only rounding error counts as zero.
      real(dp), intent(in), optional :: tolerance
      real(dp), allocatable :: factors(:, :)
      real(dp) :: column_factor(size(a, 1)), negligible, largest
      integer :: n  !< M
      integer :: unknown(size(a, 1)), swaps, power

      n = size(a, 1)
      negligible = n*rounding
      if (present(tolerance)) negligible = tolerance
      factors = a
      result%x = b
      allocate (result%warnings(0))
      call check_system(factors, negligible, result)
      if (result%status /= success) return

      call equilibrate(n, factors, size(b, 2), result%x, .not. present(tolerance), column_factor, power, largest)
      call eliminate(n, factors, size(b, 2), result%x, negligible*largest, unknown, swaps, result%rank)
      if (result%rank < n) then
         call fail(result, singular, filled("the matrix is singular: its rank is {} of {}, to {}", &
                                            [real(dp) :: result%rank, n, negligible], digits=2))
         return
      end if
      call find_unknowns(factors, unknown, column_factor, result)
      call find_determinant(factors, swaps, power, result)
   end subroutine gauss_of_columns

   pure subroutine check_system(a, tolerance, result)
      real(dp), contiguous, intent(in) :: a(:, :)
      real(dp), intent(in) :: tolerance
      type(gauss_result), intent(inout) :: result  !< whose x is still b

      if (size(a, 1) /= size(a, 2) .or. size(a) == 0) then
         call refuse(result, "a", filled("a must be a square matrix, not of shape ({}, {})", real(shape(a), dp)))
      else if (size(result%x, 1) /= size(a, 1) .or. size(result%x) == 0) then
         call refuse(result, "b", filled("b must have {} rows, as a does, not the shape ({}, {})", &
                                         real([size(a, 1), shape(result%x)], dp)))
      else if (count(abs(a) <= largest_entry) < size(a)) then  ! which, unlike `all`, is vectorised
         call refuse(result, "a", "a must be finite and within 1e+300 of zero")
      else if (.not. all(abs(result%x) <= largest_entry)) then
         call refuse(result, "b", "b must be finite and within 1e+300 of zero")
      end if
      call require_between(result, "tolerance", tolerance, 0.0_dp, 1.0_dp)
   end subroutine check_system

   !> Substitute back, and undo the exchanges and the scaling of the columns.
   pure subroutine find_unknowns(factors, unknown, column_factor, result)
      real(dp), contiguous, intent(in) :: factors(:, :)
      integer, intent(in) :: unknown(:)
      real(dp), intent(in) :: column_factor(:)
      type(gauss_result), intent(inout) :: result
      real(dp) :: x(size(unknown))
      integer :: j

      do j = 1, size(result%x, 2)
         x = result%x(:, j)
         call back_substitute(size(x), factors, x)
         result%x(unknown, j) = x*column_factor(unknown)
      end do
      if (.not. all(abs(result%x) <= huge(x))) call fail(result, overflow, "the solution overflows; scale a or b")
   end subroutine find_unknowns

   pure subroutine find_determinant(factors, swaps, power, result)
      real(dp), intent(in) :: factors(:, :)
      integer, intent(in) :: swaps
      integer, intent(in) :: power  !< of 2, by which the scaling has multiplied it
      type(gauss_result), intent(inout) :: result
      real(dp) :: pivots(size(factors, 1)), ratio
      integer :: i

      do i = 1, size(pivots)
         pivots(i) = factors(i, i)
      end do
      result%log_determinant = sum(log(abs(pivots))) - log(2.0_dp)*power
      result%determinant = exp(result%log_determinant)
      if (mod(swaps + count(pivots < 0), 2) == 1) result%determinant = -result%determinant

      ratio = minval(abs(pivots))/maxval(abs(pivots))
      if (ratio < nearly_singular .and. result%status == success) then
         call warn(result, filled("the matrix is nearly singular (a pivot is {} of the largest), so few digits are " &
                                  //"right", [ratio], digits=1))
      end if
   end subroutine find_determinant
end module soilpress_gauss
