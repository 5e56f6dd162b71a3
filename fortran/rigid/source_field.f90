!> The state that known sources cause, in either form of the ground.
!>
!> With a `precision` of zero the ground is Melan's half-plane, in which the rock is held by sources of its own. That is
!> the faster for one layer. Otherwise it is layered, and sums over the wavenumber have that relative error.
module source_field
   use, intrinsic :: iso_c_binding, only: c_int
   use influences, only: sum_in_half_plane
   use kinds, only: dp
   use layered_influences, only: sum_in_layers
   use melan_potentials, only: source_count
   use plane_curves, only: piece
   use strata, only: layer
   implicit none (type, external)
   private
   public :: rigid_field, sum_sources

contains

   pure subroutine rigid_field(strata_count, layers, precision, count, arcs, tips, n, sources, &
                               points, point, side, state) bind(c)
      integer(c_int), intent(in) :: strata_count, count, n, points, tips(count)
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, sources(source_count, n, count)
      type(piece), intent(in) :: arcs(count)
      complex(dp), intent(in) :: point(points), side(points)
      real(dp), intent(out) :: state(5, points)

      call sum_sources(layers, precision, arcs, tips, sources, point, side, .true., state)
   end subroutine rigid_field

   pure subroutine sum_sources(layers, precision, arcs, tips, sources, point, side, movements, state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, sources(:, :, :)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: tips(:)
      complex(dp), intent(in) :: point(:), side(:)
      logical, intent(in) :: movements  !< whether they are needed
      real(dp), intent(out) :: state(:, :)

      if (precision > 0) then
         call sum_in_layers(layers, precision, arcs, tips, sources, point, side, state)
      else
         call sum_in_half_plane(layers(1)%poisson, arcs, tips, sources, point, side, movements, state)
      end if
   end subroutine sum_sources
end module source_field
