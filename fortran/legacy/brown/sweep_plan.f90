!> The order and layout in which a cycle, PSIT's loop 290, visits the nodes (Brown 1966, appendix B).
!>
!> The listing takes the nodes n in order, and keeps a running force FRX and FRY on each, which starts as its load:
!>
!>    255:  force(n) = force(n) - K(n, m) u(m), for each higher-numbered neighbour m
!>    260:  u(n) = u(n) + XFAC (flexibility(n) force(n) - u(n))
!>    275:  force(m) = force(m) - transpose(K(n, m)) u(n), for each of those neighbours
!>
!> So each update waits for the last. benchmarks/ports/psit.py has that plain form, in `relax`. Two steps lead from it:
!>
!> 1. A node gathers what 275 would have given it, from its lower-numbered neighbours and in their order, just before
!>    its own 255. Those neighbours have not moved since, so the sums are the same.
!> 2. A node then needs only its lower-numbered neighbours to have been relaxed, and its higher-numbered ones not. So
!>    the nodes go in waves, each after its lower-numbered neighbours, and two that are not neighbours share a visit.
!>
!> That gives the same displacements, bit for bit, and lets the processor work on several nodes at once.
module soilpress_sweep_plan
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: plan_sweep

   !> Two spare nodes, which stay at rest. They differ so that reading the one never waits for writing the other.
   integer, parameter, public :: no_neighbour = 0, no_partner = -1

   !> A neighbour of each node of a visit, and the block of stiffness that ties it to that node.
   type, public :: coupling
      real(dp) :: k(2, 2, 2) = 0
      integer :: node(2) = no_neighbour
   end type coupling

   !> Two nodes that are relaxed side by side. The last index of each array tells them apart.
   type, public :: visit
      real(dp) :: load(2, 2) = 0, flexibility(2, 2, 2) = 0
      real(dp) :: force_per_change(2, 2) = 0  !< zero at a supported node
      integer :: node(2) = no_partner
      !> Its links follow those of the visit before: first to lower-numbered nodes, and then to higher-numbered ones.
      integer :: before = 0, last_lower = 0, last_higher = 0
   end type visit

contains

   !> Visits to every node that can move, from the matrix of block_assembly.f90.
   pure subroutine plan_sweep(first, column, blocks, flexibility, unsupported, loads, visits, links)
      logical, intent(in) :: unsupported(:)       !< whether NP(N,1) is positive
      integer, intent(in) :: first(:), column(:)  !< NP
      real(dp), intent(in) :: blocks(2, 2, size(column)), flexibility(2, 2, size(unsupported))  !< SXX to SYY
      real(dp), intent(in) :: loads(:, :)         !< XLOAD and YLOAD
      type(visit), allocatable, intent(out) :: visits(:)
      type(coupling), allocatable, intent(out) :: links(:)
      integer, allocatable :: wave(:), pairs(:, :)
      integer, allocatable :: lower(:), higher(:)  !< how many neighbours of each kind a node is linked to
      integer, allocatable :: place(:), side(:)    !< a node's visit, and which of the two it is there
      logical, allocatable :: moves(:)
      integer :: nodes, i, j, n, m, at, link, used

      nodes = size(unsupported)
      allocate (wave(nodes), place(nodes), side(nodes), source=0)
      allocate (lower(no_partner:nodes), higher(no_partner:nodes), source=0)
      moves = abs(flexibility(1, 1, :) + flexibility(2, 2, :)) > 0
      do n = 1, nodes
         if (.not. moves(n)) cycle
         wave(n) = wave(n) + 1
         higher(n) = first(n + 1) - first(n) - 1
         do at = first(n) + 1, first(n + 1) - 1
            wave(column(at)) = max(wave(column(at)), wave(n))
            lower(column(at)) = lower(column(at)) + 1
         end do
      end do

      call pair_off(sorted_by(merge(wave, 0, moves)), first, column, pairs)
      allocate (visits(size(pairs, 2)))
      used = 0
      do i = 1, size(visits)
         associate (v => visits(i))
            v%node = pairs(:, i)
            v%before = used
            v%last_lower = v%before + max(lower(v%node(1)), lower(v%node(2)))
            v%last_higher = v%last_lower + max(higher(v%node(1)), higher(v%node(2)))
            used = v%last_higher
            do j = 1, count(v%node /= no_partner)
               n = v%node(j)
               place(n) = i
               side(n) = j
               v%load(:, j) = loads(:, n)
               v%flexibility(:, :, j) = flexibility(:, :, n)
               if (unsupported(n)) v%force_per_change(:, j) = 1/[flexibility(1, 1, n), flexibility(2, 2, n)]
            end do
         end associate
      end do

      allocate (links(used))
      lower = 0
      do n = 1, nodes  ! in node order, which is the order of the listing's sums
         if (.not. moves(n)) cycle
         do i = 1, higher(n)
            at = first(n) + i
            m = column(at)
            link = visits(place(n))%last_lower + i
            links(link)%k(:, :, side(n)) = blocks(:, :, at)
            links(link)%node(side(n)) = m
            if (.not. moves(m)) cycle
            lower(m) = lower(m) + 1
            link = visits(place(m))%before + lower(m)
            links(link)%k(:, :, side(m)) = transpose(blocks(:, :, at))
            links(link)%node(side(m)) = n
         end do
      end do
   end subroutine plan_sweep

   !> The nodes of `order` two by two, except that a node goes alone if the next one is its neighbour.
   pure subroutine pair_off(order, first, column, pairs)
      integer, intent(in) :: order(:), first(:), column(:)
      integer, allocatable, intent(out) :: pairs(:, :)
      integer :: i, n, made

      allocate (pairs(2, size(order)), source=no_partner)
      made = 0
      i = 1
      do while (i <= size(order))
         n = order(i)
         made = made + 1
         pairs(1, made) = n
         i = i + 1
         if (i > size(order)) exit
         if (any(column(first(n):first(n + 1) - 1) == order(i))) cycle
         pairs(2, made) = order(i)
         i = i + 1
      end do
      pairs = pairs(:, :made)
   end subroutine pair_off

   !> The positions of the positive keys, in the order of the keys.
   pure function sorted_by(keys) result(order)
      integer, intent(in) :: keys(:)
      integer, allocatable :: order(:), before(:)
      integer :: i

      allocate (order(count(keys > 0)), before(maxval(keys) + 1), source=0)
      do i = 1, size(keys)
         if (keys(i) > 0) before(keys(i) + 1) = before(keys(i) + 1) + 1
      end do
      do i = 2, size(before)
         before(i) = before(i) + before(i - 1)
      end do
      do i = 1, size(keys)
         if (keys(i) <= 0) cycle
         before(keys(i)) = before(keys(i)) + 1
         order(before(keys(i))) = i
      end do
   end function sorted_by
end module soilpress_sweep_plan
