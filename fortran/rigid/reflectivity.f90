!> All the reflections among the layers, at each wavenumber: equations 8 to 10 of docs/rigid-method.md.
!>
!> Only decaying exponentials appear, so the recursion is stable however thick the layers are.
module soilpress_reflectivity
   use soilpress_kinds, only: dp
   use soilpress_strata, only: layer
   use soilpress_wavenumbers, only: wavenumber_rule
   use soilpress_waves, only: up, down, opposite, next_layer, reflection, transmission
   implicit none (type, external)
   private
   public :: stack_of, transfer_between

   real(dp), parameter :: identity(2, 2) = reshape([1, 0, 0, 1], [2, 2])

   !> The generalised reflection and transmission matrices, which allow for all that lies beyond a boundary.
   type, public :: stack
      complex(dp), allocatable :: reflected(:, :, :, :, :), transmitted(:, :, :, :, :)  !< (:, :, boundary, layer, k)
   end type stack

   !> From a source's layer to a receiver's, without the terms that `images` has in closed form. The last two indices
   !> are the boundary of the receiver's layer from which a wave enters, and that of the source's for which it left.
   type, public :: layer_transfer
      complex(dp), allocatable :: matrix(:, :, :, :, :)  !< (k, :, :, entry, exit), times the rule's weight
      real(dp) :: shortest_path(up:down, up:down)        !< between those two boundaries
   end type layer_transfer

