!> One solve of PSIT, for the loads of a lift or of the pit: statement 129, and 162 to 435 (Brown 1966, appendix B).
!>
!> Numbers are the listing's statement labels, and names in capitals its variables.
module soilpress_increments
   use soilpress_kinds, only: dp
   use soilpress_block_assembly, only: connect, assemble
   use soilpress_construction, only: fill, integrate_stress
   use soilpress_diagnostics, only: success, overflow, abandoned, fail, refuse, warn
   use soilpress_messages, only: filled, message_length
   use soilpress_psit_decks, only: psit_deck
   use soilpress_psit_results, only: psit_iterate, psit_solve, psit_result
   use soilpress_relaxation, only: equations, find_flexibilities, relax, out_of_balance
   use soilpress_triangles, only: stress, principal
   implicit none (type, external)
   private
   public :: start_analysis, solve_increment, finish_lift, finish_analysis

   integer, parameter :: max_intermediate_rows = 2000000
   !> Updates of a node: a fraction of a second's work, after which the host is asked whether to go on.
   integer, parameter :: updates_per_spell = 10000000
   !> Each spell takes room for the history of so many cycles.
   integer, parameter :: cycles_per_spell = 1000

   !> What Python adds to a run: progress, Ctrl-C, and a direct solver. Each function is false if the run must end.
   type, abstract, public :: psit_host
      logical :: solves_directly = .false.
   contains
      procedure(progress_report), deferred :: goes_on
      procedure(direct_solver), deferred :: has_solved
   end type psit_host

   abstract interface
      logical function progress_report(self, has_finished_lift)
         import :: psit_host
         implicit none (type, external)
         class(psit_host), intent(in) :: self
         logical, intent(in) :: has_finished_lift
      end function progress_report

      logical function direct_solver(self, system, state)
         import :: psit_host, equations, fill
         implicit none (type, external)
         class(psit_host), intent(in) :: self
         type(equations), intent(in), target :: system
         type(fill), intent(inout), target :: state
      end function direct_solver
   end interface

   !> How a run solves, and how far it has come.
   type, public :: analysis
      class(psit_host), allocatable :: host
      logical :: solves_directly = .false.
      integer :: limit            !< NCYCM, but at least 1
      integer :: interval         !< NOPIN; or the limit, if no intermediate results are kept
      integer :: solves = 0       !< so far
      integer :: rows_kept = 0    !< of intermediate results
      type(equations) :: system
   end type analysis

