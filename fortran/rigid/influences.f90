!> What sources spread over panels do to a uniform half-plane: as a matrix for collocation, or summed.
!>
!> A source is known by its values at the n nodes of its panel's rule. A panel is one of `arcs`, with its entry of
!> `tips`. A target is a `point`, with a unit `side` as for `log_derivatives`.
module soilpress_influences
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: gauss_rule, rule_of, interpolation, scaled, most_nodes, extra
   use soilpress_melan_potentials, only: force_movements, force_stresses, slip_response, normal_force, &
                                         tangential_force, slip
   use soilpress_panels, only: panel, panel_from, parameter_of, is_within, log_derivatives, no_log, real_log, whole_log
   use soilpress_plane_curves, only: piece, is_curved, i, pi
   use soilpress_target_rows, only: sliding, shear_stress
   implicit none (type, external)
   private
   public :: rigid_influences, sum_in_half_plane

   !> Within the ellipse `reach` of a panel, the kernel's smooth factors call for a wide rule, with `extra` nodes.
   real(dp), parameter :: reach = 7
   integer, parameter :: plain = 1, wide = 2

   type :: quadrature
      type(gauss_rule) :: rules(plain:wide)
      real(dp), allocatable :: widen(:, :, :)  !< from the one to the other, for each kind of source
   end type quadrature

   !> At one target, for each kind of source at each node of a rule. See `melan_potentials`.
   type :: response
      integer :: rule, nodes
      complex(dp) :: movement(3, most_nodes), vertical(3, most_nodes)
      real(dp) :: mean(3, most_nodes)
   end type response

