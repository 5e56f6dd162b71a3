!> The linear complementarity problem: x >= 0 and w = M x + q >= 0, with one of each pair zero.
module soilpress_complementarity
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: is_set, lemke

   !> The most entries of the tableau that are updated in all, which take some ten seconds.
   real(dp), parameter :: most_work = 2.0e10_dp
   !> The method takes a pivot for each variable that ends positive. Past this size too few would fit in that work.
   integer, parameter, public :: most_variables = 4000

contains

   !> Lemke's method: add to every w enough to make it positive, and follow the solution as that is taken away again.
   subroutine lemke(m, q, halt, positive, is_given_up)
      real(dp), intent(in) :: m(:, :), q(:)
      integer(c_int), intent(in), target :: halt
      logical, intent(out) :: positive(:)  !< which x are in the last basis
      logical, intent(out) :: is_given_up  !< for its work, or because it was halted
      real(dp), allocatable :: tableau(:, :)  ! each basic variable, from the others and a constant
      integer :: basic(size(q)), other(size(q) + 1)  ! i stands for x(i), -i for w(i), and 0 for the addition
      integer :: n, i, row, column, left

      n = size(q)
      positive = .false.
      is_given_up = .false.
      if (minval(q) >= 0) return
      allocate (tableau(n, n + 2))
      tableau(:, :n) = m
      tableau(:, n + 1) = 1
      tableau(:, n + 2) = q
      basic = [(-i, i=1, n)]
      other = [(i, i=1, n), 0]
      row = minloc(q, dim=1)
      column = n + 1
      do i = 1, 20*n
         is_given_up = is_set(halt)
         if (i*real(n, dp)**2 > most_work) is_given_up = .true.
         if (is_given_up) return
         call exchange(tableau, row, column)
         left = basic(row)
         basic(row) = other(column)
         other(column) = left
         if (left == 0) exit
         column = findloc(other, -left, dim=1)
         row = first_to_vanish(tableau(:, n + 2), tableau(:, column), findloc(basic, 0, dim=1))
         if (row == 0) exit
      end do
      positive(pack(basic, basic > 0)) = .true.
   end subroutine lemke

   !> Read afresh a flag that another thread may set. flang 19 refuses a volatile argument, so this is a pointer.
   logical function is_set(flag)
      integer(c_int), intent(in), target :: flag
      integer(c_int), pointer, volatile :: now

      now => flag
      is_set = now /= 0
   end function is_set

   !> The row whose value first falls to zero at its rate, or 0. In a tie the `preferred` row wins.
   pure integer function first_to_vanish(values, rates, preferred) result(row)
      real(dp), intent(in) :: values(:), rates(:)
      integer, intent(in) :: preferred
      real(dp) :: times(size(values))
      logical :: falling(size(values))

      falling = rates < -1e-11_dp*maxval(abs(rates))
      times = huge(times)
      where (falling) times = max(values, 0.0_dp)/(-rates)
      row = minloc(times, dim=1, mask=falling)
      if (row == 0) return
      if (falling(preferred) .and. times(preferred) <= times(row)*(1 + 1e-9_dp)) row = preferred
   end function first_to_vanish

   !> Solve a row for a column's variable, and put that into the other rows.
   pure subroutine exchange(tableau, row, column)
      real(dp), intent(inout) :: tableau(:, :)
      integer, intent(in) :: row, column
      real(dp) :: rates(size(tableau, 1)), share
      integer :: j

      rates = tableau(:, column)
      do j = 1, size(tableau, 2)
         share = -tableau(row, j)/rates(row)
         tableau(:, j) = tableau(:, j) + rates*share
         tableau(row, j) = share
      end do
      tableau(:, column) = rates/rates(row)
      tableau(row, column) = 1/rates(row)
   end subroutine exchange
end module soilpress_complementarity
