!> The cross-sections of the thesis's four programs (Al-Hunaidi 1984, chapter 3).
!>
!> A contour is symmetric about y = 0. Arc length t runs clockwise from its top; t < 0 is the mirror half.
module contours
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: new_contour, locate, point_at, node_at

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
      real(dp) :: half_angle

      half_angle = angle*pi/360
      c = contour(program, segments/2, length=2*breadth/segments, origin=depth, radius=0, slope=0)
      select case (program)
      case (pipe)
         c%radius = breadth
         c%length = 2*pi*breadth/segments
      case (cirfdn)
         c%radius = breadth/sin(half_angle)
         c%origin = depth + c%radius*cos(half_angle)
         c%length = 2*c%radius*half_angle/segments
      case (trifdn)
         c%slope = pi/2 - half_angle
         c%origin = depth - breadth*tan(c%slope)
         c%length = c%length/cos(c%slope)
      case default  ! flat
      end select
   end function new_contour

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

   !> Where the displacement of segment `j` is matched: its middle, or just below it in FLAFDN.
   pure function node_at(c, j) result(point)
      type(contour), intent(in) :: c
      integer, intent(in) :: j
      real(dp) :: point(2)

      point = point_at(c, (j - 0.5_dp)*c%length)
      if (c%program == flafdn) point(1) = point(1) + 1.0e-6_dp
   end function node_at
end module contours
