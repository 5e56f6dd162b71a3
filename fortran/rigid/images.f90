!> The part of a panel's field in layered ground that may be singular, in closed form: Kelvin's field in the panel's own
!> layer, its reflection in each boundary of that, and what passes straight into the next layer.
module images
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, most_nodes
   use melan_potentials, only: slip
   use panels, only: panel, panel_from, log_derivatives, real_log, whole_log
   use plane_curves, only: piece, i
   use strata, only: layer
   use waves, only: up, down, opposite, beyond, distance_to, emitted, reflection, transmission, state_of, &
                    part_of, power_of
   implicit none (type, external)
   private
   public :: add_images

   complex(dp), parameter :: per_derivative(0:4) = [(1, 0), (0, -1), (-1, 0), (0, 1), (1, 0)]  !< k is -i d/dz

contains

   !> Add the state at each target, for each column of `strengths` and each of the `sources`.
   pure subroutine add_images(layers, own, other, arc, rule, sources, strengths, point, side, sums, state)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: own, other  !< the layers of the panel, and of the targets
      type(piece), intent(in) :: arc
      type(gauss_rule), intent(in) :: rule
      integer, intent(in) :: sources(:)
      real(dp), intent(in) :: strengths(:, :, :)  !< by node, column and source
      complex(dp), intent(in) :: point(:), side(:)
      integer, intent(in) :: sums  !< 3 for the movements, or 5 for the stresses too
      real(dp), intent(inout) :: state(:, :, :, :)
      type(panel) :: facing(up:down)
      complex(dp) :: leaving(2, size(rule%node), size(sources), up:down), gain(2, 2, up:down)
      complex(dp) :: d(0:4, most_nodes), powers(0:3), image
      real(dp) :: at_nodes(5, size(rule%node), size(sources)), away(size(rule%node), up:down), distance
      integer :: t, way, going, j, s, highest

      if (abs(own - other) > 1) return
      ! Going down is going up from the mirrored panel, which keeps the logarithm's branch cut out of the way.
      facing(up) = panel_from(arc, rule)
      facing(down) = panel_from(piece(conjg(arc%start), conjg(arc%finish), -arc%turn), rule)
      do way = up, down
         away(:, way) = distance_to(layers(own), way, facing(up)%point%im)
         gain(:, :, way) = merge(reflection(layers, own, way), transmission(layers, own, way), own == other)
         do concurrent(j=1:size(rule%node), s=1:size(sources))
            leaving(:, j, s, way) = emitted(layers(own), sources(s), facing(up)%tangent(j), way)
         end do
      end do
      highest = merge(2, 3, sums == 3) + merge(1, 0, any(sources >= slip))
      d = 0

      do t = 1, size(point)
         at_nodes = 0
         if (own == other) call add_kelvin(point(t), merge(side(t), i, point(t)%im > 0), d, at_nodes)
         do way = up, down
            if (own /= other .and. other /= beyond(own, way)) cycle
            going = merge(opposite(way), way, own == other)
            distance = distance_to(layers(other), opposite(going), point(t)%im)
            image = cmplx(point(t)%re, merge(layers(own)%top, -layers(own)%bottom, way == up) - distance, dp)
            call log_derivatives(facing(way), rule, image, -i, whole_log, highest, d)
            do j = 1, size(rule%node)
               do s = 1, size(sources)
                  powers = by_power(conjg(d(:, j)), sources(s))
                  at_nodes(:, j, s) = at_nodes(:, j, s) + imaged(leaving(:, j, s, way), powers, away(j, way))
               end do
            end do
         end do
         do s = 1, size(sources)
            state(:, :, s, t) = state(:, :, s, t) + matmul(at_nodes(:, :, s), strengths(:, :, s))
         end do
      end do

   contains

      !> The wave that goes down gives Kelvin's field above the source too.
      pure subroutine add_kelvin(z, approach, weights, found)
         complex(dp), intent(in) :: z, approach
         complex(dp), intent(inout) :: weights(0:4, most_nodes)
         real(dp), intent(inout) :: found(:, :, :)
         complex(dp) :: summed(5), powers(0:3)
         integer :: node, source

         call log_derivatives(facing(up), rule, z, approach, real_log, highest - 1, weights)
         do node = 1, size(rule%node)
            do source = 1, size(sources)
               powers = by_power(weights(:, node), sources(source))
               summed = leaving(part_of, node, source, down)*powers(power_of)
               found(:, node, source) = state_of(layers(own), summed(:sums), down, z%im - facing(up)%point(node)%im)
            end do
         end do
      end subroutine add_kelvin

      !> The state from a wave that goes `first` to the boundary, and then by `distance` to the target.
      pure function imaged(wave, powers, first) result(found)
         complex(dp), intent(in) :: wave(2), powers(0:3)
         real(dp), intent(in) :: first
         real(dp) :: found(5)
         complex(dp) :: summed(5), second
         integer :: n

         do n = 1, sums
            second = wave(2)*powers(power_of(n)) + 2*first*wave(1)*powers(power_of(n) + 1)
            summed(n) = gain(part_of(n), 1, way)*wave(1)*powers(power_of(n)) + gain(part_of(n), 2, way)*second
         end do
         found = state_of(layers(other), summed(:sums), going, distance)
      end function imaged
   end subroutine add_images

   !> A source's sums over k, times 1, k, k**2 and k**3, from the logarithm and its derivatives.
   pure function by_power(derivatives, source) result(powers)
      complex(dp), intent(in) :: derivatives(0:4)
      integer, intent(in) :: source
      complex(dp) :: powers(0:3)
      integer :: first

      first = merge(1, 0, source >= slip)
      powers = per_derivative(first:first + 3)*derivatives(first:first + 3)
   end function by_power
end module images
