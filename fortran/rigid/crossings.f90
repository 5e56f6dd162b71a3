!> Where outlines meet the boundaries between layers, or come near them.
module soilpress_crossings
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_plane_curves, only: piece, is_curved, point_at, tangent_at, angle_of, pi
   use soilpress_strata, only: layer
   use soilpress_stress_raisers, only: focus
   implicit none (type, external)
   private
   public :: rigid_split

   !> Of a body's size: a point this near a boundary is on it, as 0.1 + 0.2 is on 0.3.
   real(dp), parameter :: snap = 1.0e-9_dp

contains

   !> Cut one outline so that each piece lies in one layer, and find the foci that the boundaries call for.
   !> `made` and `found` may exceed `capacity`.
   pure subroutine rigid_split(strata_count, layers, count, pieces, closed, may_part, body_size, capacity, &
                               cut, made, foci, found) bind(c)
      integer(c_int), intent(in) :: strata_count, count, closed, may_part, capacity
      type(layer), intent(in) :: layers(strata_count)
      type(piece), intent(in) :: pieces(count)
      real(dp), intent(in) :: body_size
      type(piece), intent(out) :: cut(capacity)
      type(focus), intent(out) :: foci(capacity)
      integer(c_int), intent(out) :: made, found
      type(piece), allocatable :: slopes(:), parts(:)
      type(focus), allocatable :: near(:)
      integer :: k

      allocate (slopes(0), parts(0), near(0))
      do k = 1, count
         slopes = [slopes, rising_or_falling(pieces(k))]
      end do
      do k = 1, size(slopes)
         slopes(k)%start = snapped(slopes(k)%start, layers(2:)%top, snap*body_size)
         slopes(k)%finish = snapped(slopes(k)%finish, layers(2:)%top, snap*body_size)
      end do
      do k = 1, size(slopes)
         call cross(layers, slopes(k), body_size, parts, near)
         if (k > 1 .or. closed /= 0) then
            call approach(layers, slopes(k)%start, slopes(modulo(k - 2, size(slopes)) + 1), slopes(k), body_size, &
                          may_part /= 0, near)
         end if
         if (max(size(parts), size(near)) > capacity) exit
      end do
      if (closed == 0) then
         associate (first => slopes(1), last => slopes(size(slopes)))
            call approach(layers, first%start, reversed(first), first, body_size, may_part /= 0, near)
            call approach(layers, last%finish, last, reversed(last), body_size, may_part /= 0, near)
         end associate
      end if
      made = size(parts)
      found = size(near)
      cut(:min(made, capacity)) = parts(:min(made, capacity))
      foci(:min(found, capacity)) = near(:min(found, capacity))
   end subroutine rigid_split

   !> A piece, cut where it is level. No arc turns by more than half a circle.
   pure function rising_or_falling(p) result(parts)
      type(piece), intent(in) :: p
      type(piece), allocatable :: parts(:)
      real(dp) :: level

      parts = [p]
      if (.not. is_curved(p)) return
      level = modulo(-sign(1.0_dp, p%turn)*angle_of(tangent_at(p, 0.0_dp)) - 1.0e-6_dp, pi) + 1.0e-6_dp
      if (level > abs(p%turn) - 1.0e-6_dp) return
      level = level/abs(p%turn)
      parts = [piece(p%start, point_at(p, level), p%turn*level), &
               piece(point_at(p, level), p%finish, p%turn*(1 - level))]
   end function rising_or_falling

   pure complex(dp) function snapped(point, depths, within)
      complex(dp), intent(in) :: point
      real(dp), intent(in) :: depths(:), within
      integer :: nearest

      snapped = point
      nearest = minloc(abs(depths - point%im), dim=1, mask=abs(depths - point%im) <= within)
      if (nearest > 0) snapped%im = depths(nearest)
   end function snapped

   pure type(piece) function reversed(p)
      type(piece), intent(in) :: p

      reversed = piece(p%finish, p%start, -p%turn)
   end function reversed

   !> Add the parts of a piece that only rises or falls, and a focus at each cut.
   pure subroutine cross(layers, p, body_size, parts, near)
      type(layer), intent(in) :: layers(:)
      type(piece), intent(in) :: p
      real(dp), intent(in) :: body_size
      type(piece), allocatable, intent(inout) :: parts(:)
      type(focus), allocatable, intent(inout) :: near(:)
      complex(dp) :: start, point
      real(dp) :: reached, fraction, c
      integer :: count, l

      start = p%start
      reached = 0
      do count = 2, size(layers)
         l = merge(count, size(layers) + 2 - count, p%finish%im > p%start%im)
         if ((layers(l)%top - p%start%im)*(layers(l)%top - p%finish%im) >= 0) cycle
         fraction = fraction_at(p, layers(l)%top)
         point = cmplx(real(point_at(p, fraction)), layers(l)%top, dp)
         parts = [parts, piece(start, point, p%turn*(fraction - reached))]
         c = contrast(layers(l - 1), layers(l))
         near = [near, focus(point, body_size/4, 0.01_dp + c**2/2, 2 - c, 0)]
         start = point
         reached = fraction
      end do
      parts = [parts, piece(start, p%finish, p%turn*(1 - reached))]
   end subroutine cross

   pure real(dp) function fraction_at(p, depth) result(fraction)
      type(piece), intent(in) :: p
      real(dp), intent(in) :: depth
      integer :: halving

      fraction = 0.5_dp
      do halving = 2, 53
         fraction = fraction + sign(0.5_dp**halving, (depth - aimag(point_at(p, fraction)))*(p%finish%im - p%start%im))
      end do
   end function fraction_at

   !> Add a focus at a `point` between two pieces for each boundary that is near it. The gap sets the least size.
   pure subroutine approach(layers, point, before, after, body_size, may_part, near)
      type(layer), intent(in) :: layers(:)
      complex(dp), intent(in) :: point
      type(piece), intent(in) :: before, after
      real(dp), intent(in) :: body_size
      logical, intent(in) :: may_part
      type(focus), allocatable, intent(inout) :: near(:)
      type(focus) :: f
      real(dp) :: gap, heights(2), softness
      integer :: l

      do l = 2, size(layers)
         gap = abs(point%im - layers(l)%top)
         f = focus(point, body_size/4, max(contrast(layers(l - 1), layers(l)), 0.05_dp), 1, gap/4)
         heights = layers(l)%top - [before%start%im, after%finish%im]
         if (abs(tangent_at(before, 1.0_dp) - tangent_at(after, 0.0_dp)) < 1.0e-6_dp) then
            f%least = sqrt(max(gap, 1.0e-10_dp*body_size)*body_size)/8  ! as at any narrow gap beside an arc
         else if (heights(1)*heights(2) > 0) then
            ! A point that bears on a stiffer layer is the more singular as that is stiffer, up to the rock's log r.
            softness = (layers(l - 1)%shear/layers(l)%shear)**sign(1.0_dp, heights(1))
            f%exponent = min(1.0_dp, 1.5_dp*sqrt(softness))
            f%strength = f%strength*min(max(1/sqrt(softness), 1.0_dp), 10.0_dp)
         else if (may_part .and. minval(abs(heights)) <= 0) then
            ! A face lies on the boundary. Once the body parts from the stiffer layer, or slides on it, that layer ends
            ! at the point, and so acts on the softer one as a punch. The factors are from studies of convergence.
            softness = (layers(l)%shear/layers(l - 1)%shear)**sign(1.0_dp, sum(heights))
            if (maxval(abs(heights)) <= 0) then
               f%exponent = min(0.5_dp, 0.75_dp*sqrt(min(softness, 1/softness)))
               f%strength = f%strength/4
            else
               f%exponent = min(1.0_dp, 1.1_dp*sqrt(softness))
            end if
         end if
         if (f%least < f%length) near = [near, f]
      end do
   end subroutine approach

   !> From 0, for layers that are alike, to 1.
   pure real(dp) function contrast(one, other)
      type(layer), intent(in) :: one, other

      contrast = max(abs(one%shear - other%shear)/(one%shear + other%shear), abs(one%poisson - other%poisson))
   end function contrast
end module soilpress_crossings
