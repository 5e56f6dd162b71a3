!> The influence functions of a beam whose stiffness varies in steps, integrated from its head.
!> These are equation 1 of docs/inverse-method.md.
module soilpress_stepped_beam
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_macaulay, only: bracket
   implicit none (type, external)
   private
   public :: beam_influence

   !> The quantities. From each to the next is one derivative, except from curvature to moment.
   integer, parameter, public :: deflection = 0, slope = 1, curvature = 2, moment = 3, shear = 4, pressure = 5
   integer, parameter, public :: rotation = 6  !< of a section: the slope, less that from shear
   !> The head's deflection and rotation, which move the beam as a rigid body, are listed among the loads.
   integer, parameter :: translation = -2, turn = -1
   !> The power of the Macaulay bracket in the bending moment of each kind of load.
   integer, parameter :: couple = 0, force = 1, uniform = 2, rising = 3

contains

   !> A quantity at each depth, for columns of loads. A pressure leaves out the last column's, which is known.
   !> A couple or a force acts at the top of its span, with its first amount, in its first column.
   !> A pressure runs straight from the first amount to the second, and each may belong to another column.
   pure subroutine beam_influence(n, z, quantity, m, load, span, column, amount, k, step, stiffness, &
                                  shear_flexibility, columns, influence) bind(c)
      integer(c_int), intent(in) :: n, quantity, m, k, columns
      real(dp), intent(in) :: z(n)
      integer(c_int), intent(in) :: load(m)          !< translation, turn, couple, force, or uniform for a pressure
      real(dp), intent(in) :: span(m, 2), amount(m, 2)
      integer(c_int), intent(in) :: column(m, 2)     !< counted from 0
      real(dp), intent(in) :: step(k), stiffness(k)  !< the depth at which each stiffness begins
      real(dp), intent(in) :: shear_flexibility      !< 1/GA
      real(dp), intent(out) :: influence(n, columns)
      real(dp), allocatable :: from_top(:, :), from_bottom(:, :), ramp(:)  ! a long fibre's would not fit on the stack
      real(dp) :: last_bottom
      integer :: j, power
      integer :: order  ! the quantity, with a rotation counted as a slope

      if (quantity == pressure) then
         call interpolate_pressure(z, load, span, column, influence)
         return
      end if
      order = merge(slope, quantity, quantity == rotation)
      allocate (from_top(n, uniform:rising), from_bottom(n, uniform:rising), ramp(n))
      influence = 0
      last_bottom = -huge(1.0_dp)
      do j = 1, m
         associate (top => span(j, 1), bottom => span(j, 2), first => column(j, 1) + 1, second => column(j, 2) + 1)
            if (load(j) < couple) then
               if (order <= slope) influence(:, first) = bracket(z, load(j) - translation - order)
            else if (load(j) <= force) then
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
         if (order >= moment) then  ! statics alone
            values = bracket(z - start, power + moment - order)
            return
         end if
         if (quantity <= slope .and. power /= couple .and. shear_flexibility > 0) then
            values = -shear_flexibility*bracket(z - start, power - quantity)
         end if
         softening = 1/stiffness - [0.0_dp, 1/stiffness(:k - 1)]
         allocate (bent(n))
         bent = bracket(z - start, power + curvature - order)
         do s = 1, k
            slope_at_step = bracket(step(s) - start, power + 1)
            deflection_at_step = bracket(step(s) - start, power + 2)
            where (z >= step(s))  ! each change of 1/EI bends the beam below it, starting level and at rest
               values = values + softening(s)*(bent - slope_at_step*bracket(z - step(s), slope - order) &
                                               - deflection_at_step*bracket(z - step(s), deflection - order))
            end where
         end do
      end function of_term
   end subroutine beam_influence

   !> The weight of each column in the unknown pressure at each depth. Where two spans meet, the lower one counts.
   pure subroutine interpolate_pressure(z, load, span, column, weight)
      real(dp), intent(in) :: z(:), span(:, :)
      integer(c_int), intent(in) :: load(:), column(:, :)
      real(dp), intent(out) :: weight(:, :)
      real(dp) :: share
      integer :: i, j

      weight = 0
      do i = 1, size(z)
         do j = size(load), 1, -1
            if (load(j) /= uniform .or. column(j, 1) + 1 == size(weight, 2)) cycle
            if (z(i) < span(j, 1) .or. z(i) > span(j, 2)) cycle
            share = (z(i) - span(j, 1))/(span(j, 2) - span(j, 1))
            weight(i, column(j, 1) + 1) = 1 - share
            weight(i, column(j, 2) + 1) = share
            exit
         end do
      end do
   end subroutine interpolate_pressure
end module soilpress_stepped_beam
