!> The smooth part of a panel's field in layered ground: its `echoes`, summed over the wavenumber.
!>
!> Each term is a factor of the source's times one of the target's, so the sum is a product of matrices. The echoes vary
!> over the length of their shortest way, so a panel is halved for the targets that are nearer than its own length.
module echo_sums
   use echoes, only: spectrum, route
   use kinds, only: dp
   use legendre_rules, only: gauss_rule, interpolation
   use melan_potentials, only: slip
   use panels, only: panel, panel_from
   use plane_curves, only: piece
   use strata, only: layer
   use waves, only: up, down, opposite, distance_to, emitted, state_of, part_of, power_of
   implicit none (type, external)
   private
   public :: audience_of, add_echoes

   !> Points in one layer.
   type, public :: audience
      type(layer) :: home
      integer :: sums                              !< 3 for the movements, or 5 for the stresses too
      real(dp), allocatable :: x(:), away(:, :)    !< the latter from each boundary
      complex(dp), allocatable :: fading(:, :, :)  !< (k, boundary, target): exp(-k away)
   end type audience

   !> Sources on a panel.
   type, public :: speaker
      type(layer) :: home
      type(piece) :: arc
      type(gauss_rule) :: given                    !< at whose nodes the strengths are known
      type(gauss_rule) :: wide(0:1)                !< to integrate a part without the panel's tip, and with it
      integer, allocatable :: sources(:)
      real(dp), allocatable :: strengths(:, :, :)  !< by node, column and source
   end type speaker

