!> The sources on one panel, on part of one, or on a cluster of neighbours, as strengths at the nodes of a rule.
!>
!> Seen from afar the kernel is smooth along a whole cluster, so a few nodes stand for all its panels. That is
!> equation 14 of docs/rigid-method.md.
module soilpress_source_clusters
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: gauss_rule, rule_of, interpolation, extra, most_nodes
   use soilpress_melan_potentials, only: source_count, normal_force, slip
   use soilpress_panels, only: panel, panel_from, parameter_of
   use soilpress_plane_curves, only: piece, is_curved, length_of, point_at
   use soilpress_waves, only: source_order
   implicit none (type, external)
   private
   public :: sources_on, on_part_of, on_cluster, arc_over, is_one_arc, middle_of, add_to_columns

   !> A receiver is far from a cluster if it is outside this Bernstein ellipse of it.
   real(dp), parameter, public :: far_ellipse = 4.2_dp
   real(dp), parameter :: widest_turn = 0.8_dp

   type, public :: panel_sources
      type(piece), allocatable :: arcs(:)
      integer, allocatable :: tips(:)
      real(dp), allocatable :: strengths(:, :, :, :)  !< (node, pattern, kind, panel)
      integer, allocatable :: column(:, :, :)         !< (pattern, kind, panel): of the result, or 0 if there is none
      type(gauss_rule) :: given(-1:1)                 !< by tip: at whose nodes the strengths are known
      type(gauss_rule) :: wide(-1:1, 2)               !< by tip, and straight or curved: to integrate the kernel
      type(gauss_rule) :: cluster_rule
   end type panel_sources

   type, public :: nodal_sources
      type(piece) :: arc
      type(gauss_rule) :: rule
      integer, allocatable :: kinds(:)             !< those that are present
      real(dp), allocatable :: strengths(:, :, :)  !< (node, pattern, kind)
      integer, allocatable :: column(:, :)         !< (pattern, kind)
   end type nodal_sources

