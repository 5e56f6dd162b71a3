!> Which triangles of a mesh hang together, and whether the pieces that they form are held. Indices count from 0.
module soilpress_connectivity
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: mesh_pieces, mesh_loose_triangle

contains

   !> Triangles that share a side are in one piece. Pieces are numbered in the order of their first triangles.
   pure subroutine mesh_pieces(n, m, corners, piece) bind(c)
      integer(c_int), intent(in) :: n, m
      integer(c_int), intent(in) :: corners(0:2, 0:m - 1)  !< among n nodes
      integer(c_int), intent(out) :: piece(0:m - 1)
      integer, allocatable :: latest(:), earlier(:)  ! lists of the sides met so far, by their lower node
      integer, allocatable :: far_end(:), parent(:)
      integer :: triangle, side, other, ends(2), pieces

      allocate (latest(0:n - 1), source=-1)
      allocate (earlier(0:3*m - 1), far_end(0:3*m - 1), parent(0:m - 1))
      do side = 0, 3*m - 1
         triangle = side/3
         if (mod(side, 3) == 0) parent(triangle) = triangle
         ends = [corners(mod(side, 3), triangle), corners(mod(side + 1, 3), triangle)]
         far_end(side) = maxval(ends)
         earlier(side) = latest(minval(ends))
         latest(minval(ends)) = side
         other = earlier(side)
         do while (other >= 0)
            if (far_end(other) == far_end(side)) then
               call join(parent, triangle, other/3)
               exit
            end if
            other = earlier(other)
         end do
      end do

      pieces = 0
      do triangle = 0, m - 1
         if (parent(triangle) == triangle) then
            piece(triangle) = pieces
            pieces = pieces + 1
         else
            piece(triangle) = piece(parent(triangle))
         end if
      end do
   end subroutine mesh_pieces

   !> Merge two trees, so that a parent always comes before its children.
   pure subroutine join(parent, one, other)
      integer, intent(inout) :: parent(0:)
      integer, intent(in) :: one, other
      integer :: roots(2), k

      roots = [one, other]
      do k = 1, 2
         do while (parent(roots(k)) /= roots(k))
            parent(roots(k)) = parent(parent(roots(k)))
            roots(k) = parent(roots(k))
         end do
      end do
      parent(maxval(roots)) = minval(roots)
   end subroutine join

   !> A triangle that can move without straining any, or -1. Pieces are rigid, and hinged where they share a node.
   pure subroutine mesh_loose_triangle(n, points, m, corners, h, held, directions, max_pieces, pieces, loose) bind(c)
      integer(c_int), intent(in) :: n, m, h
      real(dp), intent(in) :: points(2, n)
      integer(c_int), intent(in) :: corners(3, m), held(h)
      real(dp), intent(in) :: directions(2, h)  !< in which each held node cannot move
      integer(c_int), intent(in) :: max_pieces  !< a mesh with more is not examined
      integer(c_int), intent(out) :: pieces, loose
      real(dp), allocatable :: stiffness(:, :)
      integer, allocatable :: piece(:)
      integer :: movement

      loose = -1
      pieces = 0
      if (m == 0) return
      allocate (piece(m))
      call mesh_pieces(n, m, corners, piece)
      pieces = maxval(piece) + 1
      if (pieces > max_pieces) return
      allocate (stiffness(3*pieces, 3*pieces))
      call restraints(n, points, m, corners, piece, pieces, h, held, directions, stiffness)
      call find_free_movement(stiffness, movement)
      if (movement > 0) loose = findloc(piece, (movement - 1)/3, dim=1) - 1
   end subroutine mesh_loose_triangle

   !> Eliminate the stiffest movement, again and again, until one is left that has no stiffness of its own; or 0.
   pure subroutine find_free_movement(stiffness, movement)
      real(dp), intent(inout) :: stiffness(:, :)
      integer, intent(out) :: movement
      real(dp) :: diagonal(size(stiffness, 1)), column(size(stiffness, 1)), negligible
      logical :: is_left(size(stiffness, 1))
      integer :: i, j

      do i = 1, size(diagonal)
         diagonal(i) = stiffness(i, i)
      end do
      negligible = 1.0e-12_dp*size(diagonal)*max(maxval(diagonal), 1.0_dp)
      is_left = .true.
      do i = 1, size(diagonal)
         movement = maxloc(diagonal, dim=1, mask=is_left)
         if (diagonal(movement) <= negligible) return
         is_left(movement) = .false.
         column = stiffness(:, movement)/sqrt(diagonal(movement))
         do j = 1, size(diagonal)
            if (.not. is_left(j) .or. abs(column(j)) <= 0) cycle
            stiffness(:, j) = stiffness(:, j) - column(j)*column
            diagonal(j) = stiffness(j, j)
         end do
      end do
      movement = 0
   end subroutine find_free_movement

   !> The stiffness of unit springs, at the supports and at the hinges between pieces, against each piece's three
   !> rigid movements. It is singular if some piece is loose.
   pure subroutine restraints(n, points, m, corners, piece, pieces, h, held, directions, stiffness)
      integer, intent(in) :: n, m, pieces, h
      real(dp), intent(in) :: points(2, 0:n - 1)
      integer, intent(in) :: corners(3, m), piece(m), held(h)
      real(dp), intent(in) :: directions(2, h)
      real(dp), intent(out) :: stiffness(3*pieces, 3*pieces)
      real(dp), parameter :: axes(2, 2) = reshape([1, 0, 0, 1], [2, 2])
      real(dp) :: low(2, 0:pieces - 1), high(2, 0:pieces - 1)
      integer, allocatable :: owner(:)  ! the first piece that has each node
      integer :: i, k, node, axis

      low = huge(low)
      high = -huge(high)
      allocate (owner(0:n - 1), source=-1)
      do i = 1, m
         do k = 1, 3
            node = corners(k, i)
            low(:, piece(i)) = min(low(:, piece(i)), points(:, node))
            high(:, piece(i)) = max(high(:, piece(i)), points(:, node))
            if (owner(node) < 0) owner(node) = piece(i)
         end do
      end do

      stiffness = 0
      do i = 1, h
         node = held(i)
         if (owner(node) < 0) cycle
         call add_spring(stiffness, rows(owner(node)), movement(owner(node), node, directions(:, i)))
      end do
      do i = 1, m
         do k = 1, 3
            node = corners(k, i)
            if (owner(node) == piece(i)) cycle
            do axis = 1, 2
               call add_spring(stiffness, [rows(owner(node)), rows(piece(i))], &
                               [movement(owner(node), node, axes(:, axis)), -movement(piece(i), node, axes(:, axis))])
            end do
         end do
      end do

   contains

      pure function rows(of)
         integer, intent(in) :: of
         integer :: rows(3)

         rows = 3*of + [1, 2, 3]
      end function rows

      !> Of a node along a direction, as its piece moves in x, moves in y, and turns by about as much.
      pure function movement(of, at, along)
         integer, intent(in) :: of, at
         real(dp), intent(in) :: along(2)
         real(dp) :: movement(3), arm(2)

         arm = (2*points(:, at) - low(:, of) - high(:, of))/norm2(high(:, of) - low(:, of))
         movement = [along, along(2)*arm(1) - along(1)*arm(2)]
      end function movement
   end subroutine restraints

   pure subroutine add_spring(stiffness, rows, stretch)
      real(dp), intent(inout) :: stiffness(:, :)
      integer, intent(in) :: rows(:)
      real(dp), intent(in) :: stretch(:)  !< for a unit movement in each of the rows
      integer :: j

      do j = 1, size(rows)
         stiffness(rows, rows(j)) = stiffness(rows, rows(j)) + stretch*stretch(j)
      end do
   end subroutine add_spring
end module soilpress_connectivity
