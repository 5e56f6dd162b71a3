!> The upper triangle of the stiffness matrix, in 2 x 2 blocks: PSIT's statements 162 to 200 (Brown 1966, appendix B).
!>
!> Row n is `blocks(:, :, first(n):first(n + 1) - 1)`: its diagonal block, then its higher-numbered
!> neighbours in the order that the elements meet them. A node that no element uses has an empty row.
module soilpress_block_assembly
   use soilpress_kinds, only: dp
   use soilpress_triangles, only: stiffness
   implicit none (type, external)
   private
   public :: connect, assemble

contains

   !> 162 to 175: the tag array NP, without its limit NCTAG.
   pure subroutine connect(elements, first, column)
      integer, contiguous, intent(in) :: elements(:, :)  !< NPI, NPJ and NPK: (corner, element)
      integer, contiguous, intent(out) :: first(:)       !< NP(N,1), for one more than the nodes
      integer, contiguous, intent(out) :: column(:)      !< NP(N,2) on: the node of each block; room for 6 an element
      integer, allocatable :: room(:), used(:), listed(:)
      integer :: e, i, j, n, nodes

      nodes = size(first) - 1
      allocate (room(nodes + 1), used(nodes), listed(nodes + 3*size(elements)), source=0)
      do e = 1, size(elements, 2)
         do i = 1, 3
            used(elements(i, e)) = used(elements(i, e)) + 2
         end do
      end do
      do n = 1, nodes
         room(n + 1) = room(n) + used(n) + 1
         listed(room(n) + 1) = n
      end do
      used = min(used, 1)
      do e = 1, size(elements, 2)
         do i = 1, 3
            n = elements(i, e)
            do j = 1, 3
               if (elements(j, e) <= n) cycle
               if (any(listed(room(n) + 1:room(n) + used(n)) == elements(j, e))) cycle
               used(n) = used(n) + 1
               listed(room(n) + used(n)) = elements(j, e)
            end do
         end do
      end do
      first(1) = 1
      do n = 1, nodes
         first(n + 1) = first(n) + used(n)
         do j = 1, used(n)
            column(first(n) + j - 1) = listed(room(n) + j)
         end do
      end do
   end subroutine connect

   !> 176 to 200: add up the elements' stiffnesses.
   pure subroutine assemble(xy, elements, modulus, poisson, first, column, blocks)
      real(dp), contiguous, intent(in) :: modulus(:), poisson(:)  !< ET and XU, of the elements in place
      integer, contiguous, intent(in) :: first(:), column(:)      !< NP
      integer, intent(in) :: elements(3, size(modulus))           !< NPI, NPJ and NPK; one element's are LM
      real(dp), intent(in) :: xy(2, size(first) - 1)              !< XORD and YORD
      real(dp), intent(out) :: blocks(2, 2, size(column))         !< SXX, SXY, SYX and SYY, as far as the last row
      real(dp) :: k(2, 2, 3, 3)                                   !< S
      real(dp) :: corners(2, 3)
      integer :: e, i, j, at

      blocks(:, :, :first(size(first)) - 1) = 0
      do e = 1, size(elements, 2)
         corners = xy(:, elements(:, e))
         k = stiffness(corners, modulus(e), poisson(e))
         do i = 1, 3
            do j = 1, 3
               if (elements(j, e) < elements(i, e)) cycle
               at = first(elements(i, e))
               do while (column(at) /= elements(j, e))  ! 186 to 188
                  at = at + 1
               end do
               blocks(:, :, at) = blocks(:, :, at) + k(:, :, i, j)  ! 195
            end do
         end do
      end do
   end subroutine assemble
end module soilpress_block_assembly
