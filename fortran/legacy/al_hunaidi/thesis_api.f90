!> PIPE, CIRFDN, TRIFDN and FLAFDN as Python calls them: the check, each node's integrals, and then the main program.
module soilpress_thesis_api
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_funloc, c_funptr, c_int, c_int64_t, c_loc, &
                                          c_ptr
   use soilpress_kinds, only: dp
   use soilpress_contours, only: pi, pipe_program
   use soilpress_diagnostics, only: diagnostics
   use soilpress_double_integral, only: max_samples
   use soilpress_influence_factors, only: quadrature, integrate_node, tolerance
   use soilpress_melan, only: line_load, line_load_in, place, field, vertical, stress_xx, stress_xy
   use soilpress_python_calls, only: ask, export_text, line_length
   use soilpress_term_integrands, only: term_integrand
   use soilpress_thesis_problems, only: thesis_problem, contact_result, check_problem
   use soilpress_thesis_programs, only: run_program
   implicit none (type, external)
   private
   public :: thesis_check, thesis_integrate, thesis_run, melan_stresses

   integer, parameter :: text_length = 3*line_length

   !> An integral for QUADPACK. Python's `_Term` has the same fields.
   type, bind(c) :: request
      real(c_double) :: t_from, t_to, tolerance
      type(c_funptr) :: integrand
      type(c_ptr) :: user_data
      integer(c_int) :: has_failed  !< Python's reply, beside the value
   end type request

   type, extends(quadrature) :: python_quadrature
      integer(c_int64_t) :: callback  !< it integrates if QUADPACK is in use, and otherwise only says whether to go on
      logical :: by_quadpack
      integer :: samples = 0          !< since the last call
   contains
      procedure :: integrate
   end type python_quadrature

contains

   subroutine thesis_check(problem, status, text, length) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(out) :: status, length
      character(kind=c_char), intent(out) :: text(text_length)
      type(diagnostics) :: run

      allocate (run%warnings(0))
      call check_problem(problem, run)
      status = run%status
      call export_text(run, text, length)
   end subroutine thesis_check

   !> Fill one node's two rows of one set of factors. Threads may fill those of others meanwhile.
   subroutine thesis_integrate(problem, set, node, by_quadpack, callback, m, factors, failures) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: set, node, by_quadpack, m
      integer(c_int64_t), intent(in) :: callback
      real(dp), intent(inout) :: factors(m, m, 2)
      integer(c_int), intent(out) :: failures
      type(python_quadrature) :: rule

      rule%callback = callback
      rule%by_quadpack = by_quadpack /= 0
      call integrate_node(problem, set, node, rule, factors(:, :, set))
      failures = rule%failures
   end subroutine thesis_integrate

   subroutine thesis_run(problem, m, factors, displacement, outline, columns, status, text, length) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: m
      real(dp), intent(in) :: factors(m, m, 2)
      real(dp), intent(out) :: displacement, outline(2, m/2 + 1)
      real(dp), intent(out) :: columns(m/2, 11)  !< in the order of Python's fields; a footing has seven
      integer(c_int), intent(out) :: status, length
      character(kind=c_char), intent(out) :: text(text_length)
      type(contact_result) :: found

      call run_program(problem, found, factors)
      status = found%status
      call export_text(found, text, length)
      displacement = found%displacement
      outline = found%outline
      columns(:, :3) = reshape([found%position, found%resultant_normal, found%resultant_tangential], [m/2, 3])
      if (problem%program == pipe_program) then
         columns(:, 4:) = reshape([found%outer_normal, found%outer_tangential, found%inner_normal, &
                                   found%inner_tangential, found%original_normal, found%original_tangential, &
                                   found%final_normal, found%final_tangential], [m/2, 8])
      else
         columns(:, 4:7) = reshape([found%lower_normal, found%lower_tangential, found%upper_normal, &
                                    found%upper_tangential], [m/2, 4])
      end if
   end subroutine thesis_run

   subroutine integrate(self, f, t_from, t_to, value)
      class(python_quadrature), intent(inout) :: self
      type(term_integrand), intent(inout), target :: f
      real(dp), intent(in) :: t_from, t_to
      real(dp), intent(out) :: value
      type(request), target :: term

      term = request(t_from, t_to, tolerance, c_funloc(quadpack_integrand), c_loc(f), has_failed=0)
      if (self%by_quadpack) then
         value = ask(self%callback, c_loc(term))
         self%is_abandoned = ieee_is_nan(value)
         self%failures = self%failures + term%has_failed
         return
      end if
      call self%quadrature%integrate(f, t_from, t_to, value)
      self%samples = self%samples + max_samples - f%samples_left
      if (self%samples < max_samples/4) return
      self%samples = 0
      self%is_abandoned = ieee_is_nan(ask(self%callback, c_loc(term)))
   end subroutine integrate

   !> A term's integrand in the form of a SciPy LowLevelCallable.
   real(dp) function quadpack_integrand(n, variables, user_data) bind(c)
      integer(c_int), intent(in), value :: n
      real(dp), intent(in) :: variables(n)  !< fraction of the path, arc length
      type(c_ptr), intent(in), value :: user_data
      type(term_integrand), pointer :: f

      call c_f_pointer(user_data, f)
      quadpack_integrand = f%stretched(variables(2), variables(1))
   end function quadpack_integrand

   !> (xx, yy, xy) at the points (x, y), for a unit line load at (load_depth, 0).
   subroutine melan_stresses(ratio, direction, is_corrected, load_depth, n, x, y, stress) bind(c)
      real(dp), intent(in) :: ratio, load_depth
      integer(c_int), intent(in) :: direction, is_corrected, n
      real(dp), intent(in) :: x(n), y(n)
      real(dp), intent(out) :: stress(n, stress_xx:stress_xy)
      type(line_load) :: load
      integer :: quantity, i

      do quantity = stress_xx, stress_xy
         load = line_load_in(ratio, direction, quantity, is_corrected /= 0)
         call place(load, load_depth, offset=0.0_dp, strength=1/pi)
         do i = 1, n
            call field(load, vertical, y(i), 1, x(i:i), stress(i:i, quantity))
         end do
      end do
   end subroutine melan_stresses
end module soilpress_thesis_api
