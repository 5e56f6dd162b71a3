!> PSIT as Python calls it. `psit_load` copies a deck, and gives a handle. That is used up either by `psit_check`, or by
!> `psit_run` and then `psit_fetch`, since only the run can tell the sizes of the results.
module soilpress_psit_api
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_int, c_int64_t, c_loc, c_null_ptr, c_ptr
   use soilpress_kinds, only: dp
   use soilpress_construction, only: fill
   use soilpress_deck_rules, only: broken_rule, find_broken_rule
   use soilpress_increments, only: psit_host
   use soilpress_psit, only: psit
   use soilpress_psit_decks, only: psit_deck, psit_lift, psit_pit, psit_support
   use soilpress_psit_results, only: psit_iterate, psit_result
   use soilpress_python_calls, only: ask, export_text, line_length
   use soilpress_relaxation, only: equations
   implicit none (type, external)
   private
   public :: psit_load, psit_check, psit_run, psit_fetch

   !> What a handle points to.
   type :: job
      type(psit_deck) :: deck
      type(psit_result) :: result
   end type job

   !> A solve, or one of the iterates that come before it. Python's `_STATE` has the same fields.
   type, bind(c) :: state_summary
      character(kind=c_char) :: kind(10)        !< blank for an iterate
      integer(c_int) :: lift, cycles, stiffness_blocks
      integer(c_int) :: node_end, element_end   !< of its rows among those of all states
      real(c_double) :: unbalance, residual
   end type state_summary

   !> What the direct solver works on. Python's `Equations` has the same fields.
   type, bind(c) :: equations_request
      integer(c_int) :: nodes
      type(c_ptr) :: first, column, restraint, blocks, flexibility, loads, u
   end type equations_request

   type, extends(psit_host) :: python_host
      integer(c_int64_t) :: monitor, solver  !< the addresses of callbacks
   contains
      procedure :: goes_on, has_solved
   end type python_host

