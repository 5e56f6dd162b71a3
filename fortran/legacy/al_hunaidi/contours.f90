!> The cross-sections of the thesis's four programs (Al-Hunaidi 1984, chapter 3).
!>
!> A contour is symmetric about y = 0. Arc length t runs clockwise from its top; t < 0 is the mirror half.
!> Its dimensions and arc lengths are formed as the listing forms them, step by step, in the Cyber's arithmetic.
module soilpress_contours
   use soilpress_kinds, only: dp
   use soilpress_cyber_arithmetic, only: rounded, add, subtract, multiply, divide
   implicit none (type, external)
   private
   public :: new_contour, segment_ends, segment_middles, locate, point_at, node_at

   integer, parameter, public :: pipe = 1, cirfdn = 2, trifdn = 3, flafdn = 4

   !> The listing's value. Its error moves nodes off singular lines, so it decides digits.
   real(dp), parameter, public :: pi = 3.14159265_dp

   type, public :: contour
      integer :: program
      integer :: count    !< segments on one side
      real(dp) :: length  !< of each segment
      real(dp) :: origin  !< depth of the centre of a circle, or of the apex of a wedge
      real(dp) :: radius  !< of a circle
      real(dp) :: slope   !< of a wedge's side, in radians
   end type contour

contains

   pure type(contour) function new_contour(program, segments, breadth, depth, angle) result(c)
      integer, intent(in) :: program, segments
      real(dp), intent(in) :: breadth  !< half the width: for the pipe, its radius
      real(dp), intent(in) :: depth    !< of the widest level: the pipe's centre or a footing's edges
      real(dp), intent(in) :: angle    !< in degrees: subtended by the arc, or between the wedge's sides
      real(dp) :: half_width, half_angle, arc

      half_width = rounded(breadth)
      half_angle = divide(multiply(rounded(angle), rounded(pi)), 360.0_dp)
      c = contour(program, segments/2, length=0, origin=rounded(depth), radius=0, slope=0)
      select case (program)
      case (pipe)
         c%radius = half_width
         arc = multiply(2*rounded(pi), c%radius)
      case (cirfdn)
         c%radius = divide(half_width, rounded(sin(half_angle)))
         c%origin = add(c%origin, multiply(c%radius, rounded(cos(half_angle))))
         arc = multiply(2*c%radius, half_angle)
      case (trifdn)
         c%slope = subtract(rounded(pi)/2, half_angle)
         c%origin = subtract(c%origin, multiply(half_width, rounded(tan(c%slope))))
         arc = divide(2*half_width, rounded(cos(c%slope)))
      case default  ! flat
         arc = 2*half_width
      end select
      c%length = divide(arc, real(segments, dp))
   end function new_contour

   !> The listing's SF: the arc length at the top, and then at the end of each segment.
   pure function segment_ends(c) result(t)
      type(contour), intent(in) :: c
      real(dp) :: t(0:c%count)
      integer :: i

      t(0) = 0
      do i = 1, c%count
         t(i) = add(t(i - 1), c%length)
      end do
   end function segment_ends

   !> The listing's SP: the arc length of each segment's node, which rounding leaves slightly off its middle.
   pure function segment_middles(c) result(t)
      type(contour), intent(in) :: c
      real(dp) :: t(c%count)
      integer :: i

      t(1) = c%length/2
      do i = 2, c%count
         if (c%radius > 0) then
            t(i) = add(t(i - 1), c%length)
         else
            t(i) = subtract(multiply(real(i, dp), c%length), c%length/2)
         end if
      end do
   end function segment_middles

   !> The point at arc length `t`, and the cosine and sine of the contour's dip there.
   pure subroutine locate(c, t, side, point, cosine, sine)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t
      integer, intent(in) :: side  !< +1 or -1 for the mirror half, which the apex t = 0 cannot tell
      real(dp), intent(out) :: point(2), cosine, sine

      if (c%radius > 0) then
         cosine = cos(t/c%radius)
         sine = sin(t/c%radius)
         point = [c%origin - c%radius*cosine, c%radius*sine]
      else
         cosine = cos(c%slope)
         sine = side*sin(c%slope)
         point = [c%origin + t*sine, t*cosine]
      end if
   end subroutine locate

   pure function point_at(c, t) result(point)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t
      real(dp) :: point(2), cosine, sine

      call locate(c, t, 1, point, cosine, sine)
   end function point_at

   !> Where a segment's displacement is matched: at its middle `t`, or just below that in FLAFDN.
   pure function node_at(c, t) result(point)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t
      real(dp) :: point(2)

      point = point_at(c, t)
      if (c%program == flafdn) point(1) = add(rounded(point(1)), rounded(1.0e-6_dp))
   end function node_at
end module soilpress_contours