contains

   !> With a single pattern a panel, all the columns must be the same, and the panels' fields are summed.
   pure type(panel_sources) function sources_on(arcs, tips, strengths, column, precision) result(this)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:), column(:, :, :)
      real(dp), intent(in) :: strengths(:, :, :, :), precision
      integer :: n, tip

      n = size(strengths, 1)
      allocate (this%arcs, source=arcs)
      allocate (this%tips, source=tips)
      allocate (this%strengths, source=strengths)
      allocate (this%column, source=column)
      do tip = -1, 1
         this%given(tip) = rule_of(n, tip)
         this%wide(tip, 1) = rule_of(n + extra, tip)
         if (any(is_curved(arcs))) this%wide(tip, 2) = rule_of(n + 2*extra, tip)
      end do
      this%cluster_rule = rule_of(min(ceiling(-log(precision)/log(far_ellipse)) + 1, most_nodes), 0)
   end function sources_on

   !> For the part of panel k between two values of its parameter.
   pure type(nodal_sources) function on_part_of(sources, k, ends) result(this)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: k
      real(dp), intent(in) :: ends(2)
      real(dp), allocatable :: widen(:, :, :)
      integer :: s

      this%arc = sources%arcs(k)
      this%rule = wide_rule(sources, k, ends)
      allocate (this%kinds, source=kinds_on(sources, k, k))
      allocate (this%column(size(sources%column, 1), size(this%kinds)))
      this%column = sources%column(:, this%kinds, k)
      allocate (this%strengths(size(this%rule%node), size(this%column, 1), size(this%kinds)))
      call widening(sources, k, this%rule, widen)
      do s = 1, size(this%kinds)
         associate (kind => this%kinds(s))
            this%strengths(:, :, s) = matmul(widen(:, :, source_order(kind)), sources%strengths(:, :, kind, k))
         end associate
      end do
   end function on_part_of

   !> Equation 14, for the panels from `first` to `last`, which are one arc.
   pure type(nodal_sources) function on_cluster(sources, first, last) result(this)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: first, last
      type(panel) :: whole
      real(dp), allocatable :: shares(:, :, :)
      integer :: patterns, stride, k, s, start

      this%arc = arc_over(sources%arcs(first:last))
      this%rule = sources%cluster_rule
      allocate (this%kinds, source=kinds_on(sources, first, last))
      whole = panel_from(this%arc, this%rule)
      patterns = size(sources%column, 1)
      stride = merge(0, patterns, patterns == 1)
      allocate (this%column(patterns + stride*(last - first), size(this%kinds)), source=0)
      allocate (this%strengths(size(this%rule%node), size(this%column, 1), size(this%kinds)), source=0.0_dp)
      do k = first, last
         call cluster_shares(sources, k, whole, shares)
         start = stride*(k - first)
         do s = 1, size(this%kinds)
            associate (kind => this%kinds(s), strengths => this%strengths(:, start + 1:start + patterns, s), &
                       column => this%column(start + 1:start + patterns, s))
               strengths = strengths + matmul(shares(:, :, source_order(kind)), sources%strengths(:, :, kind, k))
               column = max(column, sources%column(:, kind, k))
            end associate
         end do
      end do
   end function on_cluster

   !> The strength at each node of a cluster that stands for a unit strength at each node of its panel k.
   pure subroutine cluster_shares(sources, k, whole, shares)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: k
      type(panel), intent(in) :: whole
      real(dp), allocatable, intent(out) :: shares(:, :, :)  !< (cluster's node, panel's node, source_order)
      type(gauss_rule) :: rule
      type(panel) :: own
      real(dp), allocatable :: lagrange(:, :), widen(:, :, :)
      integer :: j, order

      rule = wide_rule(sources, k, [-1.0_dp, 1.0_dp])
      own = panel_from(sources%arcs(k), rule)
      lagrange = transpose(interpolation(sources%cluster_rule, &
                                         [(real(parameter_of(whole, own%point(j))), j=1, size(rule%node))], .false.))
      do j = 1, size(rule%node)
         lagrange(:, j) = lagrange(:, j)*own%stretch(j)*rule%weight(j)/(whole%stretch*sources%cluster_rule%weight)
      end do
      call widening(sources, k, rule, widen)
      allocate (shares(size(lagrange, 1), size(widen, 2), 0:1))
      do order = 0, 1
         shares(:, :, order) = matmul(lagrange, widen(:, :, order))
      end do
   end subroutine cluster_shares

   pure type(gauss_rule) function wide_rule(sources, k, ends) result(rule)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: k
      real(dp), intent(in) :: ends(2)
      logical :: has_tip

      has_tip = any(ends*sources%tips(k) >= 1)
      rule = sources%wide(merge(sources%tips(k), 0, has_tip), merge(2, 1, is_curved(sources%arcs(k))))
      rule%node = (ends(1) + ends(2))/2 + (ends(2) - ends(1))/2*rule%node
      rule%weight = (ends(2) - ends(1))/2*rule%weight
   end function wide_rule

   !> From the nodes of panel k to those of a rule, by `source_order`. The two differ only at a tip.
   pure subroutine widening(sources, k, rule, widen)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: k
      type(gauss_rule), intent(in) :: rule
      real(dp), allocatable, intent(out) :: widen(:, :, :)

      associate (given => sources%given(sources%tips(k)))
         allocate (widen(size(rule%node), size(given%node), 0:1))
         widen(:, :, source_order(normal_force)) = interpolation(given, rule%node, closes=.false.)
         widen(:, :, source_order(slip)) = widen(:, :, source_order(normal_force))
         if (given%tip /= 0) widen(:, :, source_order(slip)) = interpolation(given, rule%node, closes=.true.)
      end associate
   end subroutine widening

   pure function kinds_on(sources, first, last) result(kinds)
      type(panel_sources), intent(in) :: sources
      integer, intent(in) :: first, last
      integer, allocatable :: kinds(:)
      integer :: kind

      kinds = pack([(kind, kind=1, source_count)], &
                   [(any(sources%column(1, kind, first:last) > 0), kind=1, source_count)])
   end function kinds_on

   pure type(piece) function arc_over(arcs)
      type(piece), intent(in) :: arcs(:)

      arc_over = piece(arcs(1)%start, arcs(size(arcs))%finish, sum(arcs%turn))
   end function arc_over

   !> Whether panels that follow each other lie on one line or one short arc, to within rounding.
   pure logical function is_one_arc(arcs)
      type(piece), intent(in) :: arcs(:)
      type(piece) :: whole
      real(dp) :: lengths(size(arcs)), reached, rounding
      integer :: k

      is_one_arc = .false.
      if (sum(abs(arcs%turn)) > widest_turn) return
      whole = arc_over(arcs)
      lengths = length_of(arcs)/sum(length_of(arcs))
      rounding = 64*epsilon(1.0_dp)*(abs(whole%start) + abs(whole%finish))
      reached = 0
      do k = 1, size(arcs)
         if (abs(point_at(whole, reached + lengths(k)/2) - point_at(arcs(k), 0.5_dp)) > rounding) return
         reached = reached + lengths(k)
      end do
      is_one_arc = .true.
   end function is_one_arc

   !> How many of two or more panels make up most nearly half of their length.
   pure integer function middle_of(arcs) result(count)
      type(piece), intent(in) :: arcs(:)
      real(dp) :: lengths(size(arcs))
      integer :: k

      lengths = length_of(arcs)
      count = minloc([(abs(sum(lengths(:k)) - sum(lengths(k + 1:))), k=1, size(arcs) - 1)], dim=1)
   end function middle_of

   !> Add the field of each pattern of the s-th kind of source to its column of the result.
   pure subroutine add_to_columns(this, s, rows, field, result)
      type(nodal_sources), intent(in) :: this
      integer, intent(in) :: s, rows(:)
      real(dp), intent(in) :: field(:, :)  !< by row and pattern
      real(dp), intent(inout) :: result(:, :)
      integer :: pattern, column, r

      do pattern = 1, size(field, 2)
         column = this%column(pattern, s)
         if (column == 0) cycle
         do r = 1, size(rows)
            result(rows(r), column) = result(rows(r), column) + field(r, pattern)
         end do
      end do
   end subroutine add_to_columns
end module soilpress_source_clusters
