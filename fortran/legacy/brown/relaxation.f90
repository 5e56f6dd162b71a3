!> Block Gauss-Seidel with over-relaxation, on the matrix of `block_assembly`.
!>
!> Decks ask for tolerances close to rounding error, so the order of the sums here decides cycle counts.
module soilpress_relaxation
   use, intrinsic :: iso_fortran_env, only: int64
   use soilpress_kinds, only: dp
   use soilpress_sweep_plan, only: visit, coupling, no_partner, plan_sweep
   implicit none (type, external)
   private
   public :: invert_diagonal, apply_support, relax, out_of_balance

   !> A node's restraint; all but `free` are the listing's NFIX.
   integer, parameter, public :: free = -1, fixed = 0, slides_vertically = 1, slides_on_slope = 2

contains

   !> The flexibility of a node whose neighbours are held: zero if it has no stiffness.
   pure function invert_diagonal(k) result(f)
      real(dp), intent(in) :: k(2, 2)
      real(dp) :: f(2, 2), determinant

      determinant = k(1, 1)*k(2, 2) - k(1, 2)*k(2, 1)
      f = 0
      if (abs(determinant) <= 0) return
      f(:, 1) = [k(2, 2), -k(2, 1)]/determinant
      f(:, 2) = [-k(1, 2), k(1, 1)]/determinant
   end function invert_diagonal

   !> Eliminate a support's reaction from a node's flexibility, and clear the guesses that it restrains.
   pure subroutine apply_support(restraint, slope, f, guess)
      integer, intent(in) :: restraint
      real(dp), intent(in) :: slope
      real(dp), intent(inout) :: f(2, 2), guess(2)
      real(dp) :: c, pivot

      if (restraint == free) return
      if (restraint == fixed .or. f(1, 1) <= 0) then
         f = 0
         guess = 0
      else if (restraint == slides_vertically) then
         f(2, 2) = f(2, 2) - f(2, 1)*f(1, 2)/f(1, 1)
         f(1, :) = 0
         f(2, 1) = 0
         guess(1) = 0
      else
         pivot = f(2, 1)*slope - f(2, 2)
         if (abs(pivot) > 1.0e-8_dp*f(2, 2)) then
            c = (f(1, 1)*slope - f(1, 2))/pivot
            f(1, :) = (f(1, :) - c*f(2, :))/(1 - c*slope)
         else  ! the limit of the above, where the listing divides by zero
            f(1, :) = f(2, :)/slope
         end if
         f(2, :) = f(1, :)*slope
         guess(2) = 0
      end if
   end subroutine apply_support

   !> Relax every node, cycle after cycle, until the unbalance is within `tolerance` or `unbalance` is full.
   pure subroutine relax(first, column, blocks, flexibility, restraint, loads, factor, tolerance, u, unbalance, cycles)
      integer, intent(in) :: first(:), column(:), restraint(:)
      real(dp), intent(in) :: blocks(2, 2, size(column)), flexibility(2, 2, size(restraint))
      real(dp), intent(in) :: loads(:, :), factor, tolerance
      real(dp), intent(inout) :: u(2, size(restraint))
      real(dp), intent(out) :: unbalance(:)  !< of each cycle; as in the listing, it omits supported nodes
      integer, intent(out) :: cycles
      type(visit), allocatable :: visits(:)
      type(coupling), allocatable :: links(:)
      real(dp), allocatable :: moved(:, :)  !< u, after the plan's spare nodes
      real(dp) :: by_axis(2)

      call plan_sweep(first, column, blocks, flexibility, restraint == free, loads, visits, links)
      allocate (moved(2, no_partner:size(restraint)), source=0.0_dp)
      moved(:, 1:) = u
      cycles = 0
      do while (cycles < size(unbalance))
         cycles = cycles + 1
         call sweep(visits, links, factor, size(restraint), moved, by_axis)
         unbalance(cycles) = sum(by_axis)
         if (.not. unbalance(cycles) > tolerance) exit
      end do
      u = moved(:, 1:)
   end subroutine relax

   !> One cycle. Nearly all of PSIT's time is spent here.
   pure subroutine sweep(visits, links, factor, nodes, u, unbalance)
      type(visit), contiguous, intent(in) :: visits(:)
      type(coupling), contiguous, intent(in) :: links(:)
      real(dp), intent(in) :: factor
      integer, intent(in) :: nodes
      real(dp), intent(inout) :: u(2, no_partner:nodes)
      real(dp), intent(out) :: unbalance(2)  !< in x and in y
      real(dp) :: net(2, 2), old(2, 2), change(2), total(2)
      integer(int64) :: at  !< runs on from visit to visit; as wide as an address, which saves a twentieth of the time
      integer :: i, j

      total = 0
      at = 0
      do i = 1, size(visits)
         associate (v => visits(i))
            net = v%load
            do while (at < v%last_lower)
               at = at + 1
               do j = 1, 2
                  associate (k => links(at)%k, m => links(at)%node(j))
                     net(:, j) = net(:, j) - (k(:, 1, j)*u(1, m) + k(:, 2, j)*u(2, m))
                  end associate
               end do
            end do
            do while (at < v%last_higher)
               at = at + 1
               do j = 1, 2
                  associate (k => links(at)%k, m => links(at)%node(j))
                     net(:, j) = net(:, j) - k(:, 1, j)*u(1, m) - k(:, 2, j)*u(2, m)
                  end associate
               end do
            end do
            old(:, 1) = u(:, v%node(1))
            old(:, 2) = u(:, v%node(2))
            do j = 1, 2
               change = v%flexibility(:, 1, j)*net(1, j) - old(:, j) + v%flexibility(:, 2, j)*net(2, j)
               u(:, v%node(j)) = old(:, j) + factor*change
               total = total + abs(change)*v%force_per_change(:, j)
            end do
         end associate
      end do
      unbalance = total
   end subroutine sweep

   !> The sum of |force| that `u` leaves unbalanced in every direction that can move, supported nodes included.
   pure real(dp) function out_of_balance(first, column, blocks, flexibility, restraint, loads, u) result(total)
      integer, intent(in) :: first(:), column(:), restraint(:)
      real(dp), intent(in) :: blocks(2, 2, size(column)), flexibility(2, 2, size(restraint))
      real(dp), intent(in) :: loads(2, size(restraint)), u(2, size(restraint))
      real(dp), allocatable :: force(:, :)
      real(dp) :: track(2)
      integer :: n, m, at

      allocate (force, source=loads)
      total = 0
      do n = 1, size(restraint)
         do at = first(n), first(n + 1) - 1
            m = column(at)
            force(:, n) = force(:, n) - blocks(:, 1, at)*u(1, m) - blocks(:, 2, at)*u(2, m)
            if (m > n) force(:, m) = force(:, m) - blocks(1, :, at)*u(1, n) - blocks(2, :, at)*u(2, n)
         end do
         track = flexibility(:, merge(2, 1, restraint(n) == slides_vertically), n)
         if (all(abs(track) <= 0)) cycle
         total = total + merge(sum(abs(force(:, n))), abs(dot_product(force(:, n), track))/norm2(track), &
                               restraint(n) == free)
      end do
   end function out_of_balance
end module soilpress_relaxation
