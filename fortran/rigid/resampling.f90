!> Sources between their nodes. The arguments are as in `influences`.
module soilpress_resampling
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: gauss_rule, rule_of, basis, interpolation
   use soilpress_melan_potentials, only: normal_force, tangential_force, slip, source_count
   use soilpress_panels, only: panel, panel_from
   use soilpress_plane_curves, only: piece, tangent_at, i
   implicit none (type, external)
   private
   public :: rigid_joints, rigid_join, sample

contains

   !> The panel that carries on smoothly from each, counted from 1; or 0 if none does.
   pure subroutine rigid_joints(count, arcs, next) bind(c)
      integer(c_int), intent(in) :: count
      type(piece), intent(in) :: arcs(count)
      integer(c_int), intent(out) :: next(count)
      complex(dp) :: gap
      real(dp) :: kink
      integer :: behind, ahead

      next = 0
      do behind = 1, count
         do ahead = 1, count
            gap = arcs(ahead)%start - arcs(behind)%finish
            if (abs(gap%re) + abs(gap%im) > 0) cycle
            kink = abs(tangent_at(arcs(behind), 1.0_dp) - tangent_at(arcs(ahead), 0.0_dp))
            if (kink < 1.0e-5_dp) next(behind) = ahead
         end do
      end do
   end subroutine rigid_joints

   !> Make the sources continuous from panel to panel, where even a tiny jump would spoil the stress close by.
   !> What is added is zero at the old nodes and has no low moments, so it does not disturb the solution.
   pure subroutine rigid_join(count, tips, solved, next, n, sources, joined) bind(c)
      integer(c_int), intent(in) :: count, solved, n, tips(count)
      integer(c_int), intent(in) :: next(solved)  !< from `rigid_joints`; later panels are strip loads, left apart
      real(dp), intent(in) :: sources(source_count, n, count)
      real(dp), intent(out) :: joined(source_count, n + 2, count)
      type(gauss_rule) :: old, new
      ! By tip: from the old nodes to the new ones and to the two ends, for each kind of source; and each end's bump.
      real(dp) :: to_nodes(n + 2, n, source_count, -1:1)
      real(dp) :: to_start(1, n, source_count, -1:1), to_finish(1, n, source_count, -1:1)
      logical :: is_used(source_count)
      real(dp) :: start_bump(n + 2, -1:1), finish_bump(n + 2, -1:1), jump
      integer :: k, s, tip, ahead

      is_used = [(any(abs(sources(s, :, :)) > 0), s=1, source_count)]
      joined = 0
      do tip = -1, 1
         old = rule_of(n, tip)
         new = rule_of(n + 2, tip)
         do s = 1, source_count
            if (.not. is_used(s)) cycle
            to_nodes(:, :, s, tip) = interpolation(old, new%node, s >= slip)
            if (tip /= -1) to_start(:, :, s, tip) = interpolation(old, [-1.0_dp], s >= slip)
            if (tip /= 1) to_finish(:, :, s, tip) = interpolation(old, [1.0_dp], s >= slip)
         end do
         if (tip /= -1) start_bump(:, tip) = bump(new, -1.0_dp)
         if (tip /= 1) finish_bump(:, tip) = bump(new, 1.0_dp)
      end do
      do s = 1, source_count
         if (.not. is_used(s)) cycle
         do k = 1, count
            joined(s, :, k) = matmul(to_nodes(:, :, s, tips(k)), sources(s, :, k))
         end do
         do k = 1, solved
            ahead = next(k)
            if (ahead == 0) cycle
            jump = dot_product(to_start(1, :, s, tips(ahead)), sources(s, :, ahead)) &
                   - dot_product(to_finish(1, :, s, tips(k)), sources(s, :, k))
            joined(s, :, k) = joined(s, :, k) + jump/2*finish_bump(:, tips(k))
            joined(s, :, ahead) = joined(s, :, ahead) - jump/2*start_bump(:, tips(ahead))
         end do
      end do
   end subroutine rigid_join

   !> At a rule's nodes, a function that is 1 at one end, and 0 at the other and at the nodes of a rule with two fewer.
   pure function bump(rule, at_end)
      type(gauss_rule), intent(in) :: rule
      real(dp), intent(in) :: at_end
      real(dp) :: bump(size(rule%node)), there(size(rule%node) - 1), here(size(rule%node) - 1)
      integer :: j, last

      last = size(here)
      there = basis(last, rule%tip, at_end)
      do j = 1, size(bump)
         here = basis(last, rule%tip, rule%node(j))
         bump(j) = here(last)/there(last)*(1 + at_end*rule%node(j))/2
      end do
   end function bump

   !> m points on each panel. Near a tip their weights suit smooth stresses as well as unbounded ones.
   pure subroutine sample(arcs, tips, sources, m, point, normal, weight, force)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:), m
      real(dp), intent(in) :: sources(:, :, :)
      complex(dp), intent(out) :: point(m, size(arcs)), normal(m, size(arcs))
      real(dp), intent(out) :: weight(m, size(arcs))
      complex(dp), intent(out) :: force(m, size(arcs))  !< normal + i tangential
      type(gauss_rule) :: rules(-1:1)
      type(panel) :: p
      real(dp) :: spread_out(m, size(sources, 2), -1:1)
      integer :: k, tip

      rules = rule_of(m, 0)
      do tip = -1, 1
         if (tip /= 0) then
            rules(tip)%node = tip*(1 - (1 - tip*rules(0)%node)**2/2)
            rules(tip)%weight = rules(0)%weight*(1 - tip*rules(0)%node)
         end if
         spread_out(:, :, tip) = interpolation(rule_of(size(sources, 2), tip), rules(tip)%node, .false.)
      end do
      do k = 1, size(arcs)
         p = panel_from(arcs(k), rules(tips(k)))
         point(:, k) = p%point
         normal(:, k) = -i*p%tangent
         weight(:, k) = p%stretch*rules(tips(k))%weight
         force(:, k) = cmplx(matmul(spread_out(:, :, tips(k)), sources(normal_force, :, k)), &
                             matmul(spread_out(:, :, tips(k)), sources(tangential_force, :, k)), dp)
      end do
   end subroutine sample
end module soilpress_resampling
