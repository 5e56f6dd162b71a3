!> The stress on the faces of a body, and where it is tensile.
module soilpress_contact_stress
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_melan_potentials, only: source_count
   use soilpress_plane_curves, only: piece
   use soilpress_resampling, only: sample
   use soilpress_source_field, only: sum_sources
   use soilpress_strata, only: layer, at_rest, under_surcharge, traction
   implicit none (type, external)
   private
   public :: rigid_contact, rigid_tension

contains

   !> The contact at m points on each of the `own` panels that follow the first `skipped`. It runs clockwise, so along
   !> the front of a thin body and then along its back, and fills the first `made` places of each array.
   pure subroutine rigid_contact(strata_count, layers, kernel, precision, surcharge, count, arcs, tips, n, sources, &
                                 skipped, own, closed, m, place, outward, stress, length, made) bind(c)
      integer(c_int), intent(in) :: strata_count, kernel, count, n, tips(count), skipped, own, closed, m
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, surcharge
      type(piece), intent(in) :: arcs(count)
      real(dp), intent(in) :: sources(source_count, n, count)
      complex(dp), intent(out) :: place(2*m*own), outward(2*m*own)
      complex(dp), intent(out) :: stress(2*m*own)  !< pressure + i shear, with the shear clockwise
      real(dp), intent(out) :: length(2*m*own)
      integer(c_int), intent(out) :: made
      complex(dp) :: point(m*own), normal(m*own), force(m*own), pull
      real(dp) :: weight(m*own), behind(5, m*own)
      real(dp), allocatable :: disturbed(:, :)
      integer, allocatable :: buried(:)
      integer :: t, step
      logical :: in_front

      associate (first => skipped + 1, last => skipped + own)
         call sample(arcs(first:last), tips(first:last), sources(:, :, first:last), m, point, normal, weight, force)
      end associate

      ! The state behind the outline. The soil left inside a closed body stays at rest, and the air adds nothing.
      behind = 0
      buried = pack([(t, t=1, m*own)], point%im > 0 .and. closed == 0)
      if (size(buried) > 0) then
         allocate (disturbed(5, size(buried)))
         call sum_sources(layers, kernel, precision, arcs, tips, sources, point(buried), -normal(buried), .false., &
                          disturbed)
         behind(:, buried) = disturbed
      end if
      do t = 1, m*own
         behind(:, t) = behind(:, t) + at_rest(layers, point(t), -normal(t))
         if (closed == 0) behind(:, t) = behind(:, t) + under_surcharge(layers, surcharge, point(t), -normal(t))
      end do

      made = 0
      do step = 1, merge(2, 1, closed == 0)*m*own
         in_front = step <= m*own
         t = merge(step, 2*m*own + 1 - step, in_front)
         if (point(t)%im <= 0 .and. merge(normal(t)%im, -normal(t)%im, in_front) <= 0) cycle  ! it faces the air
         made = made + 1
         place(made) = point(t)
         outward(made) = merge(normal(t), -normal(t), in_front)
         length(made) = weight(t)
         pull = traction(behind(:, t), normal(t))*conjg(normal(t))
         ! The stress jumps by the force. A body on the surface may be drawn with its back to the soil.
         if (in_front) pull = pull - force(t)
         if (.not. in_front .and. point(t)%im <= 0) pull = pull + force(t)
         stress(made) = cmplx(-pull%re, pull%im, dp)
      end do
   end subroutine rigid_contact

   !> The stretches of a contact that are in tension and longer than `slight`, with their ends counted from 0.
   pure subroutine rigid_tension(points, normal, shear, length, outward, slight, first, last, facing, made) bind(c)
      integer(c_int), intent(in) :: points
      real(dp), intent(in) :: normal(points), shear(points), length(points), outward(2, points), slight
      integer(c_int), intent(out) :: first(points), last(points), made
      real(dp), intent(out) :: facing(2, points)  !< the integral of the outward normal over each
      logical :: tensile(points)
      real(dp) :: typical
      integer :: start, t

      typical = sum(hypot(normal, shear)*length)/sum(length)
      tensile = normal < -1.0e-3_dp*typical
      made = 0
      start = 1
      do t = 1, points
         ! A stretch ends where the tension does, or where the contact turns back along the other face.
         if (t < points) then
            if ((tensile(t + 1) .eqv. tensile(t)) .and. dot_product(outward(:, t), outward(:, t + 1)) >= -0.99_dp) cycle
         end if
         if (tensile(t) .and. sum(length(start:t)) > slight) then
            made = made + 1
            first(made) = start - 1
            last(made) = t - 1
            facing(:, made) = matmul(outward(:, start:t), length(start:t))
         end if
         start = t + 1
      end do
   end subroutine rigid_tension
end module soilpress_contact_stress
