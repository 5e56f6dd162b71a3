!> A source's field as waves that die away upward and downward, and what one boundary does to a wave.
!>
!> Take the Fourier transform in x of the potentials of `melan_potentials`. A wave is the pair (phi, omega) if it goes
!> down, and their conjugates if it goes up, with omega taken about the wave's present depth. Over a distance h it is
!> multiplied by exp(-k h) [1 0; 2 k h 1]. A bonded boundary reflects and passes it by matrices that are free of k.
!>
!> Summed over k, a wave that has come a distance h is log(h - i x), and each factor k is a derivative, -d/dh.
module waves
   use kinds, only: dp
   use melan_potentials, only: normal_force, tangential_force, slip
   use plane_curves, only: i, pi
   use strata, only: layer, kappa_of
   implicit none (type, external)
   private
   public :: opposite, beyond, distance_to, emitted, reflection, transmission, state_of

   !> A way to go, and the boundary of a layer that lies that way.
   integer, parameter, public :: up = 1, down = 2
   !> A wave is summed over k as its first part times 1, k and k**2, and its second times 1 and k. Movements need only
   !> the first three of these five, in the order in which they are kept.
   integer, parameter, public :: part_of(5) = [1, 1, 2, 1, 2], power_of(5) = [0, 1, 0, 2, 1]

contains

   elemental integer function opposite(way)
      integer, intent(in) :: way

      opposite = up + down - way
   end function opposite

   !> The number of the next layer. The air is 0, and the rock comes after the last.
   elemental integer function beyond(l, way)
      integer, intent(in) :: l, way

      beyond = l + merge(-1, 1, way == up)
   end function beyond

   elemental real(dp) function distance_to(this, way, depth) result(distance)
      type(layer), intent(in) :: this
      integer, intent(in) :: way
      real(dp), intent(in) :: depth

      distance = max(merge(depth - this%top, this%bottom - depth, way == up), 0.0_dp)
   end function distance_to

   !> The wave that leaves a unit source. That of a slip or an opening is to be multiplied by k.
   pure function emitted(this, source, tangent, way) result(wave)
      type(layer), intent(in) :: this
      integer, intent(in) :: source, way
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
      if (way == up) wave = conjg(wave)
      if (source >= slip) wave = i*wave
      wave = wave*(1/(2*pi*(1 + kappa_of(this))))
   end function emitted

   !> Of a wave in layer l, at its boundary. The surface is free, and the rock is rigid.
   pure function reflection(layers, l, way) result(matrix)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, way
      complex(dp) :: matrix(2, 2)
      real(dp) :: kappa, far_kappa, ratio

      kappa = kappa_of(layers(l))
      matrix = 0
      if (beyond(l, way) == 0) then
         matrix(2, 1) = -1
         matrix(1, 2) = -1
      else if (beyond(l, way) > size(layers)) then
         matrix(2, 1) = kappa
         matrix(1, 2) = 1/kappa
      else
         far_kappa = kappa_of(layers(beyond(l, way)))
         ratio = layers(beyond(l, way))%shear/layers(l)%shear
         matrix(2, 1) = (ratio*kappa - far_kappa)/(ratio + far_kappa)
         matrix(1, 2) = (ratio - 1)/(ratio*kappa + 1)
      end if
   end function reflection

   pure function transmission(layers, l, way) result(matrix)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, way
      complex(dp) :: matrix(2, 2), back(2, 2)

      back = reflection(layers, l, way)
      matrix = 0
      matrix(1, 1) = 1 + back(2, 1)
      matrix(2, 2) = 1 + back(1, 2)
   end function transmission

   !> The state at a `distance` from where a wave was summed, the `way` that it goes. Three sums give only the movement.
   pure function state_of(this, sums, way, distance) result(state)
      type(layer), intent(in) :: this
      complex(dp), intent(in) :: sums(:)
      integer, intent(in) :: way
      real(dp), intent(in) :: distance
      real(dp) :: state(5), flip
      complex(dp) :: first, second

      flip = merge(-1, 1, way == up)
      first = sums(1)
      second = sums(3) + 2*distance*sums(2)
      state(1) = (kappa_of(this)*first%re - second%re)/this%shear
      state(2) = (kappa_of(this)*first%im + second%im)/this%shear*flip
      state(3:) = 0
      if (size(sums) == 3) return
      first = sums(2)
      second = sums(5) + 2*distance*sums(4)
      state(3) = second%im - 3*first%im
      state(4) = -second%im - first%im
      state(5) = (second%re - first%re)*flip
   end function state_of
end module waves
