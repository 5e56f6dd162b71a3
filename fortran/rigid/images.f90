!> The singular part of the field in layered ground, in closed form: equation 11 of docs/rigid-method.md.
!>
!> It is Kelvin's field in the source's own layer, its first reflection in each boundary of that layer, and what is
!> transmitted straight into the next.
module soilpress_images
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: most_nodes
   use soilpress_panels, only: panel, panel_from, log_derivatives, real_log, whole_log
   use soilpress_plane_curves, only: piece, i
   use soilpress_receivers, only: receiver_group
   use soilpress_source_clusters, only: nodal_sources, add_to_columns
   use soilpress_strata, only: layer
   use soilpress_waves, only: up, down, opposite, next_layer, distance_to, source_wave, source_order, reflection, &
                              transmission
   implicit none (type, external)
   private
   public :: add_images

   !> Equation 2: under the integral over k, a factor k is -i d/dz.
   complex(dp), parameter :: per_derivative(0:4) = [(1, 0), (0, -1), (-1, 0), (0, 1), (1, 0)]
   complex(dp), parameter :: identity(2, 2) = reshape([1, 0, 0, 1], [2, 2])
   integer, parameter :: most_outputs = 5

contains

   !> Add the field of the sources, which are in layer l, at the receivers `which`.
   pure subroutine add_images(layers, l, from, to, which, result)
      type(layer), intent(in) :: layers(:)
      integer, intent(in) :: l, which(:)
      type(nodal_sources), intent(in) :: from
      type(receiver_group), intent(in) :: to
      real(dp), intent(inout) :: result(:, :)
      type(panel) :: seen(up:down)
      complex(dp) :: wave(2, size(from%kinds), size(from%rule%node), up:down), boundary_matrix(2, 2, up:down)
      complex(dp) :: logs(0:4, most_nodes), z
      real(dp) :: to_boundary(size(from%rule%node), up:down), beyond
      real(dp), allocatable :: per_node(:, :, :)  ! (output and receiver, node, kind)
      integer :: order(size(from%kinds)), outputs, highest, direction, arriving, t, j, s

      ! Going down is going up from the mirrored arc, which keeps the logarithm's branch cut out of the way.
      seen(up) = panel_from(from%arc, from%rule)
      seen(down) = panel_from(piece(conjg(from%arc%start), conjg(from%arc%finish), -from%arc%turn), from%rule)
      do direction = up, down
         to_boundary(:, direction) = distance_to(layers(l), direction, seen(up)%point%im)
         boundary_matrix(:, :, direction) = transmission(layers, l, direction)
         if (to%layer == l) boundary_matrix(:, :, direction) = reflection(layers, l, direction)
         do concurrent(j=1:size(from%rule%node), s=1:size(from%kinds))
            wave(:, s, j, direction) = source_wave(layers(l), from%kinds(s), seen(up)%tangent(j), direction)
         end do
      end do
      order = source_order(from%kinds)
      outputs = size(to%row, 1)
      highest = 2 + merge(1, 0, to%has_stress) + maxval(order)
      logs = 0
      allocate (per_node(outputs*size(which), size(from%rule%node), size(from%kinds)), source=0.0_dp)

      do t = 1, size(which)
         z = to%point(which(t))
         associate (own => per_node(outputs*(t - 1) + 1:outputs*t, :, :), output => to%output(:, :, :, :, which(t)))
            if (to%layer == l) then  ! the wave that goes down gives Kelvin's field above the source too
               call log_derivatives(seen(up), from%rule, z, merge(to%side(which(t)), i, z%im > 0), real_log, &
                                    highest - 1, logs)
               call add_wave(output(:, :, :, down), 0.0_dp, identity, z%im - seen(up)%point%im, wave(:, :, :, down), &
                             order, highest - 1, logs, own)
            end if
            do direction = up, down
               if (to%layer /= l .and. to%layer /= next_layer(l, direction)) cycle
               arriving = merge(opposite(direction), direction, to%layer == l)
               beyond = to%clear_of(opposite(arriving), which(t))
               z%im = merge(layers(l)%top, -layers(l)%bottom, direction == up) - beyond
               call log_derivatives(seen(direction), from%rule, z, -i, whole_log, highest, logs)
               logs = conjg(logs)
               call add_wave(output(:, :, :, arriving), beyond, boundary_matrix(:, :, direction), &
                             to_boundary(:, direction), wave(:, :, :, direction), order, highest, logs, own)
            end do
         end associate
      end do
      do s = 1, size(from%kinds)
         call add_to_columns(from, s, reshape(to%row(:, which), [size(per_node, 1)]), &
                             matmul(per_node(:, :, s), from%strengths(:, :, s)), result)
      end do
   end subroutine add_images

   !> One term of equation 11: the wave travels `before`, meets the boundary's matrix, and travels `after`.
   pure subroutine add_wave(output, after, boundary_matrix, before, wave, order, highest, logs, field)
      complex(dp), intent(in) :: output(:, :, 0:), boundary_matrix(2, 2)
      real(dp), intent(in) :: after, before(:)
      complex(dp), intent(in) :: wave(:, :, :)  !< by amplitude, kind and node
      integer, intent(in) :: order(:), highest
      complex(dp), intent(in) :: logs(0:4, most_nodes)  !< the logarithm and its derivatives, up to the highest
      real(dp), intent(inout) :: field(:, :, :)  !< by output, node and kind
      complex(dp) :: polynomial(0:2, 2, most_outputs)  ! in k, for each amplitude as it reaches the boundary
      complex(dp) :: powers(0:5), on_first, on_second(0:2), weight(2, 0:1)
      integer :: r, j, s, degree, lowest, most, o

      lowest = minval(order)
      most = maxval(order)
      degree = highest - most - 1
      do r = 1, size(output, 1)
         polynomial(:, 1, r) = [output(r, 1, 0), output(r, 1, 1) + 2*after*output(r, 2, 0), 2*after*output(r, 2, 1)]
         polynomial(:, 2, r) = [output(r, 2, 0), output(r, 2, 1), (0.0_dp, 0.0_dp)]
         polynomial(:, :, r) = matmul(polynomial(:, :, r), boundary_matrix)
      end do
      powers = 0
      do j = 1, size(before)
         powers(:highest) = per_derivative(:highest)*logs(:highest, j)
         do r = 1, size(output, 1)
            do o = lowest, most
               on_second = polynomial(:, 2, r)
               on_first = sum(polynomial(:degree, 1, r)*powers(o:o + degree))
               weight(1, o) = on_first + 2*before(j)*sum(on_second(:degree)*powers(o + 1:o + degree + 1))
               weight(2, o) = sum(on_second(:degree)*powers(o:o + degree))
            end do
            do s = 1, size(order)
               field(r, j, s) = field(r, j, s) + real(weight(1, order(s))*wave(1, s, j)) &
                                + real(weight(2, order(s))*wave(2, s, j))
            end do
         end do
      end do
   end subroutine add_wave
end module soilpress_images
