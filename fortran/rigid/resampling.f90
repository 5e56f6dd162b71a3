!> Sources between their nodes. The arguments are as in `rigid_api`.
module resampling
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, rule_of, basis, interpolation
   use melan_potentials, only: slip
   use panels, only: nodes_of
   implicit none (type, external)
   private
   public :: rigid_join, rigid_sample

contains

   !> Make the sources continuous from panel to panel, where even a tiny jump would spoil the stress close by.
   !> What is added is zero at the old nodes and has no low moments, so it does not disturb the solution.
   pure subroutine rigid_join(count, tips, next, n, sources, joined) bind(c)
      integer(c_int), intent(in) :: count, n, tips(count)
      integer(c_int), intent(in) :: next(count)  !< the panel that carries on smoothly from each, or 0
      real(dp), intent(in) :: sources(3, n, count)
      real(dp), intent(out) :: joined(3, n + 2, count)
      type(gauss_rule) :: old(-1:1), new(-1:1)
      real(dp) :: jump(1)
      integer :: k, s, tip

      do tip = -1, 1
         old(tip) = rule_of(n, tip)
         new(tip) = rule_of(n + 2, tip)
      end do
      do s = 1, 3
         do k = 1, count
            joined(s, :, k) = values(k, new(tips(k))%node)
         end do
         do k = 1, count
            if (next(k) == 0) cycle
            jump = values(next(k), [-1.0_dp]) - values(k, [1.0_dp])
            joined(s, :, k) = joined(s, :, k) + jump(1)/2*bump(tips(k), 1)
            joined(s, :, next(k)) = joined(s, :, next(k)) - jump(1)/2*bump(tips(next(k)), -1)
         end do
      end do

   contains

      pure function values(which, points)
         integer, intent(in) :: which
         real(dp), intent(in) :: points(:)
         real(dp) :: values(size(points)), matrix(size(points), n)

         matrix = interpolation(old(tips(which)), points, s == slip)
         values = matmul(matrix, sources(s, :, which))
      end function values

      !> At the new nodes, a function that is 1 at the given end, and 0 at the other and at the old nodes.
      pure function bump(its_tip, at_end)
         integer, intent(in) :: its_tip, at_end
         real(dp) :: bump(n + 2), there(n + 1), here(n + 1)
         integer :: j

         there = basis(n + 1, its_tip, real(at_end, dp))
         do j = 1, n + 2
            here = basis(n + 1, its_tip, new(its_tip)%node(j))
            bump(j) = here(n + 1)/there(n + 1)*(1 + at_end*new(its_tip)%node(j))/2
         end do
      end function bump
   end subroutine rigid_join

   !> Points as from `rigid_nodes`, but m a panel, and the force at each.
   !> Near a tip their weights suit smooth stresses as well as unbounded ones.
   pure subroutine rigid_sample(count, arcs, tips, n, sources, m, samples) bind(c)
      integer(c_int), intent(in) :: count, n, m, tips(count)
      real(dp), intent(in) :: arcs(5, count), sources(3, n, count)
      real(dp), intent(out) :: samples(7, m, count)
      type(gauss_rule) :: rules(-1:1)
      real(dp) :: spread_out(m, n, -1:1)
      integer :: k, tip

      rules = rule_of(m, 0)
      do tip = -1, 1
         if (tip /= 0) then
            rules(tip)%node = tip*(1 - (1 - tip*rules(0)%node)**2/2)
            rules(tip)%weight = rules(0)%weight*(1 - tip*rules(0)%node)
         end if
         spread_out(:, :, tip) = interpolation(rule_of(n, tip), rules(tip)%node, .false.)
      end do
      do k = 1, count
         samples(:5, :, k) = nodes_of(arcs(:, k), rules(tips(k)))
         samples(6:, :, k) = matmul(sources(:2, :, k), transpose(spread_out(:, :, tips(k))))
      end do
   end subroutine rigid_sample
end module resampling