contains

   pure type(audience) function audience_of(home, rule, point, sums) result(this)
      type(layer), intent(in) :: home
      type(spectrum), intent(in) :: rule
      complex(dp), intent(in) :: point(:)
      integer, intent(in) :: sums
      integer :: t, way

      this%home = home
      this%sums = sums
      allocate (this%x(size(point)), this%away(up:down, size(point)), this%fading(size(rule%k), up:down, size(point)))
      do t = 1, size(point)
         this%x(t) = point(t)%re
         this%away(:, t) = distance_to(home, [up, down], point(t)%im)
         do way = up, down
            if (t > 1 .and. abs(this%away(way, t) - this%away(way, max(t - 1, 1))) <= 0) then
               this%fading(:, way, t) = this%fading(:, way, t - 1)
            else
               this%fading(:, way, t) = faded(rule%k*this%away(way, t))
            end if
         end do
      end do
   end function audience_of

   !> Add to the state at the targets `which`, for the part of the panel between two values of its parameter.
   pure recursive subroutine add_echoes(rule, path, from, ends, to, which, state)
      type(spectrum), intent(in) :: rule
      type(route), intent(in) :: path
      type(speaker), intent(in) :: from
      real(dp), intent(in) :: ends(2)
      type(audience), intent(in) :: to
      integer, intent(in) :: which(:)
      real(dp), intent(inout) :: state(:, :, :, :)
      type(gauss_rule) :: part
      type(panel) :: p
      type(audience) :: nodes
      real(dp) :: left, right, nearest(up:down), shortest(size(which)), gap(size(which))
      logical :: is_clear(size(which)), is_right(size(which))
      integer :: t, way

      part = from%wide(merge(1, 0, any(ends*from%given%tip >= 1)))
      part%node = (ends(1) + ends(2))/2 + (ends(2) - ends(1))/2*part%node
      part%weight = (ends(2) - ends(1))/2*part%weight
      p = panel_from(from%arc, part)
      left = minval(p%point%re)
      right = maxval(p%point%re)
      nearest = [(minval(distance_to(from%home, way, p%point%im)), way=up, down)]
      do t = 1, size(which)
         shortest(t) = minval([(to%away(way, which(t)) + minval(path%least(way, :) + nearest), way=up, down)])
      end do
      gap = max(left - to%x(which), to%x(which) - right, 0.0_dp)
      is_clear = hypot(gap, shortest) >= sum(p%stretch*part%weight)
      is_right = to%x(which) >= (left + right)/2

      if (any(is_clear)) nodes = audience_of(from%home, rule, p%point, to%sums)
      call add_side(1, right, is_clear .and. is_right, state)
      call add_side(-1, left, is_clear .and. .not. is_right, state)
      if (all(is_clear)) return
      call add_echoes(rule, path, from, [ends(1), sum(ends)/2], to, pack(which, .not. is_clear), state)
      call add_echoes(rule, path, from, [sum(ends)/2, ends(2)], to, pack(which, .not. is_clear), state)

   contains

      !> For the targets on one `hand`, with phases from the part's `edge` on that hand, so that neither factor grows.
      pure subroutine add_side(hand, edge, chosen, found)
         integer, intent(in) :: hand
         real(dp), intent(in) :: edge
         logical, intent(in) :: chosen(:)
         real(dp), intent(inout) :: found(:, :, :, :)
         integer, allocatable :: targets(:)
         complex(dp), allocatable :: heard(:, :, :)

         if (.not. any(chosen)) return
         targets = pack(which, chosen)
         heard = target_factors(rule, to, targets, pack(shortest, chosen), hand, edge)
         call add_product(source_factors(rule%k(:size(heard, 1)), path, from, part, p, nodes, hand, edge), &
                          heard, to, targets, found)
      end subroutine add_side
   end subroutine add_echoes

   !> By k, target, and the boundary from which the wave comes. Each target's end where its waves have died away.
   pure function target_factors(rule, to, targets, shortest, hand, edge) result(factors)
      type(spectrum), intent(in) :: rule
      type(audience), intent(in) :: to
      integer, intent(in) :: targets(:), hand
      real(dp), intent(in) :: shortest(:), edge
      complex(dp), allocatable :: factors(:, :, :)
      complex(dp) :: phase(size(rule%k))
      real(dp) :: past(size(targets))
      integer :: last(size(targets)), t, way

      past = hand*(to%x(targets) - edge)
      last = [(count(rule%k%re*shortest(t) + rule%k%im*past(t) < rule%decay), t=1, size(targets))]
      allocate (factors(maxval(last), size(targets), up:down))
      do t = 1, size(targets)
         phase(:last(t)) = exp(rule%k(:last(t))*cmplx(0, past(t), dp))
         do way = up, down
            factors(:last(t), t, way) = handed(phase(:last(t))*to%fading(:last(t), way, targets(t)), hand)
            factors(last(t) + 1:, t, way) = 0
         end do
      end do
   end function target_factors

   !> By sum, column and source together; by k; and by the boundary from which the wave comes to the targets.
   pure function source_factors(k, path, from, part, p, nodes, hand, edge) result(factors)
      complex(dp), intent(in) :: k(:)
      type(route), intent(in) :: path
      type(speaker), intent(in) :: from
      type(gauss_rule), intent(in) :: part
      type(panel), intent(in) :: p
      type(audience), intent(in) :: nodes
      integer, intent(in) :: hand
      real(dp), intent(in) :: edge
      complex(dp) :: factors(size(k), nodes%sums*size(from%strengths, 2)*size(from%sources), up:down)
      complex(dp) :: left(size(k), 3*size(factors, 2)/nodes%sums, up:down), gain(size(k), 2, 2, up:down, up:down)
      complex(dp) :: travel(size(k), size(nodes%x), up:down), own_k(size(k)), powers(size(k), 0:3)
      complex(dp) :: phase(size(k)), arrived(size(k), 2)
      integer :: column, way, for, n, first, order, j, sums

      sums = nodes%sums
      do j = 1, size(nodes%x)
         phase = faded(k*cmplx(0, hand*(nodes%x(j) - edge), dp))
         do for = up, down
            travel(:, j, for) = handed(phase*nodes%fading(:size(k), for, j), hand)
         end do
      end do
      own_k = handed(k, hand)
      gain = handed(path%gain(:size(k), :, :, :, :), hand)
      powers(:, 0) = 1
      do n = 1, 3
         powers(:, n) = powers(:, n - 1)*own_k
      end do
      do for = up, down
         left(:, :, for) = matmul(travel(:, :, for), setting_out(from, part, p, for))
      end do

      do column = 0, size(factors, 2)/sums - 1
         first = 3*column + 1
         order = merge(1, 0, from%sources(column/size(from%strengths, 2) + 1) >= slip)
         do for = up, down
            left(:, first + 1, for) = left(:, first + 1, for) + own_k*left(:, first + 2, for)
         end do
         do way = up, down
            do n = 1, 2
               arrived(:, n) = gain(:, n, 1, way, up)*left(:, first, up) &
                               + gain(:, n, 2, way, up)*left(:, first + 1, up) &
                               + gain(:, n, 1, way, down)*left(:, first, down) &
                               + gain(:, n, 2, way, down)*left(:, first + 1, down)
            end do
            do n = 1, sums
               factors(:, sums*column + n, way) = arrived(:, part_of(n))*powers(:, power_of(n) + order)
            end do
         end do
      end do
   end function source_factors

   !> By node; and for each column and source, the wave's two parts, and what the second gains on the way for each k.
   pure function setting_out(from, part, p, way) result(at_nodes)
      type(speaker), intent(in) :: from
      type(gauss_rule), intent(in) :: part
      type(panel), intent(in) :: p
      integer, intent(in) :: way
      complex(dp) :: at_nodes(size(part%node), 3*size(from%strengths, 2)*size(from%sources)), wave(2)
      real(dp) :: away(size(part%node)), strengths(size(part%node), size(from%strengths, 2))
      integer :: s, j, column, first

      away = distance_to(from%home, way, p%point%im)
      do s = 1, size(from%sources)
         strengths = matmul(interpolation(from%given, part%node, from%sources(s) >= slip), from%strengths(:, :, s))
         do j = 1, size(away)
            wave = emitted(from%home, from%sources(s), p%tangent(j), way)*(p%stretch(j)*part%weight(j))
            do column = 1, size(strengths, 2)
               first = 3*(size(strengths, 2)*(s - 1) + column) - 2
               at_nodes(j, first:first + 2) = [wave, 2*away(j)*wave(1)]*strengths(j, column)
            end do
         end do
      end do
   end function setting_out

   pure subroutine add_product(spoken, heard, to, targets, state)
      complex(dp), intent(in) :: spoken(:, :, :), heard(:, :, :)
      type(audience), intent(in) :: to
      integer, intent(in) :: targets(:)
      real(dp), intent(inout) :: state(:, :, :, :)
      complex(dp), allocatable :: summed(:, :), rows(:, :)
      integer :: way, t, s, column, first

      do way = up, down
         rows = transpose(spoken(:, :, way))
         summed = matmul(rows, heard(:, :, way))
         do t = 1, size(targets)
            first = 0
            do s = 1, size(state, 3)
               do column = 1, size(state, 2)
                  state(:, column, s, targets(t)) = state(:, column, s, targets(t)) + &
                     state_of(to%home, summed(first + 1:first + to%sums, t), opposite(way), to%away(way, targets(t)))
                  first = first + to%sums
               end do
            end do
         end do
      end do
   end subroutine add_product

   elemental complex(dp) function handed(z, hand)
      complex(dp), intent(in) :: z
      integer, intent(in) :: hand

      handed = cmplx(z%re, hand*z%im, dp)
   end function handed

   !> exp(-z), or zero well before that would underflow.
   elemental complex(dp) function faded(z)
      complex(dp), intent(in) :: z

      faded = 0
      if (z%re < 60) faded = exp(-z)
   end function faded
end module echo_sums
