!> From influence factors to contact stresses (Al-Hunaidi 1984, eqs. 3.1 to 3.16).
!>
!> Vectors of tractions hold the normal ones, then the tangential. Names in capitals are the listing's.
module soilpress_contact
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, locate, point_at, pi, pipe_program, flafdn_program
   use soilpress_diagnostics, only: success, singular, fail, warn
   use soilpress_gauss, only: gauss, gauss_result
   use soilpress_thesis_problems, only: thesis_problem, contact_result, contour_of, name_of
   implicit none (type, external)
   private
   public :: lay_out, solve_tractions, share_between_faces, add_stress_at_rest

contains

   !> Loops 4 to 11: the ends and the middles of the segments. The tractions start as zeros; after bad input, as empty.
   pure subroutine lay_out(problem, result)
      type(thesis_problem), intent(in) :: problem
      type(contact_result), intent(inout) :: result
      type(contour) :: c
      real(dp) :: spacing
      integer :: n  !< L
      integer :: on_pipe, on_footing, i

      n = merge(problem%segments/2, 0, result%status == success)
      on_pipe = merge(n, 0, problem%program == pipe_program)
      on_footing = n - on_pipe
      associate (r => result)
         allocate (r%outline(2, n + min(n, 1)), r%position(n))
         allocate (r%resultant_normal(n), r%resultant_tangential(n), source=0.0_dp)
         allocate (r%outer_normal(on_pipe), r%outer_tangential(on_pipe), source=0.0_dp)
         allocate (r%inner_normal(on_pipe), r%inner_tangential(on_pipe), source=0.0_dp)
         allocate (r%original_normal(on_pipe), r%original_tangential(on_pipe), source=0.0_dp)
         allocate (r%final_normal(on_pipe), r%final_tangential(on_pipe), source=0.0_dp)
         allocate (r%lower_normal(on_footing), r%lower_tangential(on_footing), source=0.0_dp)
         allocate (r%upper_normal(on_footing), r%upper_tangential(on_footing), source=0.0_dp)
      end associate
      if (n == 0) return

      c = contour_of(problem)
      spacing = merge(problem%angle/problem%segments, c%length, c%radius > 0)
      do i = 0, n
         result%outline(:, i + 1) = point_at(c, i*c%length)
      end do
      do i = 1, n
         result%position(i) = (i - 0.5_dp)*spacing
      end do
   end subroutine lay_out

   !> Loops 90 to 105, and LEQT1F: every node sinks alike and none moves sideways (eq. 3.1, or 3.12), and the
   !> tractions carry the load (eq. 3.7, or 3.13). The last unknown is the displacement, here times the modulus.
   pure subroutine solve_tractions(problem, factors, result)
      type(thesis_problem), intent(in) :: problem
      real(dp), intent(in) :: factors(:, :)  !< A after loop 30
      type(contact_result), intent(inout) :: result
      real(dp), allocatable :: matrix(:, :)  !< A
      real(dp), allocatable :: loads(:)      !< B
      type(gauss_result) :: solution
      type(contour) :: c
      real(dp) :: chord(2)
      integer :: n     !< L
      integer :: last  !< K
      integer :: i

      c = contour_of(problem)
      n = c%count
      last = 2*n + 1
      allocate (matrix(last, last), source=0.0_dp)
      matrix(:2*n, :2*n) = factors
      matrix(:n, last) = -1  ! loop 90
      do i = 1, n            ! loop 100
         chord = point_at(c, i*c%length) - point_at(c, (i - 1)*c%length)
         matrix(last, i) = 2*chord(2)
         matrix(last, n + i) = 2*chord(1)
      end do
      allocate (loads(last), source=0.0_dp)
      loads(last) = merge(-pi*problem%breadth**2*problem%density, problem%load, problem%program == pipe_program)

      call gauss(matrix, loads, solution)
      if (solution%status /= success) then
         call fail(result, singular, trim(name_of(problem))//"'s equations are singular for these sizes; " &
                   //'use quadrature="quadpack" in Python')
         return
      end if
      do i = 1, size(solution%warnings)
         call warn(result, solution%warnings(i))
      end do
      result%resultant_normal = solution%x(:n, 1)
      result%resultant_tangential = solution%x(n + 1:2*n, 1)
      result%displacement = solution%x(last, 1)/problem%modulus
   end subroutine solve_tractions

   !> Loops 110 to 166: one face's stress is the force across its detour, and the other face has the rest of the
   !> resultant (eqs. 3.8, 3.9 and 3.16).
   pure subroutine share_between_faces(problem, factors, result)
      type(thesis_problem), intent(in) :: problem
      real(dp), intent(in) :: factors(:, :)  !< A after loop 40
      type(contact_result), intent(inout) :: result
      real(dp) :: resultant(problem%segments)  !< B
      real(dp) :: force(problem%segments)      !< the sums of loop 125, over AREA
      real(dp) :: normal(problem%segments/2), tangential(problem%segments/2)  !< RS and TS
      real(dp) :: node(2), cosine, sine
      type(contour) :: c
      integer :: n, i

      c = contour_of(problem)
      n = c%count
      resultant = [result%resultant_normal, result%resultant_tangential]
      force = matmul(factors, resultant)/c%length
      if (problem%program == flafdn_program) then  ! its detour runs below
         result%lower_normal = force(:n)
         result%lower_tangential = force(n + 1:)
         result%upper_normal = result%lower_normal - result%resultant_normal
         result%upper_tangential = result%resultant_tangential - result%lower_tangential
         return
      end if

      do i = 1, n  ! loop 165
         call locate(c, (i - 0.5_dp)*c%length, 1, node, cosine, sine)
         normal(i) = force(i)*cosine - force(n + i)*sine
         tangential(i) = -force(i)*sine - force(n + i)*cosine
      end do
      if (problem%program == pipe_program) then  ! loop 166
         result%outer_normal = normal
         result%outer_tangential = tangential
         result%inner_normal = result%resultant_normal + normal
         result%inner_tangential = result%resultant_tangential - tangential
      else
         result%upper_normal = normal
         result%upper_tangential = tangential
         result%lower_normal = result%resultant_normal + normal
         result%lower_tangential = result%resultant_tangential - tangential
      end if
   end subroutine share_between_faces

   !> ORFORCE, in PIPEPLO: the stresses on the contour before the pipe is there, signed as the outer face's.
   pure subroutine add_stress_at_rest(problem, result)
      type(thesis_problem), intent(in) :: problem
      type(contact_result), intent(inout) :: result
      real(dp) :: overburden  !< VS
      real(dp) :: node(2), cosine, sine
      type(contour) :: c
      integer :: i

      c = contour_of(problem)
      do i = 1, c%count
         call locate(c, (i - 0.5_dp)*c%length, 1, node, cosine, sine)
         overburden = problem%density*node(1)
         result%original_normal(i) = overburden*(cosine**2 + problem%k0*sine**2)
         result%original_tangential(i) = overburden*(problem%k0 - 1)*sine*cosine
      end do
      result%final_normal = result%outer_normal + result%original_normal
      result%final_tangential = result%outer_tangential + result%original_tangential
   end subroutine add_stress_at_rest
end module soilpress_contact
