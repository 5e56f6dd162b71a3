!> The steps of Gauss elimination with rook pivoting. benchmarks/ports/gauss.py has them plainly, a pivot at a time.
!>
!> A rook pivot is the largest entry of both its row and its column. It costs little more than a partial
!> pivot, and reveals the rank as a complete one does.
module soilpress_gauss_elimination
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: equilibrate, eliminate, back_substitute

   !> So many pivots' updates wait, and then share one pass over each column. Every entry still loses the same products
   !> in the same order, so the result has the bits of one pivot at a time.
   integer, parameter :: batch = 4
   !> With fewer rows left than this, the waiting costs more than it saves.
   integer, parameter :: fewest_batched = 24

contains

   !> If `balance` is true, scale the rows and then the columns to one size, by powers of 2, which round nothing.
   pure subroutine equilibrate(n, a, m, b, balance, column_factor, power, largest)
      integer, intent(in) :: n, m
      real(dp), intent(inout) :: a(n, n), b(n, m)
      logical, intent(in) :: balance
      real(dp), intent(out) :: column_factor(n)
      integer, intent(out) :: power     !< of 2, by which the determinant has been multiplied
      real(dp), intent(out) :: largest  !< the size of the largest entry, afterwards
      real(dp) :: row_size(n), row_factor(n), column_size
      integer :: i, j

      row_size = 0
      do j = 1, n
         row_size = max(row_size, abs(a(:, j)))
      end do
      largest = largest_size(n, row_size)
      column_factor = 1
      power = 0
      if (.not. balance) return

      do i = 1, n
         call find_factor(row_size(i), row_factor(i), power)
      end do
      do j = 1, m
         b(:, j) = row_factor*b(:, j)
      end do
      largest = 0
      do j = 1, n
         a(:, j) = row_factor*a(:, j)
         column_size = largest_size(n, a(:, j))
         call find_factor(column_size, column_factor(j), power)
         a(:, j) = column_factor(j)*a(:, j)
         largest = max(largest, column_factor(j)*column_size)
      end do
   end subroutine equilibrate

   !> The power of 2 that brings a size between 1/2 and 1, or as near as a factor can. Its exponent joins the total.
   pure subroutine find_factor(magnitude, factor, total)
      real(dp), intent(in) :: magnitude
      real(dp), intent(out) :: factor
      integer, intent(inout) :: total
      integer :: power

      power = min(-exponent(magnitude), maxexponent(magnitude) - 1)
      factor = scale(1.0_dp, power)
      total = total + power
   end subroutine find_factor

   !> Make `a` upper triangular, with the pivots on its diagonal. It stops at the first that is too small.
   pure subroutine eliminate(n, a, m, b, threshold, unknown, swaps, rank)
      integer, intent(in) :: n, m
      real(dp), intent(inout) :: a(n, n), b(n, m)
      real(dp), intent(in) :: threshold   !< entries no larger than this count as zero
      integer, intent(out) :: unknown(n)  !< the one that each column now stands for
      integer, intent(out) :: swaps, rank
      real(dp) :: column(n), row(n)
      integer :: at(2), first, j, k  ! pivots `first` to k - 1 have yet to update a(k:, k:)

      do k = 1, n
         unknown(k) = k
      end do
      swaps = 0
      first = 1
      do k = 1, n
         rank = k - 1
         if (k - first == batch .or. n - k < fewest_batched) call catch_up(n, a, first, k)
         call find_rook_pivot(n, a, first, k, at, column, row)
         if (abs(column(at(1))) <= threshold) then
            call catch_up(n, a, first, k)
            at = maxloc(abs(a(k:, k:))) + rank
            if (abs(a(at(1), at(2))) <= threshold) return
            column(k:) = a(k:, at(2))
            row(k:) = a(at(1), k:)
         end if
         if (at(1) /= k) then
            call swap(a(k, first:), a(at(1), first:))
            call swap(b(k, :), b(at(1), :))
            call swap(column(k), column(at(1)))
         end if
         if (at(2) /= k) then
            call swap(a(:, k), a(:, at(2)))
            call swap(row(k), row(at(2)))
            j = unknown(k)
            unknown(k) = unknown(at(2))
            unknown(at(2)) = j
         end if
         swaps = swaps + count(at /= k)
         a(k, k:) = row(k:)
         a(k + 1:, k) = column(k + 1:)/column(k)
         do j = 1, m
            call subtract(n - k, b(k, j), a(k + 1:, k), b(k + 1:, j))
         end do
      end do
      rank = n
   end subroutine eliminate

   !> Update a(k:, k:) for the pivots that wait.
   pure subroutine catch_up(n, a, first, k)
      integer, intent(in) :: n, k
      real(dp), intent(inout) :: a(n, n)
      integer, intent(inout) :: first
      integer :: j, p

      if (k - first == batch) then
         call subtract_batch(n, k, a(:, first:k - 1), a(:, k:))
      else
         do p = first, k - 1
            do j = k, n
               call subtract(n - k + 1, a(p, j), a(k:, p), a(k:, j))
            end do
         end do
      end if
      first = k
   end subroutine catch_up

   pure subroutine subtract_batch(n, k, l, a)
      integer, intent(in) :: n, k
      real(dp), intent(in) :: l(n, batch)  !< the multipliers of the pivots before the k-th
      real(dp), intent(inout) :: a(n, k:n)
      real(dp) :: u(batch)
      integer :: j

      do j = k, n
         u = a(k - batch:k - 1, j)
         a(k:, j) = (((a(k:, j) - u(1)*l(k:, 1)) - u(2)*l(k:, 2)) - u(3)*l(k:, 3)) - u(4)*l(k:, 4)
      end do
   end subroutine subtract_batch

   pure subroutine back_substitute(n, a, x)
      integer, intent(in) :: n
      real(dp), intent(in) :: a(n, n)
      real(dp), intent(inout) :: x(n)
      integer :: k

      do k = n, 1, -1
         x(k) = x(k)/a(k, k)
         call subtract(k - 1, x(k), a(:k - 1, k), x(:k - 1))
      end do
   end subroutine back_substitute

   !> An entry of the updated a(k:, k:) that is the largest in both its row and its column.
   pure subroutine find_rook_pivot(n, a, first, k, at, column, row)
      integer, intent(in) :: n, first, k
      real(dp), intent(in) :: a(n, n)
      integer, intent(out) :: at(2)
      real(dp), intent(out) :: column(n), row(n)  !< through it, updated, from k on
      integer :: i, j, m, searched
      real(dp) :: largest
      logical :: is_first

      i = k
      j = k
      is_first = .true.
      do
         largest = -1
         searched = i
         do m = k, n
            column(m) = updated(m, j)
            if (.not. abs(column(m)) > largest) cycle
            largest = abs(column(m))
            i = m
         end do
         if (i == searched .and. .not. is_first) exit
         is_first = .false.
         searched = j
         do m = k, n
            row(m) = updated(i, m)
            if (.not. abs(row(m)) > largest) cycle
            largest = abs(row(m))
            j = m
         end do
         if (j == searched) exit
      end do
      at = [i, j]

   contains

      pure real(dp) function updated(i, j)
         integer, intent(in) :: i, j
         integer :: p

         updated = a(i, j)
         do p = first, k - 1
            updated = updated - a(p, j)*a(i, p)
         end do
      end function updated
   end subroutine find_rook_pivot

   !> maxval(abs(x)), without its slow care for NaN.
   pure real(dp) function largest_size(n, x) result(largest)
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      integer :: i

      largest = 0
      do i = 1, n
         largest = max(largest, abs(x(i)))
      end do
   end function largest_size

   pure subroutine subtract(n, factor, x, y)
      integer, intent(in) :: n
      real(dp), intent(in) :: factor, x(n)
      real(dp), intent(inout) :: y(n)

      y = y - factor*x
   end subroutine subtract

   elemental subroutine swap(x, y)
      real(dp), intent(inout) :: x, y
      real(dp) :: old

      old = x
      x = y
      y = old
   end subroutine swap
end module soilpress_gauss_elimination
