!> Multifrontal Cholesky factorisation, to the plan of `dissection`, and substitution with its factor.
!>
!> The factor holds each front's inner columns in turn: a triangle L11 over a block L21. Only lower triangles count.
module soilpress_multifrontal
   use, intrinsic :: iso_c_binding, only: c_funptr, c_int, c_int64_t
   use soilpress_dissection, only: front
   use soilpress_kinds, only: dp
   use soilpress_lapack, only: routine_count, routines, routines_at
   implicit none (type, external)
   private
   public :: fill_factorise, fill_forward, fill_backward

   integer(c_int), parameter :: success = 0, not_positive_definite = 1, out_of_memory = 2
   integer, parameter :: deepest = 64

   !> A front whose outer block waits to be added to its parent.
   type :: waiting_front
      type(front) :: plan
      real(dp), allocatable :: matrix(:, :)
   end type waiting_front

contains

   !> Each freedom of a member is the sum of up to `terms` unknowns, times their weights.
   subroutine fill_factorise(addresses, f, fronts, r, rows, n, m, terms, stiffness, unknowns, weights, c, block, &
                             block_matrix, stored, factor, k, condensed, status) bind(c)
      type(c_funptr), intent(in) :: addresses(routine_count)
      integer(c_int), intent(in) :: f, r, n, m, terms, c, k
      integer(c_int64_t), intent(in) :: stored
      type(front), intent(in) :: fronts(f)
      integer(c_int), intent(in) :: rows(r)
      real(dp), intent(in) :: stiffness(12, 12, m)
      integer(c_int), intent(in) :: unknowns(terms, 12, m)  !< negative from the first unused term on
      real(dp), intent(in) :: weights(terms, 12, m)
      integer(c_int), intent(in) :: block(c)
      real(dp), intent(in) :: block_matrix(c, c)
      real(dp), intent(inout) :: factor(stored)
      real(dp), intent(out) :: condensed(k, k)  !< the stiffness of the last front's outer unknowns
      integer(c_int), intent(out) :: status
      type(routines) :: blas
      type(waiting_front) :: stack(deepest)
      real(dp), allocatable :: matrix(:, :)
      integer, allocatable :: row_of(:)
      integer(c_int64_t) :: used
      integer :: number, depth, i, j

      blas = routines_at(addresses)
      allocate (row_of(0:n - 1))
      used = 0
      depth = 0
      do number = 1, f
         associate (this => fronts(number))
            allocate (matrix(this%size, this%size), stat=status)
            if (status /= 0) then
               status = out_of_memory
               return
            end if
            do j = 1, this%size
               row_of(rows(this%offset + j)) = j
               matrix(j:, j) = 0
            end do

            do i = this%first_member, this%last_member
               call add_member(stiffness(:, :, i), unknowns(:, :, i), weights(:, :, i), row_of, matrix)
            end do
            do i = 1, this%children
               call add_child(stack(depth), rows, row_of, matrix)
               depth = depth - 1
            end do
            if (number == f) call add_block(block_matrix, row_of(block), matrix)

            call eliminate(blas, this%size, this%inner, matrix, status)
            if (status /= success) return
            do j = 1, this%inner
               factor(used + j:used + this%size) = matrix(j:, j)
               used = used + this%size
            end do
            depth = depth + 1
            stack(depth)%plan = this
            call move_alloc(matrix, stack(depth)%matrix)
         end associate
      end do
      do j = 1, k
         condensed(j:, j) = stack(1)%matrix(fronts(f)%inner + j:, fronts(f)%inner + j)
      end do
   end subroutine fill_factorise

   pure subroutine add_member(stiffness, unknowns, weights, row_of, matrix)
      real(dp), intent(in) :: stiffness(12, 12), weights(:, :)
      integer(c_int), intent(in) :: unknowns(:, :)
      integer, intent(in) :: row_of(0:)
      real(dp), intent(inout), contiguous :: matrix(:, :)
      integer :: freedom(size(unknowns)), row(size(unknowns)), used, i, j, term
      real(dp) :: weight(size(unknowns))

      used = 0
      do i = 1, 12
         do term = 1, size(unknowns, 1)
            if (unknowns(term, i) < 0) exit
            used = used + 1
            freedom(used) = i
            row(used) = row_of(unknowns(term, i))
            weight(used) = weights(term, i)
         end do
      end do
      do j = 1, used
         do i = 1, used
            if (row(i) < row(j)) cycle
            matrix(row(i), row(j)) = matrix(row(i), row(j)) + weight(i)*stiffness(freedom(i), freedom(j))*weight(j)
         end do
      end do
   end subroutine add_member

   pure subroutine add_child(child, rows, row_of, matrix)
      type(waiting_front), intent(inout) :: child
      integer(c_int), intent(in) :: rows(:)
      integer, intent(in) :: row_of(0:)
      real(dp), intent(inout), contiguous :: matrix(:, :)

      associate (offset => child%plan%offset, first => child%plan%inner + 1, last => child%plan%size)
         call add_block(child%matrix(first:, first:), row_of(rows(offset + first:offset + last)), matrix)
      end associate
      deallocate (child%matrix)
   end subroutine add_child

   pure subroutine add_block(part, row, matrix)
      real(dp), intent(in) :: part(:, :)
      integer, intent(in) :: row(:)
      real(dp), intent(inout), contiguous :: matrix(:, :)
      integer :: i, j, p, q

      do j = 1, size(row)
         do i = j, size(row)
            p = max(row(i), row(j))
            q = min(row(i), row(j))
            matrix(p, q) = matrix(p, q) + part(i, j)
         end do
      end do
   end subroutine add_block

   !> Leave L11 and L21 in the inner columns, and the condensed stiffness A22 - L21 L21' in the rest.
   subroutine eliminate(blas, n, inner, a, status)
      type(routines), intent(in) :: blas
      integer(c_int), intent(in) :: n, inner
      real(dp), intent(inout) :: a(n, n)
      integer(c_int), intent(out) :: status

      status = success
      if (inner == 0) return
      call blas%dpotrf("L", inner, a, n, status)
      if (status /= 0) status = not_positive_definite
      if (status /= success .or. inner == n) return
      call blas%dtrsm("R", "L", "T", "N", n - inner, inner, 1.0_dp, a, n, a(inner + 1, 1), n)
      call blas%dsyrk("L", "N", n - inner, inner, -1.0_dp, a(inner + 1, 1), n, 1.0_dp, a(inner + 1, inner + 1), n)
   end subroutine eliminate

   !> Pass the loads up the fronts. The kept unknowns end with their condensed loads, and the rest with L^-1 load.
   subroutine fill_forward(addresses, f, fronts, r, rows, stored, factor, n, load) bind(c)
      type(c_funptr), intent(in) :: addresses(routine_count)
      integer(c_int), intent(in) :: f, r, n
      integer(c_int64_t), intent(in) :: stored
      type(front), intent(in) :: fronts(f)
      integer(c_int), intent(in) :: rows(r)
      real(dp), intent(in) :: factor(stored)
      real(dp), intent(inout) :: load(0:n - 1)
      type(routines) :: blas
      real(dp), allocatable :: y(:)
      integer(c_int64_t) :: start
      integer :: number, total, inner

      blas = routines_at(addresses)
      allocate (y(maxval(fronts%size)))
      start = 1
      do number = 1, f
         total = fronts(number)%size
         inner = fronts(number)%inner
         if (inner == 0) cycle
         associate (own => rows(fronts(number)%offset + 1:fronts(number)%offset + total))
            y(:total) = load(own)
            call blas%dtrsv("L", "N", "N", inner, factor(start), total, y, 1)
            if (total > inner) then
               call blas%dgemv("N", total - inner, inner, -1.0_dp, factor(start + inner), total, y, 1, 1.0_dp, &
                               y(inner + 1), 1)
            end if
            load(own) = y(:total)
         end associate
         start = start + int(total, c_int64_t)*inner
      end do
   end subroutine fill_forward

   !> Find the eliminated unknowns from the kept ones, in the load cases `first` to `last`, counted from 1.
   subroutine fill_backward(addresses, f, fronts, r, rows, stored, factor, cases, n, first, last, x) bind(c)
      type(c_funptr), intent(in) :: addresses(routine_count)
      integer(c_int), intent(in) :: f, r, cases, n, first, last
      integer(c_int64_t), intent(in) :: stored
      type(front), intent(in) :: fronts(f)
      integer(c_int), intent(in) :: rows(r)
      real(dp), intent(in) :: factor(stored)
      real(dp), intent(inout) :: x(cases, 0:n - 1)  !< the eliminated come in with what `fill_forward` left
      type(routines) :: blas
      real(dp), allocatable :: y(:, :)
      integer(c_int64_t) :: start
      integer :: number, total, inner, width

      blas = routines_at(addresses)
      width = last - first + 1
      allocate (y(width, maxval(fronts%size)))
      start = stored + 1
      do number = f, 1, -1
         total = fronts(number)%size
         inner = fronts(number)%inner
         if (inner == 0) cycle
         start = start - int(total, c_int64_t)*inner
         associate (own => rows(fronts(number)%offset + 1:fronts(number)%offset + total))
            y(:, :total) = x(first:last, own)
            if (total > inner) then
               call blas%dgemm("N", "N", width, inner, total - inner, -1.0_dp, y(1, inner + 1), width, &
                               factor(start + inner), total, 1.0_dp, y, width)
            end if
            call blas%dtrsm("R", "L", "N", "N", width, inner, 1.0_dp, factor(start), total, y, width)
            x(first:last, own(:inner)) = y(:, :inner)
         end associate
      end do
   end subroutine fill_backward
end module soilpress_multifrontal
