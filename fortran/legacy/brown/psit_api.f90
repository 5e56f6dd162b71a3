!> One solve of PSIT as Python calls it, for n nodes, m elements and b blocks.
module soilpress_psit_api
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_block_assembly, only: connect, assemble
   use soilpress_relaxation, only: invert_diagonal, apply_support, relax, out_of_balance
   use soilpress_triangles, only: stress, principal
   implicit none (type, external)
   private
   public :: psit_assemble, psit_relax, psit_out_of_balance, psit_stresses

contains

   !> The stiffness, and each node's flexibility under its restraint. The guesses in `u` are made to obey those.
   pure subroutine psit_assemble(n, xy, m, elements, modulus, poisson, restraint, slope, u, first, column, blocks, &
                                 flexibility) bind(c)
      integer(c_int), intent(in) :: n, m, elements(3, m), restraint(n)
      real(dp), intent(in) :: xy(2, n), modulus(m), poisson(m), slope(n)
      real(dp), intent(inout) :: u(2, n)
      integer(c_int), intent(out) :: first(n + 1), column(6*m)
      real(dp), intent(out) :: blocks(2, 2, 6*m), flexibility(2, 2, n)
      integer :: i

      call connect(elements, first, column)
      call assemble(xy, elements, modulus, poisson, first, column, blocks)
      flexibility = 0
      do i = 1, n
         if (first(i + 1) > first(i)) flexibility(:, :, i) = invert_diagonal(blocks(:, :, first(i)))
         call apply_support(restraint(i), slope(i), flexibility(:, :, i), u(:, i))
      end do
   end subroutine psit_assemble

   pure subroutine psit_relax(n, first, b, column, blocks, flexibility, restraint, loads, u, factor, tolerance, &
                              limit, unbalance, cycles) bind(c)
      integer(c_int), intent(in) :: n, first(n + 1), b, column(b), restraint(n), limit
      real(dp), intent(in) :: blocks(2, 2, b), flexibility(2, 2, n), loads(2, n), factor, tolerance
      real(dp), intent(inout) :: u(2, n)
      real(dp), intent(out) :: unbalance(limit)
      integer(c_int), intent(out) :: cycles

      call relax(first, column, blocks, flexibility, restraint, loads, factor, tolerance, u, unbalance, cycles)
   end subroutine psit_relax

   !> The sums of the sizes of the forces that `u` leaves unbalanced, and of the loads on the nodes in place.
   pure subroutine psit_out_of_balance(n, first, b, column, blocks, flexibility, restraint, loads, u, total, &
                                       load) bind(c)
      integer(c_int), intent(in) :: n, first(n + 1), b, column(b), restraint(n)
      real(dp), intent(in) :: blocks(2, 2, b), flexibility(2, 2, n), loads(2, n), u(2, n)
      real(dp), intent(out) :: total, load

      total = out_of_balance(first, column, blocks, flexibility, restraint, loads, u)
      load = sum(abs(loads(1, :)) + abs(loads(2, :)), mask=first(2:) > first(:n))
   end subroutine psit_out_of_balance

   pure subroutine psit_stresses(n, xy, m, elements, modulus, poisson, u, stresses, principals) bind(c)
      integer(c_int), intent(in) :: n, m, elements(3, m)
      real(dp), intent(in) :: xy(2, n), modulus(m), poisson(m), u(2, n)
      real(dp), intent(out) :: stresses(3, m), principals(4, m)
      real(dp) :: corners(2, 3), moved(2, 3)
      integer :: e

      do e = 1, m
         corners = xy(:, elements(:, e))
         moved = u(:, elements(:, e))
         stresses(:, e) = stress(corners, modulus(e), poisson(e), moved)
         principals(:, e) = principal(stresses(:, e))
      end do
   end subroutine psit_stresses
end module soilpress_psit_api
