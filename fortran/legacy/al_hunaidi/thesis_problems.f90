!> What PIPE, CIRFDN, TRIFDN and FLAFDN read and print (Al-Hunaidi 1984), and the checks that the listing lacks.
!>
!> Names in capitals are the listing's. Depth is x, and y is the offset from the axis of symmetry.
module soilpress_thesis_problems
   use, intrinsic :: iso_c_binding, only: c_bool, c_double, c_int
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, new_contour, pipe_program, trifdn_program
   use soilpress_diagnostics, only: diagnostics, success, refuse, warn, require_between, require_positive
   use soilpress_messages, only: filled, message_length
   implicit none (type, external)
   private
   public :: contour_of, name_of, check_problem

   integer, parameter :: max_segments = 1000
   real(dp), parameter :: max_length = 1.0e6_dp

   !> Python's `PROBLEM` has the same fields.
   type, bind(c), public :: thesis_problem
      integer(c_int) :: program               !< such as `pipe_program`
      integer(c_int) :: segments = 20         !< N, around the whole body
      real(c_double) :: breadth               !< BR, half the width; in PIPE the radius, R
      real(c_double) :: depth                 !< D, or HT in CIRFDN: of the pipe's centre or the footing's edges
      real(c_double) :: rock_depth            !< H
      real(c_double) :: angle                 !< ANG, in degrees: 360 for the pipe, and 180 for the flat footing
      real(c_double) :: load = 0              !< W, downward, of a footing
      real(c_double) :: modulus               !< E
      real(c_double) :: poisson               !< V
      real(c_double) :: density = 0           !< DE, weight per volume, which only PIPE uses
      real(c_double) :: k0 = 0                !< KO, likewise
      logical(c_bool) :: corrected = .false.  !< whether eq. 1.30 is mended
   end type thesis_problem

   !> A value for each segment of the right half, clockwise from the top. Compression and clockwise are positive.
   !> A pipe has no lower or upper face, and a footing only those; the other arrays are then empty.
   type, extends(diagnostics), public :: contact_result
      real(dp) :: displacement = 0            !< B(K,1), downward
      integer :: failed_integrals = 0         !< which count as zero, since the listing never reads IER
      real(dp), allocatable :: outline(:, :)  !< XF and YF: (depth or offset, end of a segment)
      real(dp), allocatable :: position(:)    !< ANP, in degrees from the top; or SP, along a straight side
      real(dp), allocatable :: resultant_normal(:), resultant_tangential(:)  !< B(I,1) and B(I+L,1), of both faces
      real(dp), allocatable :: outer_normal(:), outer_tangential(:)          !< URS and UTS, in PIPE
      real(dp), allocatable :: inner_normal(:), inner_tangential(:)          !< BRS and BTS, in PIPE
      real(dp), allocatable :: original_normal(:), original_tangential(:)    !< ORS and OTS, at rest, in PIPEPLO
      real(dp), allocatable :: final_normal(:), final_tangential(:)          !< the outer and the original together
      real(dp), allocatable :: lower_normal(:), lower_tangential(:)          !< BRS and BTS, of a footing
      real(dp), allocatable :: upper_normal(:), upper_tangential(:)          !< URS and UTS, of a footing
   end type contact_result

contains

   pure type(contour) function contour_of(problem)
      type(thesis_problem), intent(in) :: problem

      contour_of = new_contour(problem%program, problem%segments, problem%breadth, problem%depth, problem%angle)
   end function contour_of

   pure character(len=6) function name_of(problem)
      type(thesis_problem), intent(in) :: problem
      character(len=6), parameter :: names(4) = ["PIPE  ", "CIRFDN", "TRIFDN", "FLAFDN"]

      name_of = names(problem%program)
   end function name_of

   pure subroutine check_problem(problem, run)
      type(thesis_problem), intent(in) :: problem
      class(diagnostics), intent(inout) :: run
      logical :: is_pipe
      integer :: multiple

      is_pipe = problem%program == pipe_program
      call require_between(run, "segments", real(problem%segments, dp), 2.0_dp, real(max_segments, dp))
      call require_positive(run, trim(size_name(problem)), problem%breadth, max_length)
      call require_positive(run, "depth", problem%depth, max_length)
      call require_positive(run, "rock_depth", problem%rock_depth, max_length)
      call require_between(run, "angle", problem%angle, 1.0_dp, merge(360.0_dp, 180.0_dp, is_pipe))
      call require_between(run, "load", problem%load)
      call require_positive(run, "modulus", problem%modulus)
      call require_between(run, "poisson", problem%poisson, 0.0_dp, 0.5_dp)
      call require_between(run, "density", problem%density, 0.0_dp)
      call require_between(run, "k0", problem%k0, 0.0_dp)

      multiple = merge(4, 2, is_pipe)  ! PIPE's detours turn at N/4
      if (mod(problem%segments, multiple) /= 0) then
         call refuse(run, "segments", filled("segments must be a multiple of {} for "//trim(name_of(problem)) &
                                             //", not {}", real([multiple, problem%segments], dp)))
      end if
      if (problem%program == trifdn_program .and. problem%angle >= 180) then
         call refuse(run, "angle", "angle must be below 180 for TRIFDN; flafdn solves the flat footing")
      end if
      if (run%status == success) call check_contour(problem, contour_of(problem), run)
      if (run%status == success .and. is_pipe .and. problem%poisson > 0.499_dp) then
         call warn(run, "PIPE: with poisson above 0.499 the soil inside the contour can hold any uniform pressure, " &
                   //'so inner_normal and resultant_normal are arbitrary; kernel="corrected" keeps the rest sound')
      end if
   end subroutine check_problem

   !> The body must lie in the soil, and its segments be long beside EPS.
   pure subroutine check_contour(problem, c, run)
      type(thesis_problem), intent(in) :: problem
      type(contour), intent(in) :: c
      class(diagnostics), intent(inout) :: run
      character(len=message_length) :: too_short
      real(dp) :: top, bottom

      top = c%origin - c%radius
      if (top <= 0) then
         call refuse(run, "depth", filled("depth must exceed {}, or the body reaches above the ground", &
                                          [problem%depth - top], digits=6))
      end if
      bottom = problem%depth
      if (problem%program == pipe_program) bottom = bottom + problem%breadth
      if (problem%rock_depth <= bottom) then
         call refuse(run, "rock_depth", filled("rock_depth must exceed {}, or the body reaches into the rock", &
                                               [bottom], digits=6))
      end if

      if (c%length >= 1.0e-3_dp) return
      too_short = filled(trim(size_name(problem))//" and segments give segments only {} long, beside the listing's " &
                         //"fixed gaps of 1e-6; use a smaller unit of length", [c%length], digits=2)
      if (c%length < 1.0e-5_dp) call refuse(run, size_name(problem), too_short)
      if (run%status == success) call warn(run, too_short)
   end subroutine check_contour

   pure character(len=7) function size_name(problem)
      type(thesis_problem), intent(in) :: problem

      size_name = merge("radius ", "breadth", problem%program == pipe_program)
   end function size_name
end module soilpress_thesis_problems
