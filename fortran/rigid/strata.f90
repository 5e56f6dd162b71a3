!> The ground with no body or strip load: horizontal layers, from the top down, over rock.
!>
!> A state is 2G ux, 2G uz, and the stresses xx, zz and xz, with tension positive. G is the top layer's.
module soilpress_strata
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: layer_at, kappa_of, at_rest, under_surcharge, traction, rigid_undisturbed

   type, bind(c), public :: layer
      real(dp) :: top, bottom
      real(dp) :: shear  !< its shear modulus, over the top layer's
      real(dp) :: poisson, unit_weight, k0
   end type layer

contains

   !> A point on a boundary is in the layer above if its `side` points up, and otherwise in the one below.
   pure integer function layer_at(layers, point, side)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: point, side

      layer_at = 1 + count(layers(:size(layers) - 1)%bottom <= point%im*(1 + merge(-8, 8, side%im < 0)*epsilon(1.0_dp)))
   end function layer_at

   elemental real(dp) function kappa_of(this)
      type(layer), intent(in) :: this

      kappa_of = 3 - 4*this%poisson
   end function kappa_of

   !> The state under the soil's own weight, from which movements are measured.
   pure function at_rest(layers, point, side) result(state)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: point, side
      real(dp) :: state(5)
      integer :: l

      l = layer_at(layers, point, side)
      state = 0
      state(4) = -sum(layers(:l)%unit_weight*(min(layers(:l)%bottom, point%im) - layers(:l)%top))
      state(3) = layers(l)%k0*state(4)
   end function at_rest

   !> What a surcharge over the whole surface adds.
   pure function under_surcharge(layers, surcharge, point, side) result(state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: surcharge
      complex(dp), intent(in) :: point, side
      real(dp) :: state(5), ratio
      integer :: l

      state = 0
      do l = size(layers), layer_at(layers, point, side), -1
         ratio = layers(l)%poisson/(1 - layers(l)%poisson)
         state(2) = state(2) + surcharge*(1 - ratio)*(layers(l)%bottom - max(layers(l)%top, point%im))/layers(l)%shear
         state(3) = -ratio*surcharge
      end do
      state(4) = -surcharge
   end function under_surcharge

   pure complex(dp) function traction(state, normal)
      real(dp), intent(in) :: state(5)
      complex(dp), intent(in) :: normal

      traction = cmplx(state(3)*normal%re + state(5)*normal%im, state(5)*normal%re + state(4)*normal%im, dp)
   end function traction

   pure subroutine rigid_undisturbed(strata_count, layers, surcharge, points, point, side, state) bind(c)
      integer(c_int), intent(in) :: strata_count, points
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: surcharge
      complex(dp), intent(in) :: point(points), side(points)
      real(dp), intent(out) :: state(5, points)
      integer :: t

      do t = 1, points
         state(:, t) = at_rest(layers, point(t), side(t)) + under_surcharge(layers, surcharge, point(t), side(t))
      end do
   end subroutine rigid_undisturbed
end module soilpress_strata
