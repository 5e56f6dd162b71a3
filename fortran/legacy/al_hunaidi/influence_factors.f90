!> The influence factors: loops 30 and 35, and loops 40 and 45 (Al-Hunaidi 1984, eqs. 2.4, 3.5 and 3.6).
!>
!> Both pairs of loops fill the listing's A. Its rows hold the vertical components and then the horizontal, and its
!> columns the normal tractions and then the tangential. A factor is a signed sum of DBLIN calls, its terms.
module soilpress_influence_factors
   use soilpress_kinds, only: dp
   use soilpress_cautious_romberg, only: outcome, failed
   use soilpress_contours, only: contour
   use soilpress_double_integral, only: integrate_twice
   use soilpress_influence_terms, only: term, displacement_terms, force_terms, max_terms_per_segment
   use soilpress_span_cache, only: cache, clear
   use soilpress_term_integrands, only: term_integrand, integrand_of, vanishes
   use soilpress_thesis_problems, only: thesis_problem, contour_of
   implicit none (type, external)
   private
   public :: integrate_factors, integrate_node

   !> The two sets of factors: each node's displacement times the modulus, and the force on one face of each segment.
   integer, parameter, public :: of_displacement = 1, of_force = 2
   !> AERR
   real(dp), parameter, public :: tolerance = 1.0e-4_dp

   !> DBLIN. Python extends it, to notice Ctrl-C and to offer QUADPACK.
   type, public :: quadrature
      integer :: failures = 0
      logical :: is_abandoned = .false.
   contains
      procedure :: integrate
   end type quadrature

contains

   !> Loops 30 and 40, over the nodes.
   subroutine integrate_factors(problem, factors, failures)
      type(thesis_problem), intent(in) :: problem
      real(dp), allocatable, intent(out) :: factors(:, :, :)  !< A: (row, column, set)
      integer, intent(out) :: failures
      type(quadrature) :: rule
      integer :: set, j

      allocate (factors(problem%segments, problem%segments, of_displacement:of_force))
      do set = of_displacement, of_force
         do j = 1, problem%segments/2
            call integrate_node(problem, set, j, rule, factors(:, :, set))
         end do
      end do
      failures = rule%failures
   end subroutine integrate_factors

   !> Loop 35 or loop 45: the rows J and J + L of A.
   subroutine integrate_node(problem, set, j, rule, factors)
      type(thesis_problem), intent(in) :: problem
      integer, intent(in) :: set
      integer, intent(in) :: j                  !< J
      class(quadrature), intent(inout) :: rule
      real(dp), intent(inout) :: factors(:, :)  !< A; its other rows are left alone
      real(dp) :: rows(2, problem%segments)     !< VDP1 + VDP2 to HDQ1 + HDQ2, or VSP1 + VSP2 to HSQ1 + HSQ2
      type(cache), allocatable, target :: known
      type(term), allocatable :: terms(:)
      type(term_integrand) :: f
      type(contour) :: c
      real(dp) :: value
      integer :: count, k, column

      c = contour_of(problem)
      allocate (terms(max_terms_per_segment*c%count), known)
      call clear(known)
      if (set == of_displacement) then
         call displacement_terms(c, problem%rock_depth, j, terms, count)
      else
         call force_terms(c, j, terms, count)
      end if

      rows = 0
      do k = 1, count
         if (vanishes(terms(k), c)) cycle
         f = integrand_of(terms(k), c, problem%poisson, logical(problem%corrected))
         f%on_cyber = .true.
         f%known => known
         call rule%integrate(f, terms(k)%t_from, terms(k)%t_to, value)
         if (rule%is_abandoned) exit
         column = terms(k)%segment + (terms(k)%traction - 1)*c%count
         rows(terms(k)%component, column) = rows(terms(k)%component, column) + terms(k)%weight*value
      end do
      factors(j, :) = rows(1, :)
      factors(j + c%count, :) = rows(2, :)
   end subroutine integrate_node

   !> One call of DBLIN. The listing never reads its IER, so an integral that fails counts as zero.
   subroutine integrate(self, f, t_from, t_to, value)
      class(quadrature), intent(inout) :: self
      type(term_integrand), intent(inout), target :: f  !< FSXPR or its kin, with the limits of its path
      real(dp), intent(in) :: t_from, t_to              !< T1 and T2
      real(dp), intent(out) :: value
      type(outcome) :: total

      total = integrate_twice(f, t_from, t_to, tolerance)
      value = total%value
      if (failed(total)) self%failures = self%failures + 1
   end subroutine integrate
end module soilpress_influence_factors