contains

   !> Two columns a node: its normal force, then its tangential force or, where the panel `slips`, its slip.
   pure subroutine rigid_influences(poisson, count, arcs, tips, slips, n, points, point, side, length, wanted, &
                                    rows, columns, matrix) bind(c)
      integer(c_int), intent(in) :: count, n, points, rows, columns, tips(count), slips(count), wanted(points)
      real(dp), intent(in) :: poisson
      type(piece), intent(in) :: arcs(count)
      complex(dp), intent(in) :: point(points), side(points)
      real(dp), intent(in) :: length(points)  !< gives a row of stress the size of the others, for pivoting
      real(dp), intent(inout) :: matrix(rows, columns)
      type(quadrature) :: q(-1:1, 2)
      type(panel) :: p(plain:wide)
      type(response) :: r
      real(dp) :: kappa, unit, entries(2, most_nodes), pair(2)
      integer :: k, t, s, j, form, sources(2)

      kappa = 3 - 4*poisson
      unit = 1/(2*pi*(1 + kappa))
      do k = 1, count
         form = merge(2, 1, is_curved(arcs(k)))
         call prepare(arcs(k), tips(k), n, n + form*extra, q(tips(k), form), p)
         sources = [normal_force, merge(slip, tangential_force, slips(k) /= 0)]
         associate (rules => q(tips(k), form)%rules, widen => q(tips(k), form)%widen)
            do t = 1, points
               call respond(kappa, p, rules, point(t), side(t), slips(k) /= 0, .true., wanted(t) /= sliding, r)
               do s = 1, 2
                  call take_rows(r, sources(s), wanted(t), side(t), length(t), entries)
                  do j = 1, n
                     if (r%rule == plain) then
                        pair = entries(:, j)
                     else
                        pair(1) = dot_product(entries(1, :r%nodes), widen(:, j, sources(s)))
                        pair(2) = dot_product(entries(2, :r%nodes), widen(:, j, sources(s)))
                     end if
                     matrix(2*t - 1:2*t, 2*(n*(k - 1) + j - 1) + s) = unit*pair
                  end do
               end do
            end do
         end associate
      end do
   end subroutine rigid_influences

   !> A target's two rows, for one kind of source at each node.
   pure subroutine take_rows(r, source, wanted, side, length, entries)
      type(response), intent(in) :: r
      integer, intent(in) :: source, wanted
      complex(dp), intent(in) :: side
      real(dp), intent(in) :: length
      real(dp), intent(inout) :: entries(2, most_nodes)
      complex(dp) :: local
      integer :: j

      do j = 1, r%nodes
         local = r%movement(source, j)*conjg(side)
         select case (wanted)
         case (sliding)
            entries(:, j) = [local%re, local%im]
         case (shear_stress)
            entries(:, j) = [local%re, length*aimag((r%mean(source, j) - r%vertical(source, j))*conjg(side)**2)]
         case default
            entries(:, j) = [0.0_dp, length*r%mean(source, j)]
         end select
      end do
   end subroutine take_rows

   pure subroutine sum_in_half_plane(poisson, arcs, tips, sources, point, side, movements, state)
      real(dp), intent(in) :: poisson, sources(:, :, :)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:)
      complex(dp), intent(in) :: point(:), side(:)
      logical, intent(in) :: movements  !< if false, they are left zero, which saves the logarithms
      real(dp), intent(out) :: state(:, :)
      type(quadrature) :: q(-1:1, 2)
      type(panel) :: p(plain:wide)
      type(response) :: r
      real(dp) :: kappa, strength(3, most_nodes, plain:wide), mean
      complex(dp) :: movement, vertical
      integer :: n, k, t, j, s, form
      logical :: slips

      n = size(sources, 2)
      kappa = 3 - 4*poisson
      state = 0
      do k = 1, size(arcs)
         if (.not. any(abs(sources(:, :, k)) > 0)) cycle
         slips = any(abs(sources(slip, :, k)) > 0)
         form = merge(2, 1, is_curved(arcs(k)))
         call prepare(arcs(k), tips(k), n, n + form*extra, q(tips(k), form), p)
         strength(:, :n, plain) = sources(:slip, :, k)/(2*pi*(1 + kappa))
         do s = 1, 3
            strength(s, :n + form*extra, wide) = matmul(q(tips(k), form)%widen(:, :, s), strength(s, :n, plain))
         end do
         do t = 1, size(point)
            call respond(kappa, p, q(tips(k), form)%rules, point(t), side(t), slips, movements, .true., r)
            movement = 0
            mean = 0
            vertical = 0
            do j = 1, r%nodes
               do s = 1, merge(slip, tangential_force, slips)
                  if (movements) movement = movement + scaled(r%movement(s, j), strength(s, j, r%rule))
                  mean = mean + r%mean(s, j)*strength(s, j, r%rule)
                  vertical = vertical + scaled(r%vertical(s, j), strength(s, j, r%rule))
               end do
            end do
            state(:, t) = state(:, t) + [movement%re, movement%im, 2*mean - vertical%re, vertical%re, -vertical%im]
         end do
      end do
   end subroutine sum_in_half_plane

   !> A panel at the nodes of both rules, which are made when first needed.
   pure subroutine prepare(arc, tip, n, wider, q, p)
      type(piece), intent(in) :: arc
      integer, intent(in) :: tip, n, wider
      type(quadrature), intent(inout) :: q
      type(panel), intent(out) :: p(plain:wide)

      if (.not. allocated(q%widen)) then
         q%rules(plain) = rule_of(n, tip)
         q%rules(wide) = rule_of(wider, tip)
         allocate (q%widen(wider, n, 3))
         q%widen(:, :, normal_force) = interpolation(q%rules(plain), q%rules(wide)%node, .false.)
         q%widen(:, :, tangential_force) = q%widen(:, :, normal_force)
         q%widen(:, :, slip) = interpolation(q%rules(plain), q%rules(wide)%node, .true.)
      end if
      p(plain) = panel_from(arc, q%rules(plain))
      p(wide) = panel_from(arc, q%rules(wide))
   end subroutine prepare

   !> The response at z to the two forces, and to the slip if the panel `slips`, by whichever rule suits.
   pure subroutine respond(kappa, p, rules, z, side, slips, movements, stresses, r)
      real(dp), intent(in) :: kappa
      type(panel), intent(in) :: p(plain:wide)
      type(gauss_rule), intent(in) :: rules(plain:wide)
      complex(dp), intent(in) :: z, side
      logical, intent(in) :: slips, movements, stresses
      type(response), intent(inout) :: r
      complex(dp) :: d(0:4, most_nodes), m(0:4, most_nodes), approach, tangent
      real(dp) :: c
      integer :: highest, j

      approach = merge(side, i, z%im > 0)  ! the surface can only be seen from below
      r%rule = merge(wide, plain, is_within(parameter_of(p(plain), z), reach))
      r%nodes = size(rules(r%rule)%node)
      highest = 1 + merge(1, 0, stresses) + merge(1, 0, slips)
      associate (source => p(r%rule), rule => rules(r%rule))
         call log_derivatives(source, rule, z, approach, merge(real_log, no_log, movements), highest, d)
         call log_derivatives(source, rule, conjg(z), conjg(approach), merge(whole_log, no_log, movements), &
                              highest + 1, m)
         do j = 1, r%nodes
            tangent = source%tangent(j)
            c = source%point(j)%im
            if (movements) call force_movements(kappa, tangent, c, z%im, d(:, j), m(:, j), r%movement(:2, j))
            if (stresses) then
               call force_stresses(kappa, tangent, c, z%im, d(:, j), m(:, j), r%mean(:2, j), r%vertical(:2, j))
            end if
            if (slips) then
               call slip_response(kappa, tangent, c, z%im, d(:, j), m(:, j), stresses, &
                                  r%movement(slip, j), r%mean(slip, j), r%vertical(slip, j))
            end if
         end do
      end associate
   end subroutine respond
end module soilpress_influences
