!> The equations for the sources on the panels, all but the block that `influences` fills.
!>
!> The soil fills the half-plane. Inside a closed body it is made to move rigidly, and below the rock to stay still.
!> The targets are the nodes, and then a point inside each closed body. Each has two rows, and the last two say that
!> no net force acts on the half-plane. The columns match: two sources a node; an idle column and a swelling for each
!> closed body; and the movement of the far ground. Outlines are numbered from 0, and the last is the rock's.
!> Layered ground holds its own rock, so that outline has no panels, and the last two rows and columns are not used.
module soilpress_collocation
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: gauss_rule, rule_of
   use soilpress_melan_potentials, only: normal_force, tangential_force, source_count
   use soilpress_panels, only: panel, panel_from
   use soilpress_plane_curves, only: piece, length_of, i
   use soilpress_source_field, only: sum_sources
   use soilpress_strata, only: layer, at_rest, under_surcharge, traction
   use soilpress_target_rows, only: rows_of_state, sliding, shear_stress, mean_stress
   implicit none (type, external)
   private
   public :: rigid_targets, rigid_border, rigid_ground_loads

contains

   !> Where the equations hold, and what each asks for. A node's side is the inward normal.
   pure subroutine rigid_targets(count, arcs, tips, panel_owner, n, outlines, closed, smooth, inside, body_size, &
                                 points, point, side, length, wanted, owner, slips) bind(c)
      integer(c_int), intent(in) :: count, n, outlines, points, tips(count), panel_owner(count)
      type(piece), intent(in) :: arcs(count)
      integer(c_int), intent(in) :: closed(0:outlines - 1), smooth(0:outlines - 1)
      complex(dp), intent(in) :: inside(0:outlines - 1)
      real(dp), intent(in) :: body_size(0:outlines - 1)
      complex(dp), intent(out) :: point(points), side(points)
      real(dp), intent(out) :: length(points)      !< of outline that a node stands for, or the size of a closed body
      integer(c_int), intent(out) :: wanted(points), owner(points)
      integer(c_int), intent(out) :: slips(count)  !< whether a panel's second source is a slip, and not a force
      type(gauss_rule) :: rules(-1:1)
      type(panel) :: p
      integer :: k, body, first, t

      do k = -1, 1
         rules(k) = rule_of(n, k)
      end do
      t = 0
      do k = 1, count
         p = panel_from(arcs(k), rules(tips(k)))
         body = panel_owner(k)
         first = t + 1
         t = t + n
         point(first:t) = p%point
         side(first:t) = i*p%tangent
         length(first:t) = p%stretch*rules(tips(k))%weight
         wanted(first:t) = merge(shear_stress, sliding, smooth(body) /= 0 .and. closed(body) == 0)
         owner(first:t) = body
         slips(k) = merge(smooth(body), 0, p%point(1)%im > 0)
      end do
      do body = 0, outlines - 1
         if (closed(body) == 0) cycle
         t = t + 1
         point(t) = inside(body)
         side(t) = 1
         length(t) = body_size(body)
         wanted(t) = mean_stress
         owner(t) = body
      end do
   end subroutine rigid_targets

   !> The matrix outside the block of influences, and how the bodies' unit movements enter. A body's three columns of
   !> `sought` and of `work` are for its settlement, sway and rotation. The matrix comes in as zero there.
   pure subroutine rigid_border(count, slips, n, points, point, side, length, wanted, owner, outlines, reference, &
                                matrix, sought, work) bind(c)
      integer(c_int), intent(in) :: count, n, points, outlines, slips(count), wanted(points), owner(points)
      complex(dp), intent(in) :: point(points), side(points), reference(0:outlines - 1)
      real(dp), intent(in) :: length(points)
      real(dp), intent(inout) :: matrix(2*points + 2, 2*points + 2)
      real(dp), intent(out) :: sought(2*points + 2, 3*outlines - 2)  !< the right-hand sides
      real(dp), intent(out) :: work(2*points + 2, 3*outlines - 2)    !< of each unit source in each unit movement
      complex(dp) :: force(2), movement(3)
      integer :: nodes, far, t, way, column

      sought = 0
      work = 0
      nodes = n*count
      far = 2*points + 1
      do t = 1, nodes
         force(1) = -side(t)*length(t)
         force(2) = 0
         if (slips((t - 1)/n + 1) == 0) force(2) = i*force(1)
         matrix(far, 2*t - 1:2*t) = real(force)
         matrix(far + 1, 2*t - 1:2*t) = aimag(force)
         matrix(2*t - 1:2*t, far) = rows_of((1.0_dp, 0.0_dp), side(t), wanted(t))
         matrix(2*t - 1:2*t, far + 1) = rows_of(i, side(t), wanted(t))
         if (owner(t) == outlines - 1) cycle
         movement = unit_movements(point(t) - reference(owner(t)))
         do way = 1, 3
            column = 3*owner(t) + way
            sought(2*t - 1:2*t, column) = rows_of(movement(way), side(t), wanted(t))
            work(2*t - 1:2*t, column) = real(force*conjg(movement(way)))
         end do
      end do
      ! Incompressible soil in a closed body could hold any pressure: ask for none, and let the body swell in return.
      do t = nodes + 1, points
         matrix(2*t - 1, 2*t - 1) = 1
         where (owner(:nodes) == owner(t)) matrix(1:2*nodes:2, 2*t) = 1
      end do
   end subroutine rigid_border

   !> The right-hand side for the ground's own loads, with the bodies held. Panels past those `solved` are strip loads.
   pure subroutine rigid_ground_loads(strata_count, layers, kernel, precision, surcharge, count, arcs, tips, n, &
                                      known, solved, slips, points, point, side, length, wanted, owner, &
                                      outlines, closed, reference, sought, holding) bind(c)
      integer(c_int), intent(in) :: strata_count, kernel, count, n, solved, points, outlines
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, surcharge
      type(piece), intent(in) :: arcs(count)
      integer(c_int), intent(in) :: tips(count), slips(solved), wanted(points), owner(points), closed(0:outlines - 1)
      !> The known sources. The strip loads come in; what frees a smooth closed body of the shear at rest is added.
      real(dp), intent(inout) :: known(source_count, n, count)
      complex(dp), intent(in) :: point(points), side(points), reference(0:outlines - 1)
      real(dp), intent(in) :: length(points)
      real(dp), intent(out) :: sought(2*points + 2)
      real(dp), intent(out) :: holding(3, 0:outlines - 1)  !< the loads that balance those sources, and buoyancy
      real(dp), allocatable :: state(:, :)
      complex(dp) :: total, tangent, resting, released
      integer :: k, j, t, body

      holding = 0
      total = 0
      do k = 1, solved
         do j = 1, n
            t = n*(k - 1) + j
            body = owner(t)
            if (closed(body) == 0) cycle
            tangent = -i*side(t)
            resting = traction(at_rest(layers, point(t), side(t)), -side(t))
            if (slips(k) /= 0) known(tangential_force, j, k) = real(resting*conjg(tangent))
            released = known(tangential_force, j, k)*tangent
            total = total + released*length(t)
            holding(:, body) = holding(:, body) &
                               + length(t)*real((released - resting)*conjg(unit_movements(point(t) - reference(body))))
         end do
      end do
      do k = solved + 1, count
         total = total + cmplx(known(tangential_force, 1, k), -known(normal_force, 1, k), dp)*length_of(arcs(k))
      end do
      sought = 0
      sought(2*points + 1:) = [-total%re, -total%im]
      if (count == solved .and. abs(surcharge) + sum(layers%unit_weight) <= 0) return

      ! The unknown sources must undo what the known ones and the surcharge do at the targets.
      allocate (state(5, points))
      call sum_sources(layers, kernel, precision, arcs, tips, known, point, side, .true., state)
      do t = 1, points
         state(:, t) = state(:, t) + under_surcharge(layers, surcharge, point(t), side(t))
         if (wanted(t) == shear_stress) state(:, t) = state(:, t) + at_rest(layers, point(t), side(t))
         sought(2*t - 1:2*t) = -rows_of_state(state(:, t), wanted(t), side(t), length(t))
      end do
   end subroutine rigid_ground_loads

   !> How a point at `arm` from its body's reference moves, for a unit settlement, sway and rotation.
   pure function unit_movements(arm)
      complex(dp), intent(in) :: arm
      complex(dp) :: unit_movements(3)

      unit_movements = [i, (1.0_dp, 0.0_dp), i*arm]
   end function unit_movements

   !> The share of a node's two rows in a movement of that node.
   pure function rows_of(movement, side, wanted) result(rows)
      complex(dp), intent(in) :: movement, side
      integer, intent(in) :: wanted
      real(dp) :: rows(2)

      rows(1) = real(movement*conjg(side))
      rows(2) = merge(aimag(movement*conjg(side)), 0.0_dp, wanted == sliding)
   end function rows_of
end module soilpress_collocation
