!> PSIT: the stresses in a fill that is built in lifts, on constant-strain triangles in plane stress.
!>
!> C. B. Brown, Rigid Culverts Under High Fills (1966), sections 1.2 to 1.4 and appendix B. Numbers are the listing's
!> statement labels, and names in capitals its variables.
module soilpress_psit
   use soilpress_construction, only: fill, start_fill, place_lift, add_unit_load, add_lift_weight, dig_pit, refill_pit
   use soilpress_deck_rules, only: check_deck
   use soilpress_diagnostics, only: success
   use soilpress_increments, only: analysis, psit_host, start_analysis, solve_increment, finish_lift, finish_analysis
   use soilpress_psit_decks, only: psit_deck, is_unit_load
   use soilpress_psit_results, only: psit_result
   implicit none (type, external)
   private
   public :: psit

contains

   !> The main program, from statement 110 to statement 442.
   subroutine psit(deck, result, intermediate, host)
      type(psit_deck), intent(in) :: deck
      type(psit_result), intent(out) :: result
      logical, intent(in), optional :: intermediate  !< whether to keep the states of every NOPIN cycles; by default not
      class(psit_host), intent(in), optional :: host  !< for Python alone, whose decks are checked when they are made
      type(fill) :: state
      type(analysis) :: run
      integer :: number  !< NAL

      allocate (result%warnings(0), result%solves(0), result%total_stress(3, 0))
      if (.not. present(host)) call check_deck(deck, result)
      if (result%status /= success) return
      call start_fill(deck, state)                                        ! 110
      call start_analysis(deck, intermediate, host, run, result)

      do number = 1, size(deck%lifts)
         call place_lift(deck, number, state)                             ! 120 to 127
         if (is_unit_load(deck%lifts(number))) then
            call add_unit_load(deck, state, result)                       ! 139 to 145
            call solve_increment("unit load", deck, state, run, result)   ! 129, and 162 to 435
         else
            call add_lift_weight(deck, state)                             ! 146 to 161
            call solve_increment("gravity", deck, state, run, result)
         end if

         if (number == deck%pit%after_lift .and. result%status == success) then
            call dig_pit(deck, state)                                     ! 505 to 570
            call solve_increment("excavation", deck, state, run, result)
            if (result%status /= success) exit
            call refill_pit(deck, state, result)                          ! 580 to 590
            call solve_increment("refill", deck, state, run, result)
            state%u(:, :deck%renew_from) = 0                              ! 502 and 503
         end if
         call finish_lift(run, result)
         if (result%status /= success) exit
      end do                                                              ! 440
      call finish_analysis(run, result)
   end subroutine psit
end module soilpress_psit
