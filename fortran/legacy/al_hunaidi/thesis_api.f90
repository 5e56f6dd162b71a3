!> PIPE, CIRFDN, TRIFDN and FLAFDN as Python calls them; al_hunaidi.pyf has the same signatures.
module soilpress_thesis_api
   use, intrinsic :: iso_c_binding, only: c_bool, c_double, c_int, c_int64_t, c_funloc
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome, failed
   use soilpress_contact, only: influence_rows, rigid_system, face_stresses, at_rest_stresses
   use soilpress_contours, only: contour, new_contour, point_at, pi
   use soilpress_double_integral, only: dblin, max_samples
   use soilpress_influence_terms, only: term, displacement_terms, force_terms, max_terms_per_segment
   use soilpress_melan, only: line_load, line_load_in, place, field, vertical, stress_xx, stress_xy
   use soilpress_span_cache, only: cache, clear
   use soilpress_term_integrands, only: term_integrand, integrand_of, vanishes
   implicit none (type, external)
   private
   public :: thesis_outline, thesis_terms, thesis_romberg, thesis_integrand_address, thesis_rows, &
             thesis_system, thesis_faces, thesis_at_rest, melan_stresses

   !> What the influence factors depend on. Python's `PROBLEM` has the same fields.
   type, bind(c), public :: thesis_problem
      integer(c_int) :: program, segments
      real(c_double) :: breadth, depth, angle  !< as `new_contour` takes them
      real(c_double) :: rock_depth, poisson
      logical(c_bool) :: corrected             !< whether eq. 1.30 is mended
   end type thesis_problem

   !> The user data of QUADPACK's integrand. Python's `USER_DATA` has the same fields.
   type, bind(c) :: user_data
      type(thesis_problem) :: problem
      type(term) :: term
   end type user_data

contains

   pure type(contour) function contour_of(problem)
      type(thesis_problem), intent(in) :: problem

      contour_of = new_contour(problem%program, problem%segments, problem%breadth, problem%depth, problem%angle)
   end function contour_of

   !> The ends of the `n` segments of one side, as (depth, offset), and the length of a segment.
   subroutine thesis_outline(problem, n, ends, length) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: n
      real(dp), intent(out) :: ends(2, 0:n), length
      type(contour) :: c
      integer :: i

      c = contour_of(problem)
      length = c%length
      do i = 0, n
         ends(:, i) = point_at(c, i*length)
      end do
   end subroutine thesis_outline

   !> The terms of the displacement of segment `j` or, if `forces` is not 0, of the force on its face.
   subroutine thesis_terms(problem, n, forces, j, terms, count) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: n, forces, j
      type(term), intent(out) :: terms(max_terms_per_segment*n)
      integer(c_int), intent(out) :: count

      if (forces == 0) then
         call displacement_terms(contour_of(problem), problem%rock_depth, j, terms, count)
      else
         call force_terms(contour_of(problem), j, terms, count)
      end if
   end subroutine thesis_terms

   !> Integrate the first `done` terms: all of them, unless that takes so long that Python should
   !> have a chance to notice Ctrl-C.
   subroutine thesis_romberg(problem, count, terms, tolerance, values, failures, done) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: count
      type(term), intent(in) :: terms(count)
      real(dp), intent(in) :: tolerance
      real(dp), intent(out) :: values(count)
      integer(c_int), intent(out) :: failures, done
      type(contour) :: c
      type(term_integrand) :: f
      type(outcome) :: total
      type(cache), allocatable, target :: known
      integer :: samples

      c = contour_of(problem)
      allocate (known)
      call clear(known)
      failures = 0
      samples = 0
      done = 0
      do while (done < count .and. samples < max_samples/4)
         done = done + 1
         values(done) = 0
         if (vanishes(terms(done), c)) cycle
         f = integrand_of(terms(done), c, problem%poisson, logical(problem%corrected))
         f%on_cyber = .true.
         f%known => known
         total = dblin(f, terms(done)%t_from, terms(done)%t_to, tolerance)
         values(done) = total%value
         if (failed(total)) failures = failures + 1
         samples = samples + max_samples - f%samples_left
      end do
   end subroutine thesis_romberg

   !> A term's integrand in the form of a SciPy LowLevelCallable.
   real(dp) function quadpack_integrand(n, variables, data) bind(c)
      integer(c_int), intent(in), value :: n
      real(dp), intent(in) :: variables(n)  !< fraction of the path, arc length
      type(user_data), intent(in) :: data
      type(term_integrand) :: f

      f = integrand_of(data%term, contour_of(data%problem), data%problem%poisson, logical(data%problem%corrected))
      quadpack_integrand = f%stretched(variables(2), variables(1))
   end function quadpack_integrand

   subroutine thesis_integrand_address(address) bind(c)
      integer(c_int64_t), intent(out) :: address

      address = transfer(c_funloc(quadpack_integrand), address)
   end subroutine thesis_integrand_address

   subroutine thesis_rows(problem, n, count, terms, values, rows) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: n, count
      type(term), intent(in) :: terms(count)
      real(dp), intent(in) :: values(count)
      real(dp), intent(out) :: rows(2, 2*n)

      rows = influence_rows(contour_of(problem), terms, values)
   end subroutine thesis_rows

   subroutine thesis_system(problem, m, influence, matrix) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: m
      real(dp), intent(in) :: influence(m, m)
      real(dp), intent(out) :: matrix(m + 1, m + 1)

      matrix = rigid_system(contour_of(problem), influence)
   end subroutine thesis_system

   subroutine thesis_faces(problem, m, influence, resultant, outer, inner) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: m
      real(dp), intent(in) :: influence(m, m), resultant(m)
      real(dp), intent(out) :: outer(m), inner(m)

      call face_stresses(contour_of(problem), influence, resultant, outer, inner)
   end subroutine thesis_faces

   subroutine thesis_at_rest(problem, n, density, k0, stress) bind(c)
      type(thesis_problem), intent(in) :: problem
      integer(c_int), intent(in) :: n
      real(dp), intent(in) :: density, k0
      real(dp), intent(out) :: stress(2*n)

      stress = at_rest_stresses(contour_of(problem), density, k0)
   end subroutine thesis_at_rest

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