contains

   subroutine start_analysis(deck, intermediate, host, run, result)
      type(psit_deck), intent(in) :: deck
      logical, intent(in), optional :: intermediate
      class(psit_host), intent(in), optional :: host
      type(analysis), intent(out) :: run
      type(psit_result), intent(inout) :: result
      integer :: n, m

      if (present(host)) then
         allocate (run%host, source=host)
         run%solves_directly = host%solves_directly
      end if
      run%limit = max(deck%cycle_limit, 1)
      run%interval = run%limit
      if (present(intermediate)) then
         if (intermediate) run%interval = max(deck%results_interval, 1)
      end if
      n = size(deck%nodes, 2)
      m = size(deck%elements, 2)
      allocate (run%system%first(n + 1), run%system%flexibility(2, 2, n))
      allocate (run%system%column(6*m), run%system%blocks(2, 2, 6*m))
      deallocate (result%solves)
      allocate (result%solves(size(deck%lifts) + merge(2, 0, deck%pit%after_lift > 0)))
   end subroutine start_analysis

   !> Solve for the present loads, add the stresses to the totals, and take the loads off.
   subroutine solve_increment(kind, deck, state, run, result)
      character(len=*), intent(in) :: kind
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      type(analysis), intent(inout) :: run
      type(psit_result), intent(inout) :: result
      integer :: first, last  !< NBLOCK + 1 and NUMEL: the printed elements
      real(dp) :: load

      first = deck%block + 1
      last = state%lift%last_element
      run%solves = run%solves + 1
      associate (system => run%system, solve => result%solves(run%solves))
         call connect(deck%elements(:, :last), system%first, system%column)                ! 162 to 175
         call assemble(deck%nodes, deck%elements, state%modulus(:last), state%poisson(:last), system%first, &
                       system%column, system%blocks)                                       ! 176 to 200
         call find_flexibilities(state%restraint, state%slope, system, state%u)            ! 208 to 240
         call find_displacements(deck, state, run, result)                                 ! 243 to 304
         call find_stresses(deck, state, solve%psit_iterate)                               ! 305 to 421
         if (kind == "unit load") then
            call integrate_stress(deck, solve%stress, state)                               ! 320 to 324
         else
            state%totals(:, first:last) = state%totals(:, first:last) + solve%stress       ! 328
         end if

         call out_of_balance(system, state%restraint, state%loads, state%u, solve%residual, load)
         solve%lift = state%number
         solve%kind = kind
         solve%nodes = state%nodes
         solve%loads = state%loads(:, state%nodes)
         solve%total_stress = state%totals(:, first:last)
         solve%stiffness_blocks = system%first(size(system%first)) - 1
         solve%unbalance = solve%residual
         if (solve%cycles > 0) solve%unbalance = solve%unbalance_history(solve%cycles)
         state%loads(:, state%nodes) = 0                                                   ! 435
      end associate
      if (result%status == success) call review(run%solves, load, state%lift%tolerance, result)
   end subroutine solve_increment

   subroutine finish_lift(run, result)
      type(analysis), intent(in) :: run
      type(psit_result), intent(inout) :: result

      if (.not. allocated(run%host) .or. result%status /= success) return
      if (.not. run%host%goes_on(has_finished_lift=.true.)) call fail(result, abandoned, "")
   end subroutine finish_lift

   !> A run that has failed keeps no solve.
   pure subroutine finish_analysis(run, result)
      type(analysis), intent(in) :: run
      type(psit_result), intent(inout) :: result

      if (result%status == success) then
         result%total_stress = result%solves(run%solves)%total_stress
      else
         deallocate (result%solves)
         allocate (result%solves(0))
      end if
   end subroutine finish_analysis

   !> 243 to 304: relax until SUM is within TOLER, or NCYCLE reaches NCYCM. Every NOPIN cycles, keep the state.
   subroutine find_displacements(deck, state, run, result)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      type(analysis), intent(inout) :: run
      type(psit_result), intent(inout) :: result
      type(psit_iterate), allocatable :: kept(:)
      real(dp), allocatable :: history(:)  !< SUM, of each cycle
      integer :: done                      !< NCYCLE
      integer :: spell, cycles, count

      allocate (history(cycles_per_spell), kept(0))
      done = 0
      count = 0
      if (run%solves_directly) then
         if (.not. run%host%has_solved(run%system, state)) call fail(result, abandoned, "")
      end if
      do while (.not. run%solves_directly .and. result%status == success)
         spell = min(run%limit - done, run%interval - mod(done, run%interval), cycles_per_spell, &
                     updates_per_spell/size(state%restraint) + 1)
         if (done + spell > size(history)) history = [history, history]
         call relax(run%system, state%restraint, state%loads, state%lift%relaxation, state%lift%tolerance, state%u, &
                    history(done + 1:done + spell), cycles)
         done = done + cycles
         if (done == run%limit .or. .not. history(done) > state%lift%tolerance) exit  ! 301 and 302; NaN ends it too

         if (mod(done, run%interval) == 0) call keep_iterate(deck, state, done, kept, count, run, result)  ! 304
         if (.not. allocated(run%host)) cycle
         if (.not. run%host%goes_on(has_finished_lift=.false.)) call fail(result, abandoned, "")
      end do
      result%solves(run%solves)%cycles = done
      result%solves(run%solves)%unbalance_history = history(:done)
      result%solves(run%solves)%intermediate = kept(:count)
   end subroutine find_displacements

   !> 305 to 421 while NCHECK is 1.
   pure subroutine keep_iterate(deck, state, cycles, kept, count, run, result)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(in) :: state
      integer, intent(in) :: cycles
      type(psit_iterate), allocatable, intent(inout) :: kept(:)
      integer, intent(inout) :: count  !< of those in use
      type(analysis), intent(inout) :: run
      type(psit_result), intent(inout) :: result
      type(psit_iterate), allocatable :: longer(:)

      if (count == size(kept)) then
         allocate (longer(2*count + 1))
         longer(:count) = kept
         call move_alloc(longer, kept)
      end if
      count = count + 1
      kept(count)%cycles = cycles
      call find_stresses(deck, state, kept(count))
      run%rows_kept = run%rows_kept + size(state%nodes) + state%lift%last_element
      if (run%rows_kept <= max_intermediate_rows) return
      call refuse(result, "results_interval", filled("the intermediate results exceed {} rows; raise " &
                                                     //"results_interval (card 2, columns 21-24)", &
                                                     [real(max_intermediate_rows, dp)]))
   end subroutine keep_iterate

   !> 305 to 421, but for the totals: the displacements in place, and the stresses of the printed elements.
   pure subroutine find_stresses(deck, state, found)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(in) :: state
      type(psit_iterate), intent(inout) :: found
      real(dp) :: corners(2, 3), moved(2, 3), sigma(3)
      integer :: e     !< N
      integer :: line  !< L, its printed number
      integer :: i

      found%displacement = state%u(:, state%nodes)
      allocate (found%stress(3, state%lift%last_element - deck%block))
      allocate (found%principal(4, state%lift%last_element - deck%block))
      do line = 1, size(found%stress, 2)
         e = line + deck%block
         do i = 1, 3
            corners(:, i) = deck%nodes(1:2, deck%elements(i, e))
            moved(:, i) = state%u(1:2, deck%elements(i, e))
         end do
         sigma = stress(corners, state%modulus(e), state%poisson(e), moved)
         found%stress(1:3, line) = sigma
         found%principal(1:4, line) = principal(sigma)
      end do
   end subroutine find_stresses

   !> Not in the listing: refuse a solve that has overflowed, and warn of one that has not reached equilibrium.
   pure subroutine review(number, load, tolerance, result)
      integer, intent(in) :: number
      real(dp), intent(in) :: load  !< the sum of the sizes of the loads
      real(dp), intent(in) :: tolerance
      type(psit_result), intent(inout) :: result
      character(len=message_length) :: cause

      associate (solve => result%solves(number))
         if (.not. is_finite(solve)) then
            call fail(result, overflow, about(solve, "the arithmetic overflows; check the sizes of the deck's numbers"))
         else if (solve%cycles > 0 .and. solve%unbalance > tolerance) then
            cause = filled("the cycle limit of {} was reached with an unbalance of {}, above the tolerance of {}; " &
                           //'raise the limit or use solver="direct" in Python', &
                           [real(solve%cycles, dp), solve%unbalance, tolerance], digits=3)
            call warn(result, about(solve, cause))
         else if (load > 0 .and. solve%residual > 1.0e-3_dp*load) then
            cause = "ill-conditioning"
            if (solve%cycles > 0) then
               cause = "false convergence (the tolerance is loose, and omits supported nodes; use " &
                       //'solver="direct" in Python)'
            end if
            cause = filled(trim(cause)//" leaves {} of a load of {} unbalanced", [solve%residual, load], digits=3)
            call warn(result, about(solve, cause))
         end if
      end associate
   end subroutine review

   pure logical function is_finite(solve)
      type(psit_solve), intent(in) :: solve

      is_finite = abs(solve%unbalance + solve%residual) <= huge(1.0_dp) &
                  .and. all(abs(solve%principal) <= huge(1.0_dp)) .and. all(abs(solve%total_stress) <= huge(1.0_dp))
   end function is_finite

   pure character(len=message_length) function about(solve, finding)
      type(psit_solve), intent(in) :: solve
      character(len=*), intent(in) :: finding

      about = filled("PSIT, lift {} ("//trim(solve%kind)//"): "//finding, [real(solve%lift, dp)])
   end function about
end module soilpress_increments
