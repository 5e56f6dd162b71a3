!> PIPE, CIRFDN, TRIFDN and FLAFDN: the contact stress on a rigid body that is bonded into an elastic half-space.
!>
!> M. O. Al-Hunaidi, An Elementary Integral Equation Method Applied to Boundary Value Problems in Geomechanics (1984),
!> chapter 3 and the appendix. The four listings have the same statement labels, and differ in the contour and the load.
!> Names in capitals are theirs. Any consistent units will do, but their tolerances are absolute and suit metres.
module soilpress_thesis_programs
   use soilpress_kinds, only: dp
   use soilpress_contact, only: lay_out, solve_tractions, share_between_faces, add_stress_at_rest
   use soilpress_contours, only: pipe_program, cirfdn_program, trifdn_program, flafdn_program
   use soilpress_diagnostics, only: success, refuse, warn
   use soilpress_influence_factors, only: integrate_factors, of_displacement, of_force
   use soilpress_messages, only: filled
   use soilpress_thesis_problems, only: thesis_problem, contact_result, check_problem, name_of
   implicit none (type, external)
   private
   public :: pipe, cirfdn, trifdn, flafdn, run_program

contains

   !> PIPE: a weightless pipe, which the ground buoys up (eqs. 3.1 to 3.9).
   subroutine pipe(radius, depth, rock_depth, density, modulus, poisson, result, segments, k0, kernel)
      real(dp), intent(in) :: radius                    !< R
      real(dp), intent(in) :: depth                     !< D, of the centre
      real(dp), intent(in) :: rock_depth                !< H, of the level that settlement is measured from
      real(dp), intent(in) :: density                   !< DE, weight per volume
      real(dp), intent(in) :: modulus                   !< E, Young's, of the soil
      real(dp), intent(in) :: poisson                   !< V
      type(contact_result), intent(out) :: result
      integer, intent(in), optional :: segments         !< N, a multiple of 4; 20 if left out
      real(dp), intent(in), optional :: k0              !< KO, of earth pressure at rest; 0.5 if left out
      character(len=*), intent(in), optional :: kernel  !< "printed" if left out, or "corrected" to mend eq. 1.30
      type(thesis_problem) :: problem

      problem = thesis_problem(pipe_program, breadth=radius, depth=depth, rock_depth=rock_depth, angle=360, &
                               modulus=modulus, poisson=poisson, density=density, k0=0.5_dp)
      if (present(k0)) problem%k0 = k0
      call take_options(problem, segments, kernel, result)
      call run_program(problem, result)
   end subroutine pipe

   !> CIRFDN: a thin strip footing in the shape of an arch (eqs. 3.10 to 3.16).
   subroutine cirfdn(breadth, depth, rock_depth, angle, load, modulus, poisson, result, segments, kernel)
      real(dp), intent(in) :: breadth                   !< BR, half the width
      real(dp), intent(in) :: depth                     !< HT, of the edges
      real(dp), intent(in) :: rock_depth                !< H
      real(dp), intent(in) :: angle                     !< ANG, in degrees, that the arc subtends: up to 180
      real(dp), intent(in) :: load                      !< W, downward, per unit length
      real(dp), intent(in) :: modulus                   !< E
      real(dp), intent(in) :: poisson                   !< V
      type(contact_result), intent(out) :: result
      integer, intent(in), optional :: segments         !< N, even; 20 if left out
      character(len=*), intent(in), optional :: kernel  !< as in `pipe`
      type(thesis_problem) :: problem

      problem = thesis_problem(cirfdn_program, breadth=breadth, depth=depth, rock_depth=rock_depth, angle=angle, &
                               load=load, modulus=modulus, poisson=poisson)
      call take_options(problem, segments, kernel, result)
      call run_program(problem, result)
   end subroutine cirfdn

   !> TRIFDN: a thin strip footing in the shape of a roof (eqs. 3.10 to 3.16).
   subroutine trifdn(breadth, depth, rock_depth, angle, load, modulus, poisson, result, segments, kernel)
      real(dp), intent(in) :: breadth                   !< BR, half the width
      real(dp), intent(in) :: depth                     !< D, of the edges
      real(dp), intent(in) :: rock_depth                !< H
      real(dp), intent(in) :: angle                     !< ANG, in degrees, between the sides: below 180
      real(dp), intent(in) :: load                      !< W, downward, per unit length
      real(dp), intent(in) :: modulus                   !< E
      real(dp), intent(in) :: poisson                   !< V
      type(contact_result), intent(out) :: result
      integer, intent(in), optional :: segments         !< N, even; 20 if left out
      character(len=*), intent(in), optional :: kernel  !< as in `pipe`
      type(thesis_problem) :: problem

      problem = thesis_problem(trifdn_program, breadth=breadth, depth=depth, rock_depth=rock_depth, angle=angle, &
                               load=load, modulus=modulus, poisson=poisson)
      call take_options(problem, segments, kernel, result)
      call run_program(problem, result)
   end subroutine trifdn

   !> FLAFDN: a thin, flat strip footing (eqs. 3.10 to 3.16).
   subroutine flafdn(breadth, depth, rock_depth, load, modulus, poisson, result, segments, kernel)
      real(dp), intent(in) :: breadth                   !< BR, half the width
      real(dp), intent(in) :: depth                     !< D
      real(dp), intent(in) :: rock_depth                !< H
      real(dp), intent(in) :: load                      !< W, downward, per unit length
      real(dp), intent(in) :: modulus                   !< E
      real(dp), intent(in) :: poisson                   !< V
      type(contact_result), intent(out) :: result
      integer, intent(in), optional :: segments         !< N, even; 20 if left out
      character(len=*), intent(in), optional :: kernel  !< as in `pipe`
      type(thesis_problem) :: problem

      problem = thesis_problem(flafdn_program, breadth=breadth, depth=depth, rock_depth=rock_depth, angle=180, &
                               load=load, modulus=modulus, poisson=poisson)
      call take_options(problem, segments, kernel, result)
      call run_program(problem, result)
   end subroutine flafdn

   !> The main program of all four, from loop 4 to loop 166.
   subroutine run_program(problem, result, integrated)
      type(thesis_problem), intent(in) :: problem
      type(contact_result), intent(inout) :: result
      !> Python's threads form the factors beforehand, with `integrate_node`.
      real(dp), intent(in), optional :: integrated(:, :, :)
      real(dp), allocatable :: factors(:, :, :)  !< A, as it stands after loop 30 and after loop 40

      allocate (result%warnings(0))
      call check_problem(problem, result)
      call lay_out(problem, result)                                         ! loops 4 to 11
      if (result%status /= success) return

      if (present(integrated)) then
         factors = integrated
      else
         call integrate_factors(problem, factors, result%failed_integrals)  ! loops 30 and 35, 40 and 45
         call warn_of_failed_integrals(problem, result)
      end if
      call solve_tractions(problem, factors(:, :, of_displacement), result)  ! loops 90 to 105, and LEQT1F
      if (result%status /= success) return
      call share_between_faces(problem, factors(:, :, of_force), result)    ! loops 110 to 166
      if (problem%program == pipe_program) call add_stress_at_rest(problem, result)  ! ORFORCE
   end subroutine run_program

   pure subroutine take_options(problem, segments, kernel, result)
      type(thesis_problem), intent(inout) :: problem
      integer, intent(in), optional :: segments
      character(len=*), intent(in), optional :: kernel
      type(contact_result), intent(inout) :: result

      if (present(segments)) problem%segments = segments
      if (.not. present(kernel)) return
      problem%corrected = kernel == "corrected"
      if (kernel /= "printed" .and. kernel /= "corrected") then
         call refuse(result, "kernel", 'kernel must be "printed" or "corrected", not "'//trim(kernel)//'"')
      end if
   end subroutine take_options

   !> Python has its own warning, which names its other quadrature.
   pure subroutine warn_of_failed_integrals(problem, result)
      type(thesis_problem), intent(in) :: problem
      type(contact_result), intent(inout) :: result

      if (result%failed_integrals == 0) return
      call warn(result, filled(trim(name_of(problem))//": {} integrals failed and count as zero, as in 1984", &
                               [real(result%failed_integrals, dp)]))
   end subroutine warn_of_failed_integrals
end module soilpress_thesis_programs
