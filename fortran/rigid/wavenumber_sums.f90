!> The regular part of the field in layered ground, summed over the wavenumber: equation 12 of docs/rigid-method.md.
!>
!> Each term is a factor of the source's times one of the receiver's, so the sum is a product of two matrices.
module soilpress_wavenumber_sums
   use soilpress_kinds, only: dp
   use soilpress_panels, only: panel, panel_from
   use soilpress_receivers, only: receiver_group
   use soilpress_reflectivity, only: layer_transfer
   use soilpress_source_clusters, only: nodal_sources, add_to_columns
   use soilpress_strata, only: layer
   use soilpress_wavenumbers, only: wavenumber_rule
   use soilpress_waves, only: up, down, opposite, distance_to, source_wave, source_order
   implicit none (type, external)
   private
   public :: decay_to, shortest_paths_to, add_wavenumber_sum

   !> Of each wavenumber: the real and imaginary parts of two amplitudes, from each of two boundaries.
   integer, parameter :: terms = 8
   !> Receivers that are taken at a time, so that their factors stay in the cache.
   integer, parameter :: batch = 48

contains

   !> exp(-k h) from each boundary to each receiver, as (k, boundary, receiver).
   pure function decay_to(to, rule) result(decay)
      type(receiver_group), intent(in) :: to
      type(wavenumber_rule), intent(in) :: rule
      complex(dp), allocatable :: decay(:, :, :)
      integer :: t, boundary

      allocate (decay(size(rule%k), up:down, size(to%point)))
      do t = 1, size(to%point)
         if (t > 1 .and. abs(to%point(t)%im - to%point(max(t - 1, 1))%im) <= 0) then
            decay(:, :, t) = decay(:, :, t - 1)
            cycle
         end if
         do boundary = up, down
            decay(:, boundary, t) = decayed(rule%k*to%clear_of(boundary, t))
         end do
      end do
   end function decay_to

   !> The least vertical distance that a wave travels to each receiver, from sources between two depths of a layer.
   pure function shortest_paths_to(to, which, path, source_layer, shallowest, deepest) result(shortest)
      type(receiver_group), intent(in) :: to
      integer, intent(in) :: which(:)
      type(layer_transfer), intent(in) :: path
      type(layer), intent(in) :: source_layer
      real(dp), intent(in) :: shallowest, deepest
      real(dp) :: shortest(size(which)), to_exit(up:down), to_entry(up:down)
      integer :: entry

      to_exit = distance_to(source_layer, [up, down], [shallowest, deepest])
      to_entry = [(minval(path%shortest_path(entry, :) + to_exit), entry=up, down)]
      shortest = min(to_entry(up) + to%clear_of(up, which), to_entry(down) + to%clear_of(down, which))
   end function shortest_paths_to

   !> Add the field at the receivers `which`. They lie to one side of the sources' middle: `sense` is 1 for the right.
   pure subroutine add_wavenumber_sum(rule, path, source_layer, from, to, decay, which, shortest, sense, result)
      type(wavenumber_rule), intent(in) :: rule
      type(layer_transfer), intent(in) :: path
      type(layer), intent(in) :: source_layer
      type(nodal_sources), intent(in) :: from
      type(receiver_group), intent(in) :: to
      complex(dp), intent(in) :: decay(:, :, :)
      integer, intent(in) :: which(:), sense
      real(dp), intent(in) :: shortest(:)  !< path to each of them
      real(dp), intent(inout) :: result(:, :)
      type(panel) :: nodes
      real(dp), allocatable :: of_sources(:, :), of_receivers(:, :), field(:, :)
      real(dp) :: edge, past(size(which))
      integer :: needed(size(which)), outputs, first, last, t, s, width
      logical :: is_by_node

      if (size(which) == 0) return
      ! Phases are measured from the sources' edge on that side, so that neither factor grows with k.
      nodes = panel_from(from%arc, from%rule)
      edge = sense*maxval(sense*nodes%point%re)
      past = sense*(to%point(which)%re - edge)
      needed = [(count(rule%k%re*shortest(t) + rule%k%im*past(t) < rule%cutoff), t=1, size(which))]

      ! The strengths join whichever side of the product keeps it the smaller.
      is_by_node = size(from%strengths, 2) > size(from%strengths, 1)
      of_sources = source_factors(rule%k(:maxval(needed)), path, source_layer, from, nodes, sense, edge, is_by_node)
      outputs = size(to%row, 1)
      allocate (field(outputs*size(which), size(of_sources, 1)))
      do first = 1, size(which), batch
         last = min(first + batch - 1, size(which))
         of_receivers = receiver_factors(rule%k, to, decay, which(first:last), needed(first:last), &
                                         past(first:last), sense)
         field(outputs*(first - 1) + 1:outputs*last, :) = &
            transpose(matmul(of_sources(:, :size(of_receivers, 1)), of_receivers))
      end do

      width = size(field, 2)/size(from%kinds)
      do s = 1, size(from%kinds)
         associate (own => field(:, width*(s - 1) + 1:width*s), rows => reshape(to%row(:, which), [size(field, 1)]))
            if (is_by_node) then
               call add_to_columns(from, s, rows, matmul(own, from%strengths(:, :, s)), result)
            else
               call add_to_columns(from, s, rows, own, result)
            end if
         end associate
      end do
   end subroutine add_wavenumber_sum

   !> The waves that enter the receivers' layer. The rows are by node, or else by pattern, and then by kind.
   pure function source_factors(ray, path, source_layer, from, nodes, sense, edge, is_by_node) result(factors)
      complex(dp), intent(in) :: ray(:)
      type(layer_transfer), intent(in) :: path
      type(layer), intent(in) :: source_layer
      type(nodal_sources), intent(in) :: from
      type(panel), intent(in) :: nodes
      integer, intent(in) :: sense
      real(dp), intent(in) :: edge
      logical, intent(in) :: is_by_node
      real(dp), allocatable :: factors(:, :)
      complex(dp), allocatable :: leaving(:, :, :, :), travel(:, :, :), transfer_matrix(:, :, :, :, :)
      complex(dp) :: k(size(ray)), entering(size(ray))
      integer :: width, s, column, entry, a, term

      k = on_side(ray, sense)
      allocate (transfer_matrix, source=on_side(path%matrix(:size(k), :, :, :, :), sense))
      travel = travel_to_boundaries(ray, source_layer, nodes, sense, edge)
      width = size(from%strengths, merge(1, 2, is_by_node))
      allocate (factors(width*size(from%kinds), terms*size(k)))
      do s = 1, size(from%kinds)
         leaving = waves_at_boundaries(k, travel, source_layer, from, nodes, s, is_by_node)
         do column = 1, width
            do concurrent(entry=up:down, a=1:2)
               entering = transfer_matrix(:, a, 1, entry, up)*leaving(:, column, 1, up) &
                          + transfer_matrix(:, a, 2, entry, up)*leaving(:, column, 2, up) &
                          + transfer_matrix(:, a, 1, entry, down)*leaving(:, column, 1, down) &
                          + transfer_matrix(:, a, 2, entry, down)*leaving(:, column, 2, down)
               term = 4*(entry - up) + 2*a - 1
               factors(width*(s - 1) + column, term::terms) = entering%re
               factors(width*(s - 1) + column, term + 1::terms) = -entering%im
            end do
         end do
      end do
   end function source_factors

   !> The phase and the decay from each node to each boundary of its layer, as (k, node, boundary).
   pure function travel_to_boundaries(ray, source_layer, nodes, sense, edge) result(travel)
      complex(dp), intent(in) :: ray(:)
      type(layer), intent(in) :: source_layer
      type(panel), intent(in) :: nodes
      integer, intent(in) :: sense
      real(dp), intent(in) :: edge
      complex(dp) :: travel(size(ray), size(nodes%point), up:down), path
      integer :: j, boundary

      do concurrent(j=1:size(nodes%point), boundary=up:down)
         path = cmplx(distance_to(source_layer, boundary, nodes%point(j)%im), sense*(nodes%point(j)%re - edge), dp)
         travel(:, j, boundary) = on_side(decayed(ray*path), sense)
      end do
   end function travel_to_boundaries

   !> Equations 3 and 5 for the s-th kind of source, as (k, node or pattern, amplitude, boundary).
   pure function waves_at_boundaries(k, travel, source_layer, from, nodes, s, is_by_node) result(leaving)
      complex(dp), intent(in) :: k(:), travel(:, :, :)
      type(layer), intent(in) :: source_layer
      type(nodal_sources), intent(in) :: from
      type(panel), intent(in) :: nodes
      integer, intent(in) :: s
      logical, intent(in) :: is_by_node
      complex(dp), allocatable :: leaving(:, :, :, :)
      complex(dp) :: wave(2), own(size(k), 2)
      real(dp) :: distance
      integer :: j, boundary, pattern

      allocate (leaving(size(k), size(from%strengths, merge(1, 2, is_by_node)), 2, up:down), source=(0.0_dp, 0.0_dp))
      do boundary = up, down
         do j = 1, size(nodes%point)
            distance = distance_to(source_layer, boundary, nodes%point(j)%im)
            wave = source_wave(source_layer, from%kinds(s), nodes%tangent(j), boundary)
            wave = wave*nodes%stretch(j)*from%rule%weight(j)
            own(:, 1) = travel(:, j, boundary)
            if (source_order(from%kinds(s)) == 1) own(:, 1) = own(:, 1)*k
            own(:, 2) = own(:, 1)*(wave(2) + (2*distance*wave(1))*k)
            own(:, 1) = own(:, 1)*wave(1)
            if (is_by_node) then
               leaving(:, j, :, boundary) = own
               cycle
            end if
            do pattern = 1, size(leaving, 2)
               leaving(:, pattern, :, boundary) = leaving(:, pattern, :, boundary) + own*from%strengths(j, pattern, s)
            end do
         end do
      end do
   end function waves_at_boundaries

   !> Equations 3 and 4: each output of each receiver (columns), for each term of a wave that enters their layer.
   pure function receiver_factors(ray, to, decay, which, needed, past, sense) result(factors)
      complex(dp), intent(in) :: ray(:), decay(:, :, :)
      type(receiver_group), intent(in) :: to
      integer, intent(in) :: which(:), needed(:), sense  !< `needed` counts the wavenumbers that reach each
      real(dp), intent(in) :: past(:)                    !< the distance beyond the sources' edge
      real(dp), allocatable :: factors(:, :)
      complex(dp) :: k, phase, travel, first, second
      integer :: outputs, t, m, entry, r, term

      outputs = size(to%row, 1)
      allocate (factors(terms*maxval(needed), outputs*size(which)))
      do t = 1, size(which)
         associate (own => factors(:, outputs*(t - 1) + 1:outputs*t))
            own(terms*needed(t) + 1:, :) = 0
            do m = 1, needed(t)
               k = on_side(ray(m), sense)
               phase = exp(ray(m)*cmplx(0, past(t), dp))
               do entry = up, down
                  travel = on_side(phase*decay(m, entry, which(t)), sense)
                  term = terms*(m - 1) + 4*(entry - up)
                  do r = 1, outputs
                     associate (output => to%output(r, :, :, opposite(entry), which(t)))
                        second = travel*(output(2, 1) + k*output(2, 2))
                        first = travel*(output(1, 1) + k*output(1, 2)) + (2*to%clear_of(entry, which(t)))*k*second
                     end associate
                     own(term + 1:term + 4, r) = [first%re, first%im, second%re, second%im]
                  end do
               end do
            end do
         end associate
      end do
   end function receiver_factors

   !> To the left of the sources, the ray and all that is formed from it are conjugated.
   elemental complex(dp) function on_side(z, sense)
      complex(dp), intent(in) :: z
      integer, intent(in) :: sense

      on_side = cmplx(z%re, sense*z%im, dp)
   end function on_side

   !> exp(-z), or zero well before that would underflow.
   elemental complex(dp) function decayed(z)
      complex(dp), intent(in) :: z

      decayed = 0
      if (z%re < 60) decayed = exp(-z)
   end function decayed
end module soilpress_wavenumber_sums
