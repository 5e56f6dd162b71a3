!> What sources spread over panels do to the ground: as a matrix for collocation, or summed.
!>
!> A source is known by its values at the n nodes of its panel's rule. A panel is a column of `arcs`, as for
!> `panel_from`, with its entry of `tips`. A target is x, depth, and a `side` as for `log_derivatives`.
module rigid_api
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, rule_of, interpolation
   use melan_potentials, only: melan_response, normal_force, tangential_force, slip, i
   use panels, only: panel, panel_from, nodes_of, parameter_of, is_within, log_derivatives
   implicit none (type, external)
   private
   public :: rigid_nodes, rigid_matrix, rigid_field

   !> What a target's two rows hold: the displacement along its side, then one of these.
   integer, parameter :: sliding = 0, shear_stress = 1, mean_stress = 2
   !> Within the ellipse `reach` of a panel, the kernel's smooth factors call for a rule with more nodes:
   !> `extra` for a straight panel, where they make it exact, and twice that for a curved one.
   real(dp), parameter :: reach = 7
   integer, parameter :: extra = 4

   type :: quadrature
      type(gauss_rule) :: rules(2)            !< plain, and with the extra nodes
      real(dp), allocatable :: widen(:, :, :)  !< from the one to the other, for each source
   end type quadrature

