!> The field of panels in layered ground, at a group of receivers: its singular part plus its regular part.
!>
!> Each part takes the panels in the largest clusters from which a receiver is far, and halves the others.
module soilpress_layered_field
   use soilpress_images, only: add_images
   use soilpress_kinds, only: dp
   use soilpress_plane_curves, only: piece, point_at, tangent_at, length_of, i
   use soilpress_receivers, only: receiver_group
   use soilpress_reflectivity, only: stack, layer_transfer, transfer_between
   use soilpress_source_clusters, only: panel_sources, nodal_sources, on_part_of, on_cluster, arc_over, is_one_arc, &
                                        middle_of, far_ellipse
   use soilpress_strata, only: layer, layer_at
   use soilpress_wavenumber_sums, only: decay_to, shortest_paths_to, add_wavenumber_sum
   use soilpress_wavenumbers, only: wavenumber_rule
   implicit none (type, external)
   private
   public :: add_layered_field

   real(dp), parameter :: whole_panel(2) = [-1, 1]

contains

   !> No panel crosses a boundary, and one that lies on a boundary is in the layer below.
   pure subroutine add_layered_field(layers, rule, ground, sources, to, result)
      type(layer), intent(in) :: layers(:)
      type(wavenumber_rule), intent(in) :: rule
      type(stack), intent(in) :: ground
      type(panel_sources), intent(in) :: sources
      type(receiver_group), intent(in) :: to
      real(dp), intent(inout) :: result(:, :)
      type(layer_transfer) :: path
      complex(dp), allocatable :: decay(:, :, :)
      integer :: every(size(to%point)), layer_of(size(sources%arcs)), l, first, last, k

      every = [(k, k=1, size(every))]
      layer_of = [(layer_at(layers, point_at(sources%arcs(k), 0.5_dp), i), k=1, size(layer_of))]
      allocate (decay, source=decay_to(to, rule))
      do l = minval(layer_of), maxval(layer_of)
         if (.not. any(layer_of == l)) cycle
         path = transfer_between(layers, rule, ground, l, to%layer)
         first = 1
         do last = 1, size(layer_of)
            if (last < size(layer_of)) then
               if (layer_of(last + 1) == layer_of(last) .and. runs_on(sources%arcs(last), sources%arcs(last + 1))) cycle
            end if
            if (layer_of(last) == l) then
               if (abs(l - to%layer) <= 1) call add_singular(first, last, every, result)
               call add_regular(first, last, whole_panel, every, result)
            end if
            first = last + 1
         end do
      end do

   contains

      pure recursive subroutine add_singular(first, last, which, result)
         integer, intent(in) :: first, last, which(:)
         real(dp), intent(inout) :: result(:, :)
         type(piece) :: arc
         logical :: is_far(size(which))
         integer :: middle

         if (size(which) == 0 .or. all(sources%column(1, :, first:last) == 0)) return
         if (first == last) then
            call add_images(layers, l, on_part_of(sources, first, whole_panel), to, which, result)
            return
         end if
         ! An image is never nearer than the source itself.
         arc = arc_over(sources%arcs(first:last))
         is_far = distance(to%point(which), arc%start) + distance(to%point(which), arc%finish) &
                  > (far_ellipse + 1/far_ellipse)/2*length_of(arc)
         if (.not. is_one_arc(sources%arcs(first:last))) is_far = .false.
         if (any(is_far)) call add_images(layers, l, on_cluster(sources, first, last), to, pack(which, is_far), result)
         middle = first - 1 + middle_of(sources%arcs(first:last))
         call add_singular(first, middle, pack(which, .not. is_far), result)
         call add_singular(middle + 1, last, pack(which, .not. is_far), result)
      end subroutine add_singular

      !> The regular part varies over the length of its shortest path. A single panel may be halved, at its `ends`.
      pure recursive subroutine add_regular(first, last, ends, which, result)
         integer, intent(in) :: first, last, which(:)
         real(dp), intent(in) :: ends(2)
         real(dp), intent(inout) :: result(:, :)
         type(piece) :: arc
         type(nodal_sources) :: from
         complex(dp) :: outline(3)
         real(dp) :: shortest(size(which)), x(size(which)), gap(size(which))
         logical :: is_far(size(which)), is_chosen(size(which))
         integer :: sense, middle, j

         if (size(which) == 0 .or. all(sources%column(1, :, first:last) == 0)) return
         arc = arc_over(sources%arcs(first:last))
         is_far = .false.
         if (first == last .or. is_one_arc(sources%arcs(first:last))) then
            outline = [(point_at(arc, (1 + ends(1) + j*(ends(2) - ends(1))/2)/2), j=0, 2)]
            shortest = shortest_paths_to(to, which, path, layers(l), minval(outline%im), maxval(outline%im))
            x = to%point(which)%re
            gap = max(minval(outline%re) - x, x - maxval(outline%re), 0.0_dp)
            is_far = gap**2 + shortest**2 >= (length_of(arc)*(ends(2) - ends(1))/2)**2
         end if
         if (any(is_far)) then
            if (first == last) then
               from = on_part_of(sources, first, ends)
            else
               from = on_cluster(sources, first, last)
            end if
            do sense = -1, 1, 2
               is_chosen = is_far .and. (x >= outline(2)%re .eqv. sense > 0)
               call add_wavenumber_sum(rule, path, layers(l), from, to, decay, pack(which, is_chosen), &
                                       pack(shortest, is_chosen), sense, result)
            end do
         end if

         if (first == last) then
            call add_regular(first, last, [ends(1), sum(ends)/2], pack(which, .not. is_far), result)
            call add_regular(first, last, [sum(ends)/2, ends(2)], pack(which, .not. is_far), result)
         else
            middle = first - 1 + middle_of(sources%arcs(first:last))
            call add_regular(first, middle, whole_panel, pack(which, .not. is_far), result)
            call add_regular(middle + 1, last, whole_panel, pack(which, .not. is_far), result)
         end if
      end subroutine add_regular
   end subroutine add_layered_field

   !> Whether one panel leads into the next with no corner.
   pure logical function runs_on(before, after)
      type(piece), intent(in) :: before, after

      runs_on = abs(after%start - before%finish) <= 0 &
                .and. abs(tangent_at(after, 0.0_dp) - tangent_at(before, 1.0_dp)) < 1.0e-4_dp
   end function runs_on

   !> The intrinsic guards against overflow, which is slow.
   elemental real(dp) function distance(one, other)
      complex(dp), intent(in) :: one, other

      distance = sqrt((one%re - other%re)**2 + (one%im - other%im)**2)
   end function distance
end module soilpress_layered_field
