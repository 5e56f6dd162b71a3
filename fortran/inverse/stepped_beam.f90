!> The influence functions of a beam whose stiffness varies in steps, integrated from a head that is at rest.
!> These are equation 1 of docs/inverse-method.md.
module stepped_beam
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   use macaulay, only: bracket
   implicit none (type, external)
   private
   public :: beam_influence, sum_slices

   !> The quantities. From each to the next is one derivative, except from curvature to moment.
   integer, parameter :: deflection = 0, slope = 1, curvature = 2, moment = 3
   !> The power of the Macaulay bracket in the bending moment of each kind of load.
   integer, parameter :: couple = 0, force = 1, uniform = 2, rising = 3

contains

   !> A quantity at each depth, for columns of loads. `quantity` is one of the above, or 4 for shear.
   !> A couple or a force acts at the top of its span, with its first amount, in its first column.
   !> A pressure runs straight from the first amount to the second, and each may belong to another column.
   pure subroutine beam_influence(n, z, quantity, m, load, span, column, amount, k, step, stiffness, &
                                  shear_flexibility, columns, influence) bind(c)
      integer(c_int), intent(in) :: n, quantity, m, k, columns
      real(dp), intent(in) :: z(n)
      integer(c_int), intent(in) :: load(m)          !< couple, force, or uniform for a pressure
      real(dp), intent(in) :: span(m, 2), amount(m, 2)
      integer(c_int), intent(in) :: column(m, 2)     !< counted from 0
      real(dp), intent(in) :: step(k), stiffness(k)  !< the depth at which each stiffness begins
      real(dp), intent(in) :: shear_flexibility      !< 1/GA
      real(dp), intent(out) :: influence(n, columns)
      real(dp), allocatable :: from_top(:, :), from_bottom(:, :), ramp(:)  ! a long fibre's would not fit on the stack
      real(dp) :: last_bottom
      integer :: j, power

      allocate (from_top(n, uniform:rising), from_bottom(n, uniform:rising), ramp(n))
      influence = 0
      last_bottom = -huge(1.0_dp)
      do j = 1, m
         associate (top => span(j, 1), bottom => span(j, 2), first => column(j, 1) + 1, second => column(j, 2) + 1)
            if (load(j) <= force) then
               influence(:, first) = influence(:, first) + amount(j, 1)*of_term(top, load(j))
            else
               do power = uniform, rising
                  if (abs(top - last_bottom) > 0) from_bottom(:, power) = of_term(top, power)
                  from_top(:, power) = from_bottom(:, power)
                  from_bottom(:, power) = of_term(bottom, power)
               end do
               last_bottom = bottom
               ramp = (from_top(:, rising) - from_bottom(:, rising))/(bottom - top)
               influence(:, first) = influence(:, first) + amount(j, 1)*(from_top(:, uniform) - ramp)
               influence(:, second) = influence(:, second) + amount(j, 2)*(ramp - from_bottom(:, uniform))
            end if
         end associate
      end do

   contains

      !> The quantity for the bending moment bracket(z - start, power).
      pure function of_term(start, power) result(values)
         real(dp), intent(in) :: start
         integer, intent(in) :: power
         real(dp), allocatable :: values(:)
         real(dp) :: softening(k)  ! the rise in 1/EI at each step
         real(dp), allocatable :: bent(:)  ! the quantity in a beam whose EI is 1 throughout
         real(dp) :: slope_at_step, deflection_at_step  ! of that beam
         integer :: s

         allocate (values(n), source=0.0_dp)
         if (quantity >= moment) then  ! statics alone
            values = bracket(z - start, power + moment - quantity)
            return
         end if
         if (quantity <= slope .and. power /= couple .and. shear_flexibility > 0) then
            values = -shear_flexibility*bracket(z - start, power - quantity)
         end if
         softening = 1/stiffness - [0.0_dp, 1/stiffness(:k - 1)]
         allocate (bent(n))
         bent = bracket(z - start, power + curvature - quantity)
         do s = 1, k
            slope_at_step = bracket(step(s) - start, power + 1)
            deflection_at_step = bracket(step(s) - start, power + 2)
            where (z >= step(s))  ! each change of 1/EI bends the beam below it, starting level and at rest
               values = values + softening(s)*(bent - slope_at_step*bracket(z - step(s), slope - quantity) &
                                               - deflection_at_step*bracket(z - step(s), deflection - quantity))
            end where
         end do
      end function of_term
   end subroutine beam_influence

   !> The deflection or the slope at each depth, for columns of curvatures that are constant over each slice.
   pure subroutine sum_slices(n, z, quantity, slices, edge, columns, kappa, movement) bind(c)
      integer(c_int), intent(in) :: n, quantity, slices, columns
      real(dp), intent(in) :: z(n), edge(slices + 1), kappa(slices, columns)
      real(dp), intent(out) :: movement(n, columns)
      real(dp) :: theta(slices), w(slices)  ! at the top of each slice
      real(dp), allocatable :: below_top(:)
      real(dp) :: height
      integer, allocatable :: slice(:)
      integer :: i, j

      allocate (below_top(n), slice(n))
      do i = 1, n
         slice(i) = count(edge(2:slices) <= z(i)) + 1
      end do
      below_top = z - edge(slice)
      theta(1) = 0
      w(1) = 0
      do j = 1, columns
         do i = 1, slices - 1
            height = edge(i + 1) - edge(i)
            theta(i + 1) = theta(i) + kappa(i, j)*height
            w(i + 1) = w(i) + (theta(i) + theta(i + 1))*height/2
         end do
         if (quantity == deflection) then
            movement(:, j) = w(slice) + (theta(slice) + kappa(slice, j)*below_top/2)*below_top
         else
            movement(:, j) = theta(slice) + kappa(slice, j)*below_top
         end if
      end do
   end subroutine sum_slices
end module stepped_beam
