!> The plan of a multifrontal factorisation, by nested dissection of a set of members.
!>
!> The members are halved until few are left. Each part has a front: the unknowns that its members, or its two halves,
!> name. The inner ones, which nothing else names, come first and are eliminated there. Fronts are listed children
!> first. The last front joins the whole set to a dense block, condensed from other members, and its outer unknowns
!> are those that the caller wants kept. Unknowns and freedoms count from 0.
module soilpress_dissection
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: front, fill_dissect, fill_plan_fronts

   integer, parameter :: leaf_size = 8

   type, bind(c) :: front
      integer(c_int) :: first_member, last_member  !< an empty range, unless it is a leaf
      integer(c_int) :: children
      integer(c_int) :: offset  !< of its unknowns in the list of all fronts' rows
      integer(c_int) :: size, inner
   end type front

contains

   !> Order the members so that every half, quarter and so on is a compact patch.
   pure subroutine fill_dissect(m, centres, order) bind(c)
      integer(c_int), intent(in) :: m
      real(dp), intent(in) :: centres(2, 0:m - 1)
      integer(c_int), intent(out) :: order(m)
      integer :: i

      order = [(i, i=0, m - 1)]
      call halve(centres, order)
   end subroutine fill_dissect

   pure recursive subroutine halve(centres, order)
      real(dp), intent(in) :: centres(:, 0:)
      integer(c_int), intent(inout) :: order(:)
      real(dp) :: low(2), high(2)
      integer :: i, half

      if (size(order) <= leaf_size) return
      low = huge(low)
      high = -huge(high)
      do i = 1, size(order)
         low = min(low, centres(:, order(i)))
         high = max(high, centres(:, order(i)))
      end do
      half = size(order)/2
      call select_smallest(centres(maxloc(high - low, dim=1), :), half, order)
      call halve(centres, order(:half))
      call halve(centres, order(half + 1:))
   end subroutine halve

   !> Move the `wanted` items of least key to the start, by repeated partition. Ties go by index, to keep a cut clean.
   pure subroutine select_smallest(keys, wanted, items)
      real(dp), intent(in) :: keys(0:)
      integer, intent(in) :: wanted
      integer(c_int), intent(inout) :: items(:)
      integer :: low, high, left, right, pivot

      low = 1
      high = size(items)
      do while (low < high)
         pivot = items((low + high)/2)
         left = low
         right = high
         do while (left <= right)
            do while (precedes(items(left), pivot))
               left = left + 1
            end do
            do while (precedes(pivot, items(right)))
               right = right - 1
            end do
            if (left > right) exit
            items([left, right]) = items([right, left])
            left = left + 1
            right = right - 1
         end do
         if (right < wanted) low = left
         if (wanted < left) high = right
      end do
   contains
      pure logical function precedes(one, other)
         integer, intent(in) :: one, other

         precedes = keys(one) < keys(other) .or. (keys(one) <= keys(other) .and. one < other)
      end function precedes
   end subroutine select_smallest

   !> If `row_count` comes back above `capacity`, the rows were not all stored: call again with that capacity.
   subroutine fill_plan_fronts(m, width, named, c, block, n, kept, capacity, fronts, front_count, rows, row_count) &
      bind(c)
      integer(c_int), intent(in) :: m, width, c, n, capacity
      integer(c_int), intent(in) :: named(width, m)  !< the unknowns of each member, in dissection order; -1 is none
      integer(c_int), intent(in) :: block(c)  !< the unknowns of that dense block
      integer(c_int), intent(in) :: kept(0:n - 1)  !< not 0 for an unknown that must not be eliminated
      type(front), intent(out) :: fronts(m/2 + 2)
      integer(c_int), intent(out) :: front_count, rows(capacity), row_count
      integer, allocatable :: first(:), last(:)  ! the first and last member that names each unknown
      integer, allocatable :: seen_in(:)  ! the latest front that has listed it
      integer, allocatable :: outer(:)

      call find_spans()
      allocate (seen_in(0:n - 1), source=0)
      front_count = 0
      row_count = 0
      call plan_part(1, m, outer)
      call add_front([outer, block], 1, m + 1, 1, outer)

   contains

      !> The dense block stands after the last member, and whoever keeps an unknown after that.
      subroutine find_spans()
         integer :: member, k, unknown

         allocate (first(0:n - 1), source=m + 1)
         allocate (last(0:n - 1), source=0)
         do member = 1, m
            do k = 1, width
               unknown = named(k, member)
               if (unknown < 0) cycle
               first(unknown) = min(first(unknown), member)
               last(unknown) = member
            end do
         end do
         last(block) = m + 1
         where (kept /= 0) last = m + 2
      end subroutine find_spans

      recursive subroutine plan_part(low, high, left_over)
         integer, intent(in) :: low, high
         integer, allocatable, intent(out) :: left_over(:)
         integer, allocatable :: one(:), other(:)
         integer :: middle

         if (high - low < leaf_size) then
            call add_front(pack(named(:, low:high), named(:, low:high) >= 0), low, high, 0, left_over)
         else
            middle = low + (high - low + 1)/2
            call plan_part(low, middle - 1, one)
            call plan_part(middle, high, other)
            call add_front([one, other], low, high, 2, left_over)
         end if
      end subroutine plan_part

      subroutine add_front(mentioned, low, high, children, left_over)
         integer, intent(in) :: mentioned(:), low, high, children
         integer, allocatable, intent(inout) :: left_over(:)
         integer, allocatable :: inner(:), others(:)
         integer :: k, unknown, inner_count, outer_count, total

         front_count = front_count + 1
         allocate (inner(size(mentioned)), others(size(mentioned)))
         inner_count = 0
         outer_count = 0
         do k = 1, size(mentioned)
            unknown = mentioned(k)
            if (seen_in(unknown) == front_count) cycle
            seen_in(unknown) = front_count
            if (first(unknown) >= low .and. last(unknown) <= high) then
               inner_count = inner_count + 1
               inner(inner_count) = unknown
            else
               outer_count = outer_count + 1
               others(outer_count) = unknown
            end if
         end do
         left_over = others(:outer_count)
         total = inner_count + outer_count
         fronts(front_count) = front(low, merge(high, low - 1, children == 0), children, row_count, total, inner_count)
         if (row_count + total <= capacity) rows(row_count + 1:row_count + total) = [inner(:inner_count), left_over]
         row_count = row_count + total
      end subroutine add_front
   end subroutine fill_plan_fronts
end module soilpress_dissection
