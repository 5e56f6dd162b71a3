!> The cross-sections of the thesis's four programs: loops 5, 10 and 11 (Al-Hunaidi 1984, chapter 3).
!>
!> A contour is symmetric about y = 0. Arc length t runs clockwise from its top; t < 0 is the mirror half.
!> Its dimensions and arc lengths are formed as the listing forms them, step by step, in the Cyber's arithmetic.
module soilpress_contours
   use soilpress_kinds, only: dp
   use soilpress_cyber_arithmetic, only: rounded, add, subtract, multiply, divide
   implicit none (type, external)
   private
   public :: new_contour, segment_ends, segment_middles, locate, point_at, node_at

   integer, parameter, public :: pipe_program = 1, cirfdn_program = 2, trifdn_program = 3, flafdn_program = 4

   !> The listing's PI. Its error moves nodes off singular lines, so it decides digits.
   real(dp), parameter, public :: pi = 3.14159265_dp

   type, public :: contour
      integer :: program
      integer :: count    !< L, the segments on one side
      real(dp) :: length  !< INC, of each segment
      real(dp) :: origin  !< D, the depth of a circle's centre; or HT, of a wedge's apex
      real(dp) :: radius  !< R, of a circle
      real(dp) :: slope   !< ANG, of a wedge's side, in radians
   end type contour

contains

   !> The statements before loop 5.
   pure type(contour) function new_contour(program, segments, breadth, depth, angle) result(c)
      integer, intent(in) :: program
      integer, intent(in) :: segments  !< N
      real(dp), intent(in) :: breadth  !< BR, half the width; in PIPE the radius, R
      real(dp), intent(in) :: depth    !< D, or HT in CIRFDN: of the pipe's centre or a footing's edges
      real(dp), intent(in) :: angle    !< ANG as read, in degrees: subtended by the arc, or between the wedge's sides
      real(dp) :: half_width, half_angle, arc

      half_width = rounded(breadth)
      half_angle = divide(multiply(rounded(angle), rounded(pi)), 360.0_dp)
      c = contour(program, segments/2, length=0, origin=rounded(depth), radius=0, slope=0)
      select case (program)
      case (pipe_program)
         c%radius = half_width
         arc = multiply(2*rounded(pi), c%radius)
      case (cirfdn_program)
         c%radius = divide(half_width, rounded(sin(half_angle)))
         c%origin = add(c%origin, multiply(c%radius, rounded(cos(half_angle))))
         arc = multiply(2*c%radius, half_angle)
      case (trifdn_program)
         c%slope = subtract(rounded(pi)/2, half_angle)
         c%origin = subtract(c%origin, multiply(half_width, rounded(tan(c%slope))))
         arc = divide(2*half_width, rounded(cos(c%slope)))
      case default  ! flat
         arc = 2*half_width
      end select
      c%length = divide(arc, real(segments, dp))
   end function new_contour

   !> SF, in loop 5: the arc length at the top, and then at the end of each segment.
   pure function segment_ends(c) result(t)
      type(contour), intent(in) :: c
      real(dp) :: t(0:c%count)
      integer :: i

      t(0) = 0
      do i = 1, c%count
         t(i) = add(t(i - 1), c%length)
      end do
   end function segment_ends

   !> SP, in loop 5: the arc length of each segment's node, which rounding leaves slightly off its middle.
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

   !> The point at an arc length, and the contour's dip there, as the first statements of each integrand find them.
   pure subroutine locate(c, t, side, point, cosine, sine)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t              !< T
      integer, intent(in) :: side            !< the sign of AN: -1 for the mirror half, which t = 0 cannot tell
      real(dp), intent(out) :: point(2)      !< DF and Z
      real(dp), intent(out) :: cosine, sine  !< of T/R, or of AN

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

   !> XF and YF, in loops 10 and 11, where `t` is the end of a segment.
   pure function point_at(c, t) result(point)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t
      real(dp) :: point(2), cosine, sine

      call locate(c, t, 1, point, cosine, sine)
   end function point_at

   !> XP and YP, in loop 10: where a segment's displacement is matched. That is its middle `t`, or just below in FLAFDN.
   pure function node_at(c, t) result(point)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: t
      real(dp) :: point(2)

      point = point_at(c, t)
      if (c%program == flafdn_program) point(1) = add(rounded(point(1)), rounded(1.0e-6_dp))
   end function node_at
end module soilpress_contours
