!> What sources spread over panels do to layered ground, with its surface free and its rock held. The arguments are as
!> in `influences`. No panel crosses a boundary, and one that lies on a boundary is in the layer below.
module layered_influences
   use, intrinsic :: iso_c_binding, only: c_int
   use echo_sums, only: audience, audience_of, speaker, add_echoes
   use echoes, only: spectrum, spectrum_of, route, route_between
   use images, only: add_images
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, rule_of, interpolation, extra
   use melan_potentials, only: slip, source_count
   use plane_curves, only: piece, is_curved, point_at, i
   use strata, only: layer, layer_at
   use target_rows, only: rows_of_state, sliding
   implicit none (type, external)
   private
   public :: rigid_layered_influences, sum_in_layers

contains

   !> Two columns a node, for the panel's two `sources`.
   pure subroutine rigid_layered_influences(strata_count, layers, precision, count, arcs, tips, sources, n, &
                                            points, point, side, length, wanted, rows, columns, matrix) bind(c)
      integer(c_int), intent(in) :: strata_count, count, n, points, rows, columns
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, length(points)
      type(piece), intent(in) :: arcs(count)
      integer(c_int), intent(in) :: tips(count), sources(2, count), wanted(points)
      complex(dp), intent(in) :: point(points), side(points)
      real(dp), intent(inout) :: matrix(rows, columns)
      real(dp), allocatable :: strengths(:, :, :, :), state(:, :, :)
      integer :: column(n, source_count, count), k, s, j, t

      allocate (strengths(n, n, source_count, count), state(5, 2*n*count, points))
      strengths = 0
      column = 0
      do concurrent(k=1:count, s=1:2, j=1:n)
         strengths(j, j, sources(s, k), k) = 1
         column(j, sources(s, k), k) = 2*(n*(k - 1) + j - 1) + s
      end do
      call respond(layers, precision, arcs, tips, strengths, column, point, side, wanted /= sliding, state)
      do concurrent(t=1:points, j=1:2*n*count)
         matrix(2*t - 1:2*t, j) = rows_of_state(state(:, j, t), wanted(t), side(t), length(t))
      end do
   end subroutine rigid_layered_influences

   pure subroutine sum_in_layers(layers, precision, arcs, tips, sources, point, side, state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, sources(:, :, :)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:)
      complex(dp), intent(in) :: point(:), side(:)
      real(dp), intent(out) :: state(:, :)
      real(dp), allocatable :: strengths(:, :, :, :), total(:, :, :)
      integer :: column(1, source_count, size(arcs)), s

      state = 0
      if (.not. any(abs(sources) > 0)) return
      allocate (strengths(size(sources, 2), 1, source_count, size(arcs)), total(5, 1, size(point)))
      do s = 1, source_count
         strengths(:, 1, s, :) = sources(s, :, :)
      end do
      column = 1
      call respond(layers, precision, arcs, tips, strengths, column, point, side, spread(.true., 1, size(point)), total)
      state = total(:, 1, :)
   end subroutine sum_in_layers

   !> The state that each column of each panel's `strengths` causes is summed into the `column` that is named for it.
   pure subroutine respond(layers, precision, arcs, tips, strengths, column, point, side, stresses, state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:), column(:, :, :)
      real(dp), intent(in) :: strengths(:, :, :, :)  !< by node, column, source and panel
      complex(dp), intent(in) :: point(:), side(:)
      logical, intent(in) :: stresses(:)             !< whether a target needs them
      real(dp), intent(out) :: state(:, :, :)
      type(spectrum) :: rule
      type(gauss_rule) :: given(-1:1), wide(-1:1, 2)
      integer :: home(size(point)), other, sums, t, tip
      integer, allocatable :: group(:)

      state = 0
      rule = spectrum_of(layers, precision, maxval(abs(point%re)) + maxval(abs([arcs%start%re, arcs%finish%re])))
      do tip = -1, 1
         given(tip) = rule_of(size(strengths, 1), tip)
         wide(tip, 1) = rule_of(size(strengths, 1) + extra, tip)
         if (any(is_curved(arcs))) wide(tip, 2) = rule_of(size(strengths, 1) + 2*extra, tip)
      end do
      home = [(layer_at(layers, point(t), side(t)), t=1, size(point))]
      do other = minval(home), maxval(home)
         do sums = 3, 5, 2
            group = pack([(t, t=1, size(point))], home == other .and. (stresses .eqv. sums == 5))
            if (size(group) > 0) call add_group(audience_of(layers(other), rule, point(group), sums), state)
         end do
      end do

   contains

      pure subroutine add_group(to, total)
         type(audience), intent(in) :: to
         real(dp), intent(inout) :: total(:, :, :)
         type(speaker) :: from
         type(route) :: path
         real(dp), allocatable :: found(:, :, :, :), at_wide(:, :, :)
         integer :: k, s, c, own, last, form

         last = 0
         do k = 1, size(arcs)
            from%sources = pack([(s, s=1, source_count)], [(any(abs(strengths(:, :, s, k)) > 0), s=1, source_count)])
            if (size(from%sources) == 0) cycle
            own = layer_at(layers, point_at(arcs(k), 0.5_dp), i)
            if (own /= last) path = route_between(layers, rule, own, other)
            last = own
            form = merge(2, 1, is_curved(arcs(k)))
            from%home = layers(own)
            from%arc = arcs(k)
            from%given = given(tips(k))
            from%wide(0) = wide(0, form)
            from%wide(1) = wide(tips(k), form)
            from%strengths = strengths(:, :, from%sources, k)

            allocate (found(5, size(strengths, 2), size(from%sources), size(group)), source=0.0_dp)
            allocate (at_wide(size(from%wide(1)%node), size(strengths, 2), size(from%sources)))
            do s = 1, size(from%sources)
               at_wide(:, :, s) = matmul(interpolation(from%given, from%wide(1)%node, from%sources(s) >= slip), &
                                         from%strengths(:, :, s))
            end do
            call add_images(layers, own, other, arcs(k), from%wide(1), from%sources, at_wide, &
                            point(group), side(group), to%sums, found)
            call add_echoes(rule, path, from, [-1.0_dp, 1.0_dp], to, [(c, c=1, size(group))], found)
            do s = 1, size(from%sources)
               do c = 1, size(strengths, 2)
                  associate (into => column(c, from%sources(s), k))
                     total(:, into, group) = total(:, into, group) + found(:, c, s, :)
                  end associate
               end do
            end do
            deallocate (found, at_wide)
         end do
      end subroutine add_group
   end subroutine respond
end module layered_influences
