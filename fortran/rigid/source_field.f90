!> The state that known sources cause, by either kernel.
module soilpress_source_field
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_influences, only: sum_in_half_plane
   use soilpress_kinds, only: dp
   use soilpress_layered_influences, only: sum_in_layers
   use soilpress_melan_potentials, only: source_count
   use soilpress_plane_curves, only: piece
   use soilpress_strata, only: layer
   implicit none (type, external)
   private
   public :: rigid_field, sum_sources

   !> Melan's half-plane, in which the rock is held by sources of its own, is the faster for one layer. The layered
   !> kernel holds the rock itself, and its sums have a relative error, their `precision`.
   integer, parameter :: layered = 1

contains

   pure subroutine rigid_field(strata_count, layers, kernel, precision, count, arcs, tips, n, sources, &
                               points, point, side, state) bind(c)
      integer(c_int), intent(in) :: strata_count, kernel, count, n, points, tips(count)
      type(layer), intent(in) :: layers(strata_count)
      real(dp), intent(in) :: precision, sources(source_count, n, count)
      type(piece), intent(in) :: arcs(count)
      complex(dp), intent(in) :: point(points), side(points)
      real(dp), intent(out) :: state(5, points)

      call sum_sources(layers, kernel, precision, arcs, tips, sources, point, side, .true., state)
   end subroutine rigid_field

   pure subroutine sum_sources(layers, kernel, precision, arcs, tips, sources, point, side, movements, state)
      type(layer), intent(in) :: layers(:)
      real(dp), intent(in) :: precision, sources(:, :, :)
      type(piece), intent(in) :: arcs(:)
      integer, intent(in) :: kernel, tips(:)
      complex(dp), intent(in) :: point(:), side(:)
      logical, intent(in) :: movements  !< whether they are needed
      real(dp), intent(out) :: state(:, :)

      select case (kernel)
      case (layered)
         call sum_in_layers(layers, precision, arcs, tips, sources, point, side, state)
      case default  ! the half-plane
         call sum_in_half_plane(layers(1)%poisson, arcs, tips, sources, point, side, movements, state)
      end select
   end subroutine sum_sources
end module soilpress_source_field
