!> What the two rows of a target hold.
module soilpress_target_rows
   use soilpress_kinds, only: dp
   use soilpress_strata, only: traction
   implicit none (type, external)
   private
   public :: rows_of_state

   !> The movement along its side, and then the movement across it or the shear stress; an empty row, and the mean
   !> stress; or the pressure on the soil that lies on that side, and the drag along the panel's back.
   integer, parameter, public :: sliding = 0, shear_stress = 1, mean_stress = 2, face_stress = 3

contains

   !> `length` gives a row of stress the size of the others.
   pure function rows_of_state(state, wanted, side, length) result(rows)
      real(dp), intent(in) :: state(5), length
      integer, intent(in) :: wanted
      complex(dp), intent(in) :: side
      real(dp) :: rows(2)
      complex(dp) :: movement, pull

      movement = cmplx(state(1), state(2), dp)*conjg(side)
      pull = length*traction(state, side)*conjg(side)
      select case (wanted)
      case (sliding)
         rows = [movement%re, movement%im]
      case (shear_stress)
         rows = [movement%re, pull%im]
      case (mean_stress)
         rows = [0.0_dp, length*(state(3) + state(4))/2]
      case default
         rows = [-pull%re, -pull%im]
      end select
   end function rows_of_state
end module soilpress_target_rows