contains

   pure subroutine rigid_nodes(count, arcs, tips, n, nodes) bind(c)
      integer(c_int), intent(in) :: count, n, tips(count)
      real(dp), intent(in) :: arcs(5, count)
      real(dp), intent(out) :: nodes(5, n, count)
      type(gauss_rule) :: rules(-1:1)
      integer :: k

      do k = -1, 1
         rules(k) = rule_of(n, k)
      end do
      do k = 1, count
         nodes(:, :, k) = nodes_of(arcs(:, k), rules(tips(k)))
      end do
   end subroutine rigid_nodes

   !> Two columns a node: its normal force, then its tangential force or, where the panel `slips`, its slip.
   pure subroutine rigid_matrix(kappa, count, arcs, tips, slips, n, points, targets, wanted, rows, columns, matrix) &
      bind(c)
      integer(c_int), intent(in) :: count, n, points, rows, columns, tips(count), slips(count), wanted(points)
      real(dp), intent(in) :: kappa, arcs(5, count), targets(4, points)
      real(dp), intent(inout) :: matrix(rows, columns)
      type(quadrature) :: q(-1:1, 2)
      type(panel) :: p(2)
      real(dp) :: entries(2, n + 2*extra)
      complex(dp) :: r(3, n + 2*extra, 2), turned
      integer :: k, t, s, used, form, sources(2)

      do k = 1, count
         form = merge(2, 1, abs(arcs(5, k)) > 0)
         call prepare(arcs(:, k), tips(k), n, n + form*extra, q(tips(k), form), p)
         sources = [normal_force, merge(slip, tangential_force, slips(k) /= 0)]
         do t = 1, points
            call respond(kappa, p, q(tips(k), form)%rules, targets(:, t), sources, wanted(t) /= sliding, r, used)
            turned = cmplx(targets(3, t), -targets(4, t), dp)
            do s = 1, 2
               entries(1, :used) = real(r(1, :used, s)*turned)
               if (wanted(t) == sliding) entries(2, :used) = aimag(r(1, :used, s)*turned)
               if (wanted(t) == shear_stress) entries(2, :used) = aimag((r(2, :used, s) - r(3, :used, s))*turned**2)
               if (wanted(t) == mean_stress) entries(2, :used) = real(r(2, :used, s))
               associate (block => matrix(2*t - 1:2*t, 2*n*(k - 1) + s:2*n*k:2))
                  if (used == n) block = entries(:, :n)
                  if (used /= n) block = matmul(entries(:, :used), q(tips(k), form)%widen(:, :, sources(s)))
               end associate
            end do
         end do
      end do
   end subroutine rigid_matrix

   !> 2G ux, 2G uz, xx, zz and xz, with tension positive.
   pure subroutine rigid_field(kappa, count, arcs, tips, n, sources, points, targets, field) bind(c)
      integer(c_int), intent(in) :: count, n, points, tips(count)
      real(dp), intent(in) :: kappa, arcs(5, count), sources(3, n, count), targets(4, points)
      real(dp), intent(out) :: field(5, points)
      type(quadrature) :: q(-1:1, 2)
      type(panel) :: p(2)
      real(dp) :: strength(n + 2*extra, 3, 2)
      complex(dp) :: r(3, n + 2*extra, 3), total(3)
      integer, allocatable :: acting(:)
      integer :: k, t, j, s, used, form

      field = 0
      do k = 1, count
         acting = pack([normal_force, tangential_force, slip], any(abs(sources(:, :, k)) > 0, dim=2))
         if (size(acting) == 0) cycle
         form = merge(2, 1, abs(arcs(5, k)) > 0)
         call prepare(arcs(:, k), tips(k), n, n + form*extra, q(tips(k), form), p)
         do s = 1, size(acting)
            strength(:n, s, 1) = sources(acting(s), :, k)
            strength(:n + form*extra, s, 2) = matmul(q(tips(k), form)%widen(:, :, acting(s)), sources(acting(s), :, k))
         end do
         do t = 1, points
            call respond(kappa, p, q(tips(k), form)%rules, targets(:, t), acting, .true., r, used)
            total = 0
            do s = 1, size(acting)
               do j = 1, used
                  total = total + r(:, j, s)*strength(j, s, merge(1, 2, used == n))
               end do
            end do
            total(2) = 2*total(2) - total(3)
            field(:, t) = field(:, t) + [total(1)%re, total(1)%im, total(2)%re, total(3)%re, -total(3)%im]
         end do
      end do
   end subroutine rigid_field

   !> A panel at the nodes of both rules, which are made when first needed.
   pure subroutine prepare(arc, tip, n, wider, q, p)
      real(dp), intent(in) :: arc(5)
      integer, intent(in) :: tip, n, wider
      type(quadrature), intent(inout) :: q
      type(panel), intent(out) :: p(2)
      integer :: s

      if (.not. allocated(q%widen)) then
         q%rules(1) = rule_of(n, tip)
         q%rules(2) = rule_of(wider, tip)
         allocate (q%widen(wider, n, 3))
         do s = 1, 3
            q%widen(:, :, s) = interpolation(q%rules(1), q%rules(2)%node, s == slip)
         end do
      end if
      p(1) = panel_from(arc, q%rules(1))
      p(2) = panel_from(arc, q%rules(2))
   end subroutine prepare

   !> The response at a target to each source at each node of whichever rule suits, of which there are `used`.
   pure subroutine respond(kappa, p, rules, target, sources, stresses, r, used)
      real(dp), intent(in) :: kappa, target(4)
      type(panel), intent(in) :: p(2)
      type(gauss_rule), intent(in) :: rules(2)
      integer, intent(in) :: sources(:)
      logical, intent(in) :: stresses
      complex(dp), contiguous, intent(inout) :: r(:, :, :)
      integer, intent(out) :: used
      complex(dp) :: direct(0:4, size(r, 2)), mirrored(0:4, size(r, 2)), z, side
      integer :: which, highest, j, s

      z = cmplx(target(1), target(2), dp)
      side = cmplx(target(3), target(4), dp)
      if (target(2) <= 0) side = i
      which = merge(2, 1, is_within(parameter_of(p(1), z), reach))
      used = size(rules(which)%node)
      highest = 1 + merge(1, 0, stresses) + merge(1, 0, any(sources == slip))
      call log_derivatives(p(which), rules(which), z, side, highest, direct)
      call log_derivatives(p(which), rules(which), conjg(z), conjg(side), highest + 1, mirrored)
      do s = 1, size(sources)
         do j = 1, used
            r(:, j, s) = melan_response(sources(s), kappa, p(which)%tangent(j), p(which)%point(j)%im, target(2), &
                                        direct(:, j), mirrored(:, j), stresses)
         end do
      end do
   end subroutine respond
end module rigid_api
