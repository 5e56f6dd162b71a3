!> Cuts lines and arcs into panels that grow geometrically away from the points where the stress varies fastest.
module soilpress_grading
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   use soilpress_plane_curves, only: piece, length_of, point_at
   use soilpress_stress_raisers, only: focus
   implicit none (type, external)
   private
   public :: rigid_cut

   real(dp), parameter :: growth = log(3.5_dp), widest_turn = 0.53_dp
   !> Fitted to convergence studies, so that a mesh's error is a little under the accuracy asked of it.
   real(dp), parameter :: edge_error = 0.1_dp
   integer, parameter :: steps_per_panel = 8

contains

   !> The pieces and foci are as in `rigid_foci`. `made` exceeds `capacity` if the panels do not fit.
   pure subroutine rigid_cut(count, pieces, piece_owner, free_edge, is_whole, n, foci, accuracy, capacity, &
                             arcs, tips, owner, made, unresolved) bind(c)
      integer(c_int), intent(in) :: count, n, capacity, piece_owner(count), free_edge(2, count)
      integer(c_int), intent(in) :: is_whole(count)  !< whether a piece stays a single panel
      type(piece), intent(in) :: pieces(count)
      type(focus), intent(in) :: foci(n)
      real(dp), intent(in) :: accuracy
      type(piece), intent(out) :: arcs(capacity)
      integer(c_int), intent(out) :: tips(capacity)  !< -1 if a panel starts at a free edge, 1 if it ends at one, or 0
      integer(c_int), intent(out) :: owner(capacity), made
      real(dp), intent(out) :: unresolved            !< the error left where rounding forbids smaller panels
      type(piece) :: from_end(2)
      real(dp), allocatable :: marks(:, :)
      real(dp) :: sizes(n), steps(2)
      integer :: k, e, cuts, first

      call size_panels(foci, accuracy, sizes, unresolved)
      allocate (marks(0:steps_per_panel*capacity, 2))
      made = 0
      do k = 1, count
         ! From each end to the middle, so that a mirrored case gets the mirrored panels.
         from_end = [pieces(k), piece(pieces(k)%finish, pieces(k)%start, -pieces(k)%turn)]
         do e = 1, 2
            call march(from_end(e), foci, sizes, marks(:, e), steps(e))
         end do
         cuts = ceiling(sum(steps)/steps_per_panel - 1.0e-6_dp)
         if (is_whole(k) /= 0) cuts = 1
         first = made + 1
         made = made + cuts
         if (made > capacity) return
         call divide(from_end, marks, steps, arcs(first:made))
         owner(first:made) = piece_owner(k)
         tips(first:made) = 0
         tips(first) = -free_edge(1, k)
         tips(made) = tips(made) + free_edge(2, k)
      end do
   end subroutine rigid_cut

   !> The size of the panels at each focus.
   pure subroutine size_panels(foci, accuracy, sizes, unresolved)
      type(focus), intent(in) :: foci(:)
      real(dp), intent(in) :: accuracy
      real(dp), intent(out) :: sizes(:), unresolved
      real(dp) :: wanted, smallest
      integer :: k

      unresolved = 0
      do k = 1, size(foci)
         associate (f => foci(k))
            wanted = min(accuracy/(edge_error*max(f%strength, 1.0e-30_dp)), 1.0_dp)**(1/f%exponent)
            wanted = max(wanted, f%least/f%length)
            smallest = 1.0e-11_dp*(abs(f%point)/f%length + 1)
            if (smallest > wanted) unresolved = max(unresolved, edge_error*f%strength*smallest**f%exponent)
            sizes(k) = f%length*max(wanted, smallest)
         end associate
      end do
   end subroutine size_panels

   !> The fractions of the piece that equal steps of the wanted size reach, and the steps that half of it takes.
   pure subroutine march(p, foci, sizes, marks, steps)
      type(piece), intent(in) :: p
      type(focus), intent(in) :: foci(:)
      real(dp), intent(in) :: sizes(:)
      real(dp), intent(out) :: marks(0:), steps
      real(dp) :: length, wanted
      complex(dp) :: z
      integer :: j

      length = length_of(p)
      marks(0) = 0
      steps = size(marks)
      do j = 1, ubound(marks, 1)
         z = point_at(p, marks(j - 1))
         wanted = growth*minval(sizes + sqrt(real(foci%point - z)**2 + aimag(foci%point - z)**2))/length
         marks(j) = marks(j - 1) + min(wanted, widest_turn/max(abs(p%turn), widest_turn))/steps_per_panel
         if (marks(j) < 0.5_dp) cycle
         steps = j - (marks(j) - 0.5_dp)/(marks(j) - marks(j - 1))
         return
      end do
   end subroutine march

   !> Share the steps of the two marches equally among the panels.
   pure subroutine divide(from_end, marks, steps, arcs)
      type(piece), intent(in) :: from_end(2)
      real(dp), intent(in) :: marks(0:, :), steps(2)
      type(piece), intent(out) :: arcs(:)
      complex(dp) :: start, finish
      real(dp) :: fraction, reached
      integer :: j, cuts

      cuts = size(arcs)
      start = from_end(1)%start
      reached = 0
      do j = 1, cuts
         if (sum(steps)*j/cuts <= steps(1)) then
            fraction = interpolated(marks(:, 1), sum(steps)*j/cuts)
            finish = point_at(from_end(1), fraction)
         else
            fraction = interpolated(marks(:, 2), sum(steps)*(cuts - j)/cuts)
            finish = point_at(from_end(2), fraction)
            fraction = 1 - fraction
         end if
         if (j == cuts) finish = from_end(1)%finish
         arcs(j) = piece(start, finish, from_end(1)%turn*(fraction - reached))
         start = finish
         reached = fraction
      end do
   end subroutine divide

   pure real(dp) function interpolated(marks, steps)
      real(dp), intent(in) :: marks(0:), steps
      integer :: j

      j = max(ceiling(steps - 1.0e-9_dp), 1)
      interpolated = marks(j - 1) + (steps - (j - 1))*(marks(j) - marks(j - 1))
   end function interpolated
end module soilpress_grading
