!> What sources spread over panels do to layered ground, with its surface free and its rock held: as a matrix for
!> collocation, or summed. The arguments are as in `influences`, and sums have the relative error `precision`.
module soilpress_layered_influences
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_layered_field, only: add_layered_field
   use soilpress_melan_potentials, only: source_count
   use soilpress_plane_curves, only: piece
   use soilpress_receivers, only: receivers_in
   use soilpress_reflectivity, only: stack, stack_of
   use soilpress_source_clusters, only: panel_sources, sources_on
   use soilpress_strata, only: layer, layer_at
   use soilpress_target_rows, only: rows_of_state, sliding, face_stress
   use soilpress_wavenumbers, only: wavenumber_rule, wavenumber_rule_for
   implicit none (type, external)
   private
   public :: rigid_layered_influences, sum_in_layers

   real(dp), parameter :: unit_states(5, 5) = reshape([1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, &
                                                       0, 0, 0, 1, 0, 0, 0, 0, 0, 1], [5, 5])

contains

   !> Target t has the rows 2t - 1 and 2t, and may have two more for the stress on its face. The matrix starts at zero.
   pure subroutine rigid_layered_influences(strata_count, layers, precision, count, arcs, tips, first_column, n, &
                                            points, point, side, length, wanted, face_row, rows, columns, matrix) &
      bind(c)
      integer(c_int), intent(in) :: strata_count, count, n, points, rows, columns, tips(count), wanted(points)
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, length(points)
      type(piece), intent(in) :: arcs(count)
      !> Of each kind of source at a panel's first node, or 0 if it has none. Each further node is two columns on.
      integer(c_int), intent(in) :: first_column(source_count, count)
      complex(dp), intent(in) :: point(points), side(points)
      integer(c_int), intent(in) :: face_row(points)  !< the first of those two more, or 0
      real(dp), intent(inout) :: matrix(rows, columns)
      real(dp), allocatable :: strengths(:, :, :, :), projection(:, :, :)
      integer :: column(n, source_count, count), row(4, points), j, t

      allocate (strengths(n, n, source_count, count), projection(4, 5, points))
      strengths = 0
      do j = 1, n
         strengths(j, j, :, :) = 1
         column(j, :, :) = merge(first_column + 2*(j - 1), 0, first_column > 0)
      end do
      do t = 1, points
         row(:, t) = [2*t - 1, 2*t, face_row(t), face_row(t) + 1]
         do j = 1, 5
            projection(:2, j, t) = rows_of_state(unit_states(:, j), wanted(t), side(t), length(t))
            projection(3:, j, t) = rows_of_state(unit_states(:, j), face_stress, side(t), length(t))
         end do
      end do
      call add_fields(layers, precision, sources_on(arcs, tips, strengths, column, precision), point, side, &
                      projection, row, merge(4, 2, face_row > 0), wanted /= sliding, matrix)
   end subroutine rigid_layered_influences

   pure subroutine sum_in_layers(layers, precision, arcs, tips, sources, point, side, state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, sources(:, :, :)  !< by kind, node and panel
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:)
      complex(dp), intent(in) :: point(:), side(:)
      real(dp), intent(out) :: state(:, :)
      real(dp), allocatable :: strengths(:, :, :, :), total(:, :)
      integer :: column(1, source_count, size(arcs)), points, j

      state = 0
      points = size(point)
      column(1, :, :) = merge(1, 0, any(abs(sources) > 0, dim=2))
      if (all(column == 0)) return
      allocate (strengths(size(sources, 2), 1, source_count, size(arcs)))
      do j = 1, source_count
         strengths(:, 1, j, :) = sources(j, :, :)
      end do
      allocate (total(5*points, 1), source=0.0_dp)
      call add_fields(layers, precision, sources_on(arcs, tips, strengths, column, precision), point, side, &
                      spread(unit_states, 3, points), reshape([(j, j=1, 5*points)], [5, points]), &
                      spread(5, 1, points), spread(.true., 1, points), total)
      state = reshape(total, [5, points])
   end subroutine sum_in_layers

   !> Take the points in groups that share a layer, their number of `outputs`, and whether they need the stress.
   pure subroutine add_fields(layers, precision, sources, point, side, projection, row, outputs, has_stress, result)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, projection(:, :, :)
      type(panel_sources), intent(in) :: sources
      complex(dp), intent(in) :: point(:), side(:)
      integer, intent(in) :: row(:, :), outputs(:)
      logical, intent(in) :: has_stress(:)
      real(dp), intent(inout) :: result(:, :)
      type(wavenumber_rule) :: rule
      type(stack) :: ground
      real(dp) :: span
      integer :: layer_of(size(point)), t, first
      integer, allocatable :: group(:)
      logical :: is_waiting(size(point))

      span = maxval(abs(point%re)) + maxval(abs([sources%arcs%start%re, sources%arcs%finish%re]))
      rule = wavenumber_rule_for(layers, precision, span)
      ground = stack_of(layers, rule)
      layer_of = [(layer_at(layers, point(t), side(t)), t=1, size(point))]
      is_waiting = .true.
      do while (any(is_waiting))
         first = findloc(is_waiting, .true., dim=1)
         group = pack([(t, t=1, size(point))], layer_of == layer_of(first) .and. outputs == outputs(first) &
                      .and. (has_stress .eqv. has_stress(first)))
         call add_layered_field(layers, rule, ground, sources, &
                                receivers_in(layers, layer_of(first), point(group), side(group), &
                                             projection(:outputs(first), :, group), row(:outputs(first), group)), &
                          result)
         is_waiting(group) = .false.
      end do
   end subroutine add_fields
end module soilpress_layered_influences
