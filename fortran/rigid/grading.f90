!> Cuts lines and arcs into panels that grow geometrically away from the points where the stress varies fastest.
module grading
   use, intrinsic :: iso_c_binding, only: c_int
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: rigid_cut

   real(dp), parameter :: growth = log(3.5_dp), widest_turn = 0.53_dp
   integer, parameter :: steps_per_panel = 8

contains

   !> `made` exceeds `capacity` if the panels do not fit.
   pure subroutine rigid_cut(count, pieces, n, foci, capacity, arcs, piece_of, made) bind(c)
      integer(c_int), intent(in) :: count, n, capacity
      real(dp), intent(in) :: pieces(5, count)  !< x and depth of each end, and the angle turned between them
      real(dp), intent(in) :: foci(3, n)        !< x, depth, and the size of the panels there
      real(dp), intent(out) :: arcs(5, capacity)
      integer(c_int), intent(out) :: piece_of(capacity), made
      real(dp), allocatable :: marks(:, :)
      real(dp) :: halves(2), turn(2), at, last
      complex(dp) :: ends(2), start, finish
      integer :: k, e, j, cuts

      allocate (marks(0:steps_per_panel*capacity, 2))
      arcs = 0
      piece_of = 0
      made = 0
      do k = 1, count
         ends = cmplx(pieces(1:3:2, k), pieces(2:4:2, k), dp)
         turn = [1, -1]*pieces(5, k)
         do e = 1, 2  ! from each end to the middle, so that a mirrored case gets the mirrored panels
            call march(ends(e), ends(3 - e), turn(e), foci, marks(:, e), halves(e))
         end do
         cuts = ceiling(sum(halves)/steps_per_panel - 1.0e-6_dp)
         made = made + cuts
         if (made > capacity) return
         finish = ends(1)
         last = 0
         do j = 1, cuts
            start = finish
            e = merge(1, 2, sum(halves)*j/cuts <= halves(1))
            at = interpolated(marks(:, e), sum(halves)*merge(j, cuts - j, e == 1)/cuts)
            finish = along(ends(e), ends(3 - e), turn(e), at)
            if (j == cuts) finish = ends(2)
            at = merge(at, 1 - at, e == 1)
            arcs(:, made - cuts + j) = [start%re, start%im, finish%re, finish%im, turn(1)*(at - last)]
            piece_of(made - cuts + j) = k - 1
            last = at
         end do
      end do
   end subroutine rigid_cut

   !> The fractions of the piece that equal steps of the wanted size reach, and the steps that half of it takes.
   pure subroutine march(start, finish, turn, foci, marks, steps)
      complex(dp), intent(in) :: start, finish
      real(dp), intent(in) :: turn, foci(:, :)
      real(dp), intent(out) :: marks(0:), steps
      real(dp) :: length, wanted
      complex(dp) :: z
      integer :: j

      length = abs(finish - start)
      if (abs(turn) > 0) length = length*turn/(2*sin(turn/2))
      marks(0) = 0
      steps = size(marks)
      do j = 1, ubound(marks, 1)
         z = along(start, finish, turn, marks(j - 1))
         wanted = growth*minval(foci(3, :) + sqrt((foci(1, :) - z%re)**2 + (foci(2, :) - z%im)**2))/length
         marks(j) = marks(j - 1) + min(wanted, widest_turn/max(abs(turn), widest_turn))/steps_per_panel
         if (marks(j) < 0.5_dp) cycle
         steps = j - (marks(j) - 0.5_dp)/(marks(j) - marks(j - 1))
         return
      end do
   end subroutine march

   pure real(dp) function interpolated(marks, steps)
      real(dp), intent(in) :: marks(0:), steps
      integer :: j

      j = max(ceiling(steps - 1.0e-9_dp), 1)
      interpolated = marks(j - 1) + (steps - (j - 1))*(marks(j) - marks(j - 1))
   end function interpolated

   pure complex(dp) function along(start, finish, turn, fraction)
      complex(dp), intent(in) :: start, finish
      real(dp), intent(in) :: turn, fraction

      along = fraction
      if (abs(turn) > 0) along = exp(cmplx(0, turn*(fraction - 1)/2, dp))*sin(fraction*turn/2)/sin(turn/2)
      along = start + (finish - start)*along
   end function along
end module grading
