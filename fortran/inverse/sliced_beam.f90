!> The influence functions of a beam that cracks or has an axial load, once it is made linear about a fit.
!> These are equations 1, 2 and 16 of docs/inverse-method.md.
module soilpress_sliced_beam
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_moment_curvature, only: along, section_lines
   use soilpress_stepped_beam, only: beam_influence, deflection, curvature, moment, rotation
   implicit none (type, external)
   private
   public :: sliced_influence

contains

   !> The arguments up to `columns` are those of `beam_influence`. The last column holds the known loads, and so gains
   !> what does not depend on the unknown ones: the lines' offsets, and the moment of the axial load.
   pure subroutine sliced_influence(n, z, quantity, m, load, span, column, amount, k, step, stiffness, &
                                    shear_flexibility, columns, slices, edge, mean, spread, reached, axial, &
                                    first, points, curve, influence) bind(c)
      integer(c_int), intent(in) :: n, quantity, m, k, columns, slices, points, load(m), column(m, 2)
      real(dp), intent(in) :: z(n), span(m, 2), amount(m, 2), step(k), stiffness(k), shear_flexibility
      real(dp), intent(in) :: edge(slices + 1)
      real(dp), intent(in) :: mean(slices), spread(slices)  !< of the moment, in the middle of each slice
      real(dp), intent(in) :: reached(slices, 2)            !< as in `section_lines`
      real(dp), intent(in) :: axial(slices + 1)             !< the axial load's moment at each edge
      integer(c_int), intent(in) :: first(k + 1)            !< with `curve`, as in `section_lines`
      real(dp), intent(in) :: curve(points, 2)
      real(dp), intent(out) :: influence(n, columns)
      real(dp) :: middle(slices)

      call beam_influence(n, z, quantity, m, load, span, column, amount, k, step, stiffness, shear_flexibility, &
                          columns, influence)
      middle = (edge(:slices) + edge(2:))/2
      if (quantity == moment) then
         influence(:, columns) = influence(:, columns) + interpolated(z, edge, axial)
      else if (quantity == curvature) then
         influence = influence + added_curvature(z)
      else if (quantity < curvature .or. quantity == rotation) then
         call add_slices(z, quantity == deflection, edge, added_curvature(middle), influence)
      end if

   contains

      !> What the lines and the axial load add to the curvature of the uncracked beam.
      pure function added_curvature(at) result(kappa)
         real(dp), intent(in) :: at(:)
         real(dp), allocatable :: kappa(:, :), flexibility(:), offset(:), memory(:, :)
         integer :: i

         allocate (kappa(size(at), columns), flexibility(size(at)), offset(size(at)), memory(size(at), 2))
         memory(:, 1) = interpolated(at, middle, reached(:, 1))
         memory(:, 2) = interpolated(at, middle, reached(:, 2))
         call section_lines(size(at), at, interpolated(at, middle, mean), interpolated(at, middle, spread), &
                            memory, k, step, first, points, curve, flexibility, offset)
         call beam_influence(size(at), at, moment, m, load, span, column, amount, k, step, stiffness, 0.0_dp, &
                             columns, kappa)
         do i = 1, size(at)
            kappa(i, :) = kappa(i, :)*(flexibility(i) - 1/stiffness(count(step <= at(i))))
         end do
         kappa(:, columns) = kappa(:, columns) + offset + flexibility*interpolated(at, edge, axial)
      end function added_curvature
   end subroutine sliced_influence

   !> Add the deflection or the rotation that comes from columns of curvatures, which are constant over each slice.
   pure subroutine add_slices(z, is_deflection, edge, kappa, movement)
      real(dp), intent(in) :: z(:), edge(:), kappa(:, :)
      logical, intent(in) :: is_deflection
      real(dp), intent(inout) :: movement(:, :)
      real(dp) :: theta(size(kappa, 1)), w(size(kappa, 1))  ! at the top of each slice
      real(dp) :: height, below_top
      integer, allocatable :: slice(:)
      integer :: i, j, s

      allocate (slice(size(z)))
      do i = 1, size(z)
         slice(i) = count(edge(2:size(w)) <= z(i)) + 1
      end do
      theta(1) = 0
      w(1) = 0
      do j = 1, size(kappa, 2)
         do s = 1, size(w) - 1
            height = edge(s + 1) - edge(s)
            theta(s + 1) = theta(s) + kappa(s, j)*height
            w(s + 1) = w(s) + (theta(s) + theta(s + 1))*height/2
         end do
         do i = 1, size(z)
            s = slice(i)
            below_top = z(i) - edge(s)
            if (is_deflection) then
               movement(i, j) = movement(i, j) + w(s) + (theta(s) + kappa(s, j)*below_top/2)*below_top
            else
               movement(i, j) = movement(i, j) + theta(s) + kappa(s, j)*below_top
            end if
         end do
      end do
   end subroutine add_slices

   !> The values of a broken line that is level past its ends.
   pure function interpolated(at, xs, ys) result(values)
      real(dp), intent(in) :: at(:), xs(:), ys(:)
      real(dp), allocatable :: values(:)
      integer :: i

      allocate (values(size(at)))
      do i = 1, size(at)
         values(i) = along(min(max(at(i), xs(1)), xs(size(xs))), xs, ys)
      end do
   end function interpolated
end module soilpress_sliced_beam