contains

   pure type(stack) function stack_of(layers, rule) result(this)
      type(layer), intent(in) :: layers(:)
      type(wavenumber_rule), intent(in) :: rule
      integer :: m, boundary

      allocate (this%reflected(2, 2, up:down, size(layers), size(rule%k)))
      allocate (this%transmitted, mold=this%reflected)
      do m = 1, size(rule%k)
         do boundary = up, down
            call recur(layers, rule%k(m), boundary, this%reflected(:, :, boundary, :, m), &
                       this%transmitted(:, :, boundary, :, m))
         end do
      end do
   end function stack_of

   !> Equation 8, from the surface down for the upper boundaries, and from the rock up for the lower ones.
   pure subroutine recur(layers, k, boundary, reflected, transmitted)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: k
      integer, intent(in) :: boundary
      complex(dp), intent(out) :: reflected(:, :, :), transmitted(:, :, :)  !< by layer
      complex(dp) :: across(2, 2), returned(2, 2), round_trip(2, 2)
      integer :: count, l, far

      do count = 1, size(layers)
         l = merge(count, size(layers) + 1 - count, boundary == up)
         reflected(:, :, l) = reflection(layers, l, boundary)
         transmitted(:, :, l) = 0
         if (count == 1) cycle
         far = next_layer(l, boundary)
         across = propagator(layers(far), k)
         returned = times(across, times(reflected(:, :, far), across))
         round_trip = times(reflection(layers, far, opposite(boundary)), returned)
         transmitted(:, :, l) = times(reverberation(round_trip), transmission(layers, l, boundary))
         returned = times(returned, transmitted(:, :, l))
         reflected(:, :, l) = reflected(:, :, l) + times(transmission(layers, far, opposite(boundary)), returned)
      end do
   end subroutine recur

   !> Equation 10, between the layers of these numbers.
   pure type(layer_transfer) function transfer_between(layers, rule, ground, source, receiver) result(this)
      type(layer), intent(in) :: layers(:)
      type(wavenumber_rule), intent(in) :: rule
      type(stack), intent(in) :: ground
      integer, intent(in) :: source, receiver
      complex(dp) :: matrix(2, 2, up:down, up:down)
      integer :: m

      allocate (this%matrix(size(rule%k), 2, 2, up:down, up:down))
      this%shortest_path = shortest_paths(layers, source, receiver)
      do m = 1, size(rule%k)
         if (source == receiver) then
            matrix = within_layer(layers, rule%k(m), ground%reflected(:, :, :, source, m), source)
         else
            matrix = across_layers(layers, rule%k(m), ground%reflected(:, :, :, :, m), &
                                   ground%transmitted(:, :, :, :, m), source, receiver)
         end if
         this%matrix(m, :, :, :, :) = matrix*rule%weight(m)
      end do
   end function transfer_between

   pure function within_layer(layers, k, reflected, l) result(matrix)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: k, reflected(:, :, :)  !< the layer's own, by boundary
      integer, intent(in) :: l
      complex(dp) :: matrix(2, 2, up:down, up:down), incident(2, 2, up:down)
      integer :: entry, leaving

      do entry = up, down
         incident = incident_on(entry, propagator(layers(l), k), reflected)
         do leaving = up, down
            matrix(:, :, entry, leaving) = times(reflected(:, :, entry), incident(:, :, leaving))
         end do
         matrix(:, :, entry, entry) = matrix(:, :, entry, entry) - reflection(layers, l, entry)
      end do
   end function within_layer

   pure function across_layers(layers, k, reflected, transmitted, source, receiver) result(matrix)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: k, reflected(:, :, :, :), transmitted(:, :, :, :)  !< by boundary and layer
      integer, intent(in) :: source, receiver
      complex(dp) :: matrix(2, 2, up:down, up:down), incident(2, 2, up:down), through(2, 2), turned_back(2, 2)
      integer :: direction, near, leaving, l

      direction = merge(up, down, receiver < source)
      near = opposite(direction)  ! the receiver's boundary that faces the source
      incident = incident_on(direction, propagator(layers(source), k), reflected(:, :, :, source))
      through = transmitted(:, :, direction, source)
      do l = next_layer(source, direction), next_layer(receiver, near), merge(-1, 1, direction == up)
         through = times(transmitted(:, :, direction, l), times(propagator(layers(l), k), through))
      end do
      turned_back = times(reflected(:, :, direction, receiver), propagator(layers(receiver), k))
      do leaving = up, down
         matrix(:, :, near, leaving) = times(through, incident(:, :, leaving))
         matrix(:, :, direction, leaving) = times(turned_back, matrix(:, :, near, leaving))
      end do
      if (receiver == next_layer(source, direction)) then
         matrix(:, :, near, direction) = matrix(:, :, near, direction) - transmission(layers, source, direction)
      end if
   end function across_layers

   !> Equation 9: all that falls on one `boundary` of a source's layer, of the waves that left for each of the two.
   pure function incident_on(boundary, across, reflected) result(incident)
      integer, intent(in) :: boundary
      complex(dp), intent(in) :: across(2, 2), reflected(:, :, :)
      complex(dp) :: incident(2, 2, up:down), turned_back(2, 2)

      turned_back = times(across, reflected(:, :, opposite(boundary)))
      incident(:, :, boundary) = reverberation(times(turned_back, times(across, reflected(:, :, boundary))))
      incident(:, :, opposite(boundary)) = times(incident(:, :, boundary), turned_back)
   end function incident_on

   !> The least vertical distance that any wave in a `layer_transfer` travels between its two boundaries.
   pure function shortest_paths(layers, source, receiver) result(path)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: source, receiver
      real(dp) :: path(up:down, up:down), h(size(layers))
      integer :: direction, neighbour

      h = layers%bottom - layers%top
      if (source == receiver) then
         path = h(source)
         do direction = up, down
            neighbour = min(max(next_layer(source, direction), 1), size(h))
            path(direction, direction) = 2*min(h(source), h(neighbour))
         end do
      else
         direction = merge(up, down, receiver < source)
         path = sum(h(min(source, receiver) + 1:max(source, receiver) - 1))
         path(direction, :) = path(direction, :) + h(receiver)
         path(:, opposite(direction)) = path(:, opposite(direction)) + h(source)
         if (receiver == next_layer(source, direction)) then
            path(opposite(direction), direction) = 2*min(h(source), h(receiver))
         end if
      end if
   end function shortest_paths

   !> Equation 3, over a layer's thickness.
   pure function propagator(this, k) result(matrix)
      type(layer), intent(in) :: this
      complex(dp), intent(in) :: k
      complex(dp) :: matrix(2, 2), kh

      kh = k*(this%bottom - this%top)
      matrix = 0
      if (kh%re > 60) return  ! before products of these could underflow, which is slow
      matrix(1, 1) = exp(-kh)
      matrix(2, 2) = matrix(1, 1)
      matrix(2, 1) = 2*kh*matrix(1, 1)
   end function propagator

   !> The sum of all the powers of a round trip, which is the inverse of the identity less that.
   pure function reverberation(round_trip) result(total)
      complex(dp), intent(in) :: round_trip(2, 2)
      complex(dp) :: total(2, 2), a(2, 2)

      a = identity - round_trip
      total(:, 1) = [a(2, 2), -a(2, 1)]
      total(:, 2) = [-a(1, 2), a(1, 1)]
      total = total*(1/(a(1, 1)*a(2, 2) - a(1, 2)*a(2, 1)))
   end function reverberation

   pure function times(a, b) result(c)
      complex(dp), intent(in) :: a(2, 2), b(2, 2)
      complex(dp) :: c(2, 2)

      c(:, 1) = a(:, 1)*b(1, 1) + a(:, 2)*b(2, 1)
      c(:, 2) = a(:, 1)*b(1, 2) + a(:, 2)*b(2, 2)
   end function times
end module soilpress_reflectivity
