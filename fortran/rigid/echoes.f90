!> The waves that go to and fro among the layers, at each wavenumber of a rule that sums them.
!>
!> Reflections are gathered layer by layer, so nothing grows. A wave that meets one boundary and goes no
!> further does not die away with k. It is left out here, and `images` has it in closed form.
!>
!> The sum runs along a ray in the complex plane, on which exp(i k x) dies away, so its cost grows only as the logarithm
!> of the distance over the thinnest layer. The poles lie at least 30 degrees from the real axis, as those of a plate on
!> a thin incompressible bed do, so the ray takes half of that. The rule is the trapezoidal one in log k.
module echoes
   use kinds, only: dp
   use plane_curves, only: pi
   use strata, only: layer
   use waves, only: up, down, opposite, beyond, reflection, transmission
   implicit none (type, external)
   private
   public :: spectrum_of, route_between

   real(dp), parameter :: slant = pi/12
   real(dp), parameter :: identity(2, 2) = reshape([1, 0, 0, 1], [2, 2])

   !> For targets to the right of a source. To its left, all is conjugated.
   type, public :: spectrum
      complex(dp), allocatable :: k(:), weight(:)
      real(dp) :: decay  !< the exponent past which a wave is nothing
      !> (:, :, k, way, layer): what all that lies beyond a boundary sends back, and what enters the next layer
      complex(dp), allocatable :: back(:, :, :, :, :), onward(:, :, :, :, :)
   end type spectrum

   !> From a source's layer to a target's. The last two indices are the boundary of the target's layer from which a wave
   !> comes, and the boundary of the source's for which it left.
   type, public :: route
      complex(dp), allocatable :: gain(:, :, :, :, :)  !< (k, :, :, from, for), times the rule's weight
      real(dp) :: least(up:down, up:down)              !< the shortest way between those two boundaries
   end type route

