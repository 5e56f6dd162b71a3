!> Remembers the halves, midpoints and probes of spans on the Cyber, as a binary tree for each path.
!>
!> The Cyber's arithmetic costs as much as the rest of the quadrature, and thousands of inner integrals run along one
!> path and halve it alike. The cache changes no result.
module soilpress_span_cache
   use soilpress_kinds, only: dp
   use soilpress_romberg_table, only: max_level
   use soilpress_spans, only: span, span_between, halve, midpoints, probe_points, probe_count
   implicit none (type, external)
   private
   public :: clear, recall_whole, recall_halves, recall_probes, find_midpoints, add_midpoints

   integer, parameter :: max_paths = 4, max_records = 8192, max_points = 65536

   !> `first` must count from 1: flang 19's structure constructor spreads a scalar over elements 1 to n, whatever the
   !> component's bounds.
   type :: record
      type(span) :: span
      integer :: near                  !< the record of the first half, or 0; that of the second follows it
      integer :: first(max_level - 1)  !< where the midpoints of 1, 2, 4, ... panels begin, or 0
      integer :: first_probe           !< likewise
   end type record

   !> It must be cleared before its first use.
   type, public :: cache
      integer :: path_count, record_count, point_count
      real(dp) :: limits(2, max_paths)
      type(record) :: records(max_records)  !< those of the whole paths come first
      real(dp) :: x(max_points)
   end type cache

contains

   pure subroutine clear(known)
      type(cache), intent(inout) :: known

      known%path_count = 0
      known%record_count = max_paths
      known%point_count = 0
   end subroutine clear

   !> What `span_between` gives. A cache that is full starts afresh here, where no span refers to it.
   pure subroutine recall_whole(known, a, b, whole)
      type(cache), intent(inout) :: known
      real(dp), intent(in) :: a, b
      type(span), intent(out) :: whole
      integer :: path

      if (known%record_count + 2 > max_records) call clear(known)
      do path = 1, known%path_count
         if (all(abs(known%limits(:, path) - [a, b]) <= 0)) exit
      end do
      if (path > known%path_count) then
         if (path > max_paths) call clear(known)
         path = known%path_count + 1
         known%path_count = path
         known%limits(:, path) = [a, b]
         call remember(known, span_between(a, b, on_cyber=.true.), path)
      end if
      whole = known%records(path)%span
   end subroutine recall_whole

   !> What `halve` gives, for a span that has a record. Its halves have none if the cache is full.
   pure subroutine recall_halves(known, part, near)
      type(cache), intent(inout) :: known
      type(span), intent(inout) :: part
      type(span), intent(out) :: near
      integer :: parent, child

      parent = part%record
      child = known%records(parent)%near
      if (child == 0) then
         call halve(part, near, on_cyber=.true.)
         if (known%record_count + 2 > max_records) return
         child = known%record_count + 1
         call remember(known, near, child)
         call remember(known, part, child + 1)
         known%record_count = child + 1
         known%records(parent)%near = child
      end if
      near = known%records(child)%span
      part = known%records(child + 1)%span
   end subroutine recall_halves

   !> Where in `known%x` the middles of `n` panels begin, or 0 if they are not there. The span must have a record.
   pure integer function find_midpoints(known, part, n) result(first)
      type(cache), intent(in) :: known
      type(span), intent(in) :: part
      integer, intent(in) :: n

      first = known%records(part%record)%first(1 + trailz(n))
   end function find_midpoints

   !> Form those middles, in `known%x(first:first + n - 1)`.
   pure subroutine add_midpoints(known, part, n, first)
      type(cache), intent(inout) :: known
      type(span), intent(in) :: part
      integer, intent(in) :: n
      integer, intent(out) :: first

      call reserve(known, n, first)
      call midpoints(part, n, known%x(first:first + n - 1), on_cyber=.true.)
      known%records(part%record)%first(1 + trailz(n)) = first
   end subroutine add_midpoints

   !> What `probe_points` gives, for a span that has a record.
   pure subroutine recall_probes(known, part, x)
      type(cache), intent(inout) :: known
      type(span), intent(in) :: part
      real(dp), intent(out) :: x(probe_count)
      integer :: first

      first = known%records(part%record)%first_probe
      if (first == 0) then
         call reserve(known, probe_count, first)
         known%x(first:first + probe_count - 1) = probe_points(part, on_cyber=.true.)
         known%records(part%record)%first_probe = first
      end if
      x = known%x(first:first + probe_count - 1)
   end subroutine recall_probes

   !> Find room for `n` points, if need be by forgetting all the others.
   pure subroutine reserve(known, n, first)
      type(cache), intent(inout) :: known
      integer, intent(in) :: n
      integer, intent(out) :: first
      integer :: i

      if (known%point_count + n > max_points) then
         known%point_count = 0
         do i = 1, known%record_count
            known%records(i)%first = 0
            known%records(i)%first_probe = 0
         end do
      end if
      first = known%point_count + 1
      known%point_count = known%point_count + n
   end subroutine reserve

   pure subroutine remember(known, part, place)
      type(cache), intent(inout) :: known
      type(span), intent(in) :: part
      integer, intent(in) :: place

      known%records(place) = record(span(part%start, part%finish, part%width, place), near=0, first=0, first_probe=0)
   end subroutine remember
end module soilpress_span_cache
