!> A source's field as plane waves that decay upward and downward, and what one boundary does to a wave.
!>
!> A wave is a pair of complex amplitudes at a wavenumber k. The equations are those of docs/rigid-method.md.
module soilpress_waves
   use soilpress_kinds, only: dp
   use soilpress_melan_potentials, only: normal_force, tangential_force, slip
   use soilpress_plane_curves, only: i, pi
   use soilpress_strata, only: layer, kappa_of
   implicit none (type, external)
   private
   public :: opposite, next_layer, distance_to, source_wave, source_order, reflection, transmission, state_matrix

   !> A direction of travel, and also the boundary of a layer that lies in that direction.
   integer, parameter, public :: up = 1, down = 2

contains

   elemental integer function opposite(direction)
      integer, intent(in) :: direction

      opposite = up + down - direction
   end function opposite

   !> The air is layer 0, and the rock comes after the last.
   elemental integer function next_layer(l, direction)
      integer, intent(in) :: l, direction

      next_layer = l + merge(-1, 1, direction == up)
   end function next_layer

   elemental real(dp) function distance_to(this, boundary, depth) result(distance)
      type(layer), intent(in) :: this
      integer, intent(in) :: boundary
      real(dp), intent(in) :: depth

      distance = max(merge(depth - this%top, this%bottom - depth, boundary == up), 0.0_dp)
   end function distance_to

   !> Equation 5: the wave that leaves a unit source, but for its factor k**source_order.
   pure function source_wave(this, source, tangent, direction) result(wave)
      type(layer), intent(in) :: this
      integer, intent(in) :: source, direction
      complex(dp), intent(in) :: tangent
      complex(dp) :: wave(2)

      select case (source)
      case (normal_force, tangential_force)
         wave(1) = merge(i*tangent, -tangent, source == normal_force)
         wave(2) = -kappa_of(this)*conjg(wave(1))
      case (slip)
         wave = [-i*tangent**2, i*tangent**2]*this%shear
      case default
         wave = [-tangent**2, tangent**2 - 2]*this%shear
      end select
      if (direction == up) wave = conjg(wave)
      if (source_order(source) == 1) wave = i*wave
      wave = wave*(1/(2*pi*(1 + kappa_of(this))))
   end function source_wave

   !> 0 for a force. A slip or an opening is a pair of opposed forces, and so has one derivative more.
   elemental integer function source_order(source)
      integer, intent(in) :: source

      source_order = merge(1, 0, source >= slip)
   end function source_order

   !> Equation 6: the reflection matrix for a wave in layer l, at one of its boundaries.
   pure function reflection(layers, l, boundary) result(matrix)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, boundary
      complex(dp) :: matrix(2, 2)
      real(dp) :: kappa, far_kappa, ratio
      integer :: far

      kappa = kappa_of(layers(l))
      far = next_layer(l, boundary)
      matrix = 0
      if (far == 0) then  ! the free surface
         matrix(2, 1) = -1
         matrix(1, 2) = -1
      else if (far > size(layers)) then  ! rigid rock
         matrix(2, 1) = kappa
         matrix(1, 2) = 1/kappa
      else
         far_kappa = kappa_of(layers(far))
         ratio = layers(far)%shear/layers(l)%shear
         matrix(2, 1) = (ratio*kappa - far_kappa)/(ratio + far_kappa)
         matrix(1, 2) = (ratio - 1)/(ratio*kappa + 1)
      end if
   end function reflection

   !> Equation 7: the transmission matrix, from layer l into the next.
   pure function transmission(layers, l, boundary) result(matrix)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, boundary
      complex(dp) :: matrix(2, 2), reflected(2, 2)

      reflected = reflection(layers, l, boundary)
      matrix = 0
      matrix(1, 1) = 1 + reflected(2, 1)
      matrix(2, 2) = 1 + reflected(1, 2)
   end function transmission

   !> Equation 4: the state is the real part of this matrix times the wave, with a factor k on the three stresses.
   pure function state_matrix(this, direction) result(matrix)
      type(layer), intent(in) :: this
      integer, intent(in) :: direction
      complex(dp) :: matrix(5, 2)
      real(dp) :: sense

      sense = merge(-1, 1, direction == up)
      matrix(1, :) = [kappa_of(this), -1.0_dp]/this%shear
      matrix(2, :) = -i*sense*[kappa_of(this), 1.0_dp]/this%shear
      matrix(3, :) = -i*[-3, 1]
      matrix(4, :) = -i*[-1, -1]
      matrix(5, :) = sense*[-1, 1]
   end function state_matrix
end module soilpress_waves
