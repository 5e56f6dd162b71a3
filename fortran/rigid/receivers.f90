!> The points at which a field in layered ground is wanted, and what is wanted at each.
module soilpress_receivers
   use soilpress_kinds, only: dp
   use soilpress_strata, only: layer
   use soilpress_waves, only: up, down, distance_to, state_matrix
   implicit none (type, external)
   private
   public :: receivers_in

   !> Points in one layer. Each has the same number of outputs, which are linear in its state.
   type, public :: receiver_group
      integer :: layer
      logical :: has_stress                   !< whether any output depends on it
      complex(dp), allocatable :: point(:), side(:)
      integer, allocatable :: row(:, :)       !< (output, receiver): where it goes in the result
      real(dp), allocatable :: clear_of(:, :) !< (boundary, receiver): the distance to it
      !> (output, amplitude, power of k, direction, receiver): the output is the real part of this times a wave
      complex(dp), allocatable :: output(:, :, :, :, :)
   end type receiver_group

contains

   !> Equation 4, for outputs that are `projection` times the state.
   pure type(receiver_group) function receivers_in(layers, l, point, side, projection, row) result(this)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, row(:, :)
      complex(dp), intent(in) :: point(:), side(:)
      real(dp), intent(in) :: projection(:, :, :)  !< (output, state, receiver)
      complex(dp) :: state(5, 2)
      integer :: direction, t

      this%layer = l
      this%has_stress = any(abs(projection(:, 3:, :)) > 0)
      allocate (this%point, source=point)
      allocate (this%side, source=side)
      allocate (this%row, source=row)
      allocate (this%clear_of(up:down, size(point)), this%output(size(row, 1), 2, 0:1, up:down, size(point)))
      do direction = up, down
         this%clear_of(direction, :) = distance_to(layers(l), direction, point%im)
         state = state_matrix(layers(l), direction)
         do t = 1, size(point)
            this%output(:, :, 0, direction, t) = matmul(projection(:, :2, t), state(:2, :))
            this%output(:, :, 1, direction, t) = matmul(projection(:, 3:, t), state(3:, :))
         end do
      end do
   end function receivers_in
end module soilpress_receivers
