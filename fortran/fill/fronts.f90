!> Assembly into the dense symmetric fronts of a multifrontal solver. Only lower triangles count; rows count from 0.
module fronts
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: fill_add_members, fill_add_front

contains

   !> Each freedom of a member is the sum of up to `terms` of the front's unknowns, times their weights.
   pure subroutine fill_add_members(n, stiffness, terms, row, weight, m, front) bind(c)
      integer(c_int), intent(in) :: n, terms, m
      real(dp), intent(in) :: stiffness(12, 12, n)
      integer(c_int), intent(in) :: row(terms, 12, n)  !< negative from the first unused term on
      real(dp), intent(in) :: weight(terms, 12, n)
      real(dp), intent(inout) :: front(0:m - 1, 0:m - 1)
      integer :: e, i, j, a, b, p, q

      do e = 1, n
         do j = 1, 12
            do b = 1, terms
               q = row(b, j, e)
               if (q < 0) exit
               do i = 1, 12
                  do a = 1, terms
                     p = row(a, i, e)
                     if (p < 0) exit
                     front(p, q) = front(p, q) + weight(a, i, e)*stiffness(i, j, e)*weight(b, j, e)
                  end do
               end do
            end do
         end do
      end do
   end subroutine fill_add_members

   pure subroutine fill_add_front(n, part, row, m, front) bind(c)
      integer(c_int), intent(in) :: n, m, row(n)
      real(dp), intent(in) :: part(n, n)
      real(dp), intent(inout) :: front(0:m - 1, 0:m - 1)
      integer :: i, j, p, q

      do j = 1, n
         do i = j, n
            p = max(row(i), row(j))
            q = min(row(i), row(j))
            front(p, q) = front(p, q) + part(i, j)
         end do
      end do
   end subroutine fill_add_front
end module fronts