contains

   subroutine psit_load(n, nodes, loads, guesses, m, elements, modulus, s, supports, l, lifts, block, cycle_limit, &
                        renew_from, results_interval, after_lift, d, pit_elements, e, pit_nodes, pit_density, &
                        pit_modulus, pit_guess, handle) bind(c)
      integer(c_int), intent(in) :: n, m, s, l, d, e
      real(dp), intent(in) :: nodes(2, n), loads(2, n), guesses(2, n), modulus(m)
      integer(c_int), intent(in) :: elements(3, m), block, cycle_limit, renew_from, results_interval
      type(psit_support), intent(in) :: supports(s)
      type(psit_lift), intent(in) :: lifts(l)
      integer(c_int), intent(in) :: after_lift, pit_elements(d), pit_nodes(e)
      real(dp), intent(in) :: pit_density, pit_modulus, pit_guess
      integer(c_int64_t), intent(out) :: handle
      type(job), pointer :: new

      allocate (new)
      new%deck = psit_deck(nodes, elements, modulus, supports, lifts, loads=loads, guesses=guesses, block=block, &
                           cycle_limit=cycle_limit, renew_from=renew_from, results_interval=results_interval)
      new%deck%pit = psit_pit(after_lift, pit_elements, pit_nodes, pit_density, pit_modulus, pit_guess)
      handle = transfer(c_loc(new), handle)
   end subroutine psit_load

   subroutine psit_check(handle, status, number, card, field, text, length) bind(c)
      integer(c_int64_t), intent(in) :: handle
      integer(c_int), intent(out) :: status, number, length
      character(kind=c_char), intent(out) :: card(12), field(24), text(line_length)
      type(job), pointer :: loaded
      type(broken_rule) :: rule

      call c_f_pointer(transfer(handle, c_null_ptr), loaded)
      call find_broken_rule(loaded%deck, rule)
      deallocate (loaded)
      status = rule%status
      number = rule%number
      card = transfer(rule%card, card)
      field = transfer(rule%argument, field)
      call export_text(rule, text, length)
   end subroutine psit_check

   !> Run a deck that has been checked.
   subroutine psit_run(handle, intermediate, monitor, solver, states, nodes, elements, cycles, lines) bind(c)
      integer(c_int64_t), intent(in) :: handle
      integer(c_int), intent(in) :: intermediate
      integer(c_int64_t), intent(in) :: monitor, solver  !< the second is 0 for relaxation
      integer(c_int), intent(out) :: states, nodes, elements, lines  !< the sizes for `psit_fetch`
      integer(c_int64_t), intent(out) :: cycles
      type(job), pointer :: loaded
      type(psit_result), pointer :: found
      type(python_host) :: host
      integer :: i, count

      call c_f_pointer(transfer(handle, c_null_ptr), loaded)
      found => loaded%result
      host%solves_directly = solver /= 0  ! flang 19 cannot compile this type's constructor
      host%monitor = monitor
      host%solver = solver
      call psit(loaded%deck, found, intermediate /= 0, host)
      states = 0
      nodes = 0
      elements = 0
      cycles = 0
      do i = 1, size(found%solves)
         count = size(found%solves(i)%intermediate) + 1
         states = states + count
         nodes = nodes + count*size(found%solves(i)%nodes)
         elements = elements + count*size(found%solves(i)%stress, 2)
         cycles = cycles + found%solves(i)%cycles
      end do
      lines = size(found%warnings) + 1
   end subroutine psit_run

   !> Stack the states' arrays. An iterate's rows of nodes, loads and totals are not set.
   subroutine psit_fetch(handle, s, n, m, c, lines, states, nodes, loads, displacement, stress, principal, totals, &
                         history, status, text, length) bind(c)
      integer(c_int64_t), intent(in) :: handle, c
      integer(c_int), intent(in) :: s, n, m, lines
      type(state_summary), intent(out) :: states(s)
      integer(c_int64_t), intent(out) :: nodes(n)
      real(dp), intent(out) :: loads(2, n), displacement(2, n), stress(3, m), principal(4, m), totals(3, m), history(c)
      integer(c_int), intent(out) :: status, length
      character(kind=c_char), intent(out) :: text(lines*line_length)
      type(job), pointer :: loaded
      type(psit_result), pointer :: found
      integer(c_int64_t) :: cycles
      integer :: i, j, count, node_end, element_end

      call c_f_pointer(transfer(handle, c_null_ptr), loaded)
      found => loaded%result
      count = 0
      node_end = 0
      element_end = 0
      cycles = 0
      do i = 1, size(found%solves)
         associate (solve => found%solves(i))
            do j = 1, size(solve%intermediate)
               call stack(solve%intermediate(j))
            end do
            call stack(solve%psit_iterate)
            states(count) = state_summary(transfer(solve%kind, c_char_"a", 10), solve%lift, solve%cycles, &
                                          solve%stiffness_blocks, node_end, element_end, solve%unbalance, &
                                          solve%residual)
            nodes(node_end - size(solve%nodes) + 1:node_end) = solve%nodes
            loads(:, node_end - size(solve%nodes) + 1:node_end) = solve%loads
            totals(:, element_end - size(solve%total_stress, 2) + 1:element_end) = solve%total_stress
            history(cycles + 1:cycles + solve%cycles) = solve%unbalance_history
            cycles = cycles + solve%cycles
            deallocate (solve%loads, solve%total_stress, solve%unbalance_history)
         end associate
      end do
      status = found%status
      call export_text(found, text, length)
      deallocate (loaded)

   contains

      !> Each array is freed once it has been copied, so that large results are not held twice.
      subroutine stack(state)
         type(psit_iterate), intent(inout) :: state

         count = count + 1
         displacement(:, node_end + 1:node_end + size(state%displacement, 2)) = state%displacement
         stress(:, element_end + 1:element_end + size(state%stress, 2)) = state%stress
         principal(:, element_end + 1:element_end + size(state%stress, 2)) = state%principal
         node_end = node_end + size(state%displacement, 2)
         element_end = element_end + size(state%stress, 2)
         states(count) = state_summary(c_char_" ", 0, state%cycles, 0, node_end, element_end, 0, 0)
         deallocate (state%displacement, state%stress, state%principal)
      end subroutine stack
   end subroutine psit_fetch

   logical function goes_on(self, has_finished_lift)
      class(python_host), intent(in) :: self
      logical, intent(in) :: has_finished_lift
      integer(c_int), target :: lifts

      lifts = merge(1, 0, has_finished_lift)
      goes_on = .not. ieee_is_nan(ask(self%monitor, c_loc(lifts)))
   end function goes_on

   logical function has_solved(self, system, state)
      class(python_host), intent(in) :: self
      type(equations), intent(in), target :: system
      type(fill), intent(inout), target :: state
      type(equations_request), target :: request

      request = equations_request(size(state%restraint), c_loc(system%first), c_loc(system%column), &
                                  c_loc(state%restraint), c_loc(system%blocks), c_loc(system%flexibility), &
                                  c_loc(state%loads), c_loc(state%u))
      has_solved = .not. ieee_is_nan(ask(self%solver, c_loc(request)))
   end function has_solved
end module soilpress_psit_api