contains

   !> `precision` is relative, and `span` is the greatest distance in x from a source to a target.
   pure type(spectrum) function spectrum_of(layers, precision, span) result(this)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, span
      integer :: m

      call lay_rule(layers, -log(precision), span, this)
      allocate (this%back(2, 2, size(this%k), up:down, size(layers)))
      allocate (this%onward, mold=this%back)
      do m = 1, size(this%k)
         call gather(layers, this%k(m), up, this%back(:, :, m, up, :), this%onward(:, :, m, up, :))
         call gather(layers, this%k(m), down, this%back(:, :, m, down, :), this%onward(:, :, m, down, :))
      end do
   end function spectrum_of

   !> A rule for which the sum of weight exp(-k h) is log h. The first node is k = 0, which fixes the constant.
   pure subroutine lay_rule(layers, digits, span, this)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: digits, span
      type(spectrum), intent(inout) :: this
      real(dp), allocatable :: s(:)
      real(dp) :: depth, lowest, highest, step
      integer :: m

      ! A stiff layer on a soft one carries a load sideways, by about the depth times the root of their contrast.
      depth = layers(size(layers))%bottom
      lowest = 0.5_dp/max(span, depth*sqrt(maxval(layers%shear)/minval(layers%shear)))
      this%decay = digits + 8
      highest = 2*this%decay/minval(layers%bottom - layers%top)
      step = 2*pi*slant/digits
      allocate (s, source=[(m*step, m=-nint(log(digits)/step), ceiling(log(highest/lowest)/step))])
      this%k = [(0.0_dp, 0.0_dp), lowest*exp(cmplx(s - exp(-s), slant, dp))]
      this%weight = [(0.0_dp, 0.0_dp), cmplx(-step*(1 + exp(-s)), 0, dp)]
      this%weight(1) = log(depth) - sum(this%weight*exp(-this%k*depth))
   end subroutine lay_rule

   !> Work inward from the surface, or from the rock.
   pure subroutine gather(layers, k, way, back, onward)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: k
      integer, intent(in) :: way
      complex(dp), intent(out) :: back(:, :, :), onward(:, :, :)
      complex(dp) :: through(2, 2), returned(2, 2)
      integer :: count, l, next

      do count = 1, size(layers)
         l = merge(count, size(layers) + 1 - count, way == up)
         back(:, :, l) = reflection(layers, l, way)
         onward(:, :, l) = 0
         if (count == 1) cycle
         next = beyond(l, way)
         through = across(layers(next), k)
         returned = times(through, times(back(:, :, next), through))
         onward(:, :, l) = times(repeated(times(reflection(layers, next, opposite(way)), returned)), &
                                 transmission(layers, l, way))
         back(:, :, l) = back(:, :, l) &
                         + times(transmission(layers, next, opposite(way)), times(returned, onward(:, :, l)))
      end do
   end subroutine gather

   pure type(route) function route_between(layers, rule, source, target) result(this)
      type(layer), intent(in) :: layers(:)
      type(spectrum), intent(in) :: rule
      integer, intent(in) :: source, target
      complex(dp) :: gain(2, 2, up:down, up:down), leaving(2, 2, up:down), through(2, 2)
      integer :: m, way, for, l

      allocate (this%gain(size(rule%k), 2, 2, up:down, up:down))
      this%least = shortest_ways(layers, source, target)
      do m = 1, size(rule%k)
         associate (k => rule%k(m), back => rule%back(:, :, m, :, :), onward => rule%onward(:, :, m, :, :))
            if (source == target) then
               do way = up, down
                  leaving = leaving_by(way, across(layers(source), k), back(:, :, :, source))
                  do for = up, down
                     gain(:, :, way, for) = times(back(:, :, way, source), leaving(:, :, for))
                  end do
                  gain(:, :, way, way) = gain(:, :, way, way) - reflection(layers, source, way)
               end do
            else
               way = merge(up, down, target < source)
               leaving = leaving_by(way, across(layers(source), k), back(:, :, :, source))
               through = onward(:, :, way, source)
               do l = beyond(source, way), beyond(target, opposite(way)), beyond(0, way)
                  through = times(onward(:, :, way, l), times(across(layers(l), k), through))
               end do
               do for = up, down
                  gain(:, :, opposite(way), for) = times(through, leaving(:, :, for))
                  gain(:, :, way, for) = times(times(back(:, :, way, target), across(layers(target), k)), &
                                               gain(:, :, opposite(way), for))
               end do
               if (target == beyond(source, way)) then
                  gain(:, :, opposite(way), way) = gain(:, :, opposite(way), way) - transmission(layers, source, way)
               end if
            end if
         end associate
         this%gain(m, :, :, :, :) = gain*rule%weight(m)
      end do
   end function route_between

   !> All that reaches one boundary of a source's layer, of what left for each of the two.
   pure function leaving_by(way, through, back) result(leaving)
      integer, intent(in) :: way
      complex(dp), intent(in) :: through(2, 2), back(:, :, :)
      complex(dp) :: leaving(2, 2, up:down), turned(2, 2)

      turned = times(through, back(:, :, opposite(way)))
      leaving(:, :, way) = repeated(times(turned, times(through, back(:, :, way))))
      leaving(:, :, opposite(way)) = times(leaving(:, :, way), turned)
   end function leaving_by

   pure function shortest_ways(layers, source, target) result(least)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: source, target
      real(dp) :: least(up:down, up:down), h(size(layers))
      integer :: way

      h = layers%bottom - layers%top
      if (source == target) then
         least = h(source)
         do way = up, down
            least(way, way) = 2*min(h(source), h(min(max(beyond(source, way), 1), size(h))))
         end do
      else
         way = merge(up, down, target < source)
         least = sum(h(min(source, target) + 1:max(source, target) - 1))
         least(way, :) = least(way, :) + h(target)
         least(:, opposite(way)) = least(:, opposite(way)) + h(source)
         if (target == beyond(source, way)) least(opposite(way), way) = 2*min(h(source), h(target))
      end if
   end function shortest_ways

   pure function across(this, k) result(matrix)
      type(layer), intent(in) :: this
      complex(dp), intent(in) :: k
      complex(dp) :: matrix(2, 2), kh

      kh = k*(this%bottom - this%top)
      matrix = 0
      if (kh%re > 60) return  ! before products of these could underflow, which is slow
      matrix(1, 1) = exp(-kh)
      matrix(2, 2) = matrix(1, 1)
      matrix(2, 1) = 2*kh*matrix(1, 1)
   end function across

   !> The sum of all the powers of a round trip.
   pure function repeated(trip) result(total)
      complex(dp), intent(in) :: trip(2, 2)
      complex(dp) :: total(2, 2), a(2, 2)

      a = identity - trip
      total(:, 1) = [a(2, 2), -a(2, 1)]
      total(:, 2) = [-a(1, 2), a(1, 1)]
      total = total*(1/(a(1, 1)*a(2, 2) - a(1, 2)*a(2, 1)))
   end function repeated

   pure function times(a, b) result(c)
      complex(dp), intent(in) :: a(2, 2), b(2, 2)
      complex(dp) :: c(2, 2)

      c(:, 1) = a(:, 1)*b(1, 1) + a(:, 2)*b(2, 1)
      c(:, 2) = a(:, 1)*b(1, 2) + a(:, 2)*b(2, 2)
   end function times
end module echoes
