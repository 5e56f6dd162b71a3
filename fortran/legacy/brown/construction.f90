!> The loads of building a fill, and the integration of their stresses (Brown 1966, sections 1.2 to 1.4).
!>
!> Numbers are PSIT's statement labels, and names in capitals its variables.
module soilpress_construction
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: diagnostics, warn
   use soilpress_messages, only: filled
   use soilpress_psit_decks, only: psit_deck, psit_lift, free, is_unit_load, listed
   use soilpress_triangles, only: area, nodal_forces
   implicit none (type, external)
   private
   public :: start_fill, place_lift, add_unit_load, add_lift_weight, dig_pit, refill_pit, integrate_stress

   !> What the listing carries from one solve to the next. Arrays have a column for each node or element of the deck.
   type, public :: fill
      integer :: number                           !< NAL, of the lift
      type(psit_lift) :: lift                     !< its cards
      integer :: old_elements                     !< NNUMEL - 1: those of the lifts before
      logical, allocatable :: is_in_place(:)
      integer, allocatable :: nodes(:)            !< MNP, the nodes in place
      integer, allocatable :: restraint(:)        !< NFIX where a support is in force, and otherwise `free`
      real(dp), allocatable :: slope(:)           !< SLOPE
      real(dp), allocatable :: loads(:, :)        !< XLOAD and YLOAD
      real(dp), allocatable :: u(:, :)            !< DSX and DSY
      real(dp), allocatable :: modulus(:)         !< ET
      real(dp), allocatable :: poisson(:)         !< XU, of each element's lift
      real(dp), allocatable :: unit_stress(:, :)  !< SIGXX, SIGYY and SIGXY, under the last unit load
      real(dp), allocatable :: totals(:, :)       !< SIGXXT, SIGYYT and SIGXYT
   end type fill

contains

   !> 110, and the storage that the listing takes to be zero.
   pure subroutine start_fill(deck, state)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(out) :: state
      integer :: n, m, i

      n = size(deck%nodes, 2)
      m = size(deck%elements, 2)
      allocate (state%is_in_place(n), source=.false.)
      allocate (state%restraint(n), source=free)
      allocate (state%slope(n), state%poisson(m), source=0.0_dp)
      allocate (state%loads(2, n), state%u(2, n), state%unit_stress(3, m), state%totals(3, m), source=0.0_dp)
      allocate (state%modulus(m), source=deck%modulus(1))
      if (size(deck%modulus) == m) state%modulus = deck%modulus
      if (allocated(deck%loads)) state%loads = deck%loads
      if (allocated(deck%guesses)) state%u = deck%guesses
      do i = 1, size(deck%supports)
         state%slope(deck%supports(i)%node) = deck%supports(i)%slope
      end do
   end subroutine start_fill

   !> 120 to 127, and 153 to 155: bring a lift's elements, nodes and supports into play.
   pure subroutine place_lift(deck, number, state)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: number  !< NAL
      type(fill), intent(inout) :: state
      integer :: e, i

      state%number = number
      state%lift = deck%lifts(number)
      state%old_elements = 0
      if (number > 1) state%old_elements = deck%lifts(number - 1)%last_element
      do e = state%old_elements + 1, state%lift%last_element
         state%poisson(e) = state%lift%poisson
         state%is_in_place(deck%elements(:, e)) = .true.
      end do
      state%nodes = pack([(i, i=1, size(state%is_in_place))], state%is_in_place)
      state%restraint = free
      do i = 1, state%lift%supports
         state%restraint(deck%supports(i)%node) = deck%supports(i)%kind
      end do
      call renew_guesses(deck, state%lift%guess, state)
   end subroutine place_lift

   !> 139 to 145: a unit downward pressure on the lift's surface (section 1.3).
   pure subroutine add_unit_load(deck, state, run)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      class(diagnostics), intent(inout) :: run
      real(dp) :: half_width  !< UNITL
      integer :: first, n

      do first = 1, 3, 2
         do n = state%lift%surface(first), state%lift%surface(first + 1) - 1
            half_width = abs(deck%nodes(1, n + 1) - deck%nodes(1, n))/2
            state%loads(2, n:n + 1) = state%loads(2, n:n + 1) - half_width
         end do
      end do
      if (state%number == 1) return
      if (is_unit_load(deck%lifts(state%number - 1))) return
      call warn(run, filled("PSIT, lift {}: a unit-load lift after a gravity lift integrates from stale unit " &
                            //"stresses and a stale elevation, as the listing does, so the totals are wrong", &
                            [real(state%number, dp)]))
   end subroutine add_unit_load

   !> 146: the weight of the new elements, from NFEL to NLEL.
   pure subroutine add_lift_weight(deck, state)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      integer :: e

      do e = state%old_elements + 1, state%lift%last_element
         call add_weight(deck, e, state%lift%density, state%loads)
      end do
   end subroutine add_lift_weight

   !> 505 to 570: take away the pit's stiffness, and load its edge with what undoes its weight and its stresses
   !> (section 1.4).
   pure subroutine dig_pit(deck, state)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      real(dp), allocatable :: released(:, :)  !< FRX and FRY
      integer, allocatable :: edge(:)          !< NPFREE
      real(dp) :: corners(2, 3), forces(3, 6)
      integer :: e  !< LL
      integer :: i, corner, component

      allocate (released(2, size(state%loads, 2)), source=0.0_dp)
      do i = 1, size(deck%pit%elements)
         e = deck%pit%elements(i)
         state%modulus(e) = 0
         corners = deck%nodes(:, deck%elements(:, e))
         forces = nodal_forces(corners, state%totals(:, e))
         do corner = 1, 3  ! 530
            associate (load => released(:, deck%elements(corner, e)))
               load(2) = load(2) + area(corners)*state%lift%density/3
               do component = 1, 3
                  load = load + forces(component, 2*corner - 1:2*corner)
               end do
            end associate
         end do
      end do
      allocate (edge, source=listed(deck%pit%nodes))
      state%loads(:, edge) = released(:, edge)  ! 540 to 570
      call renew_guesses(deck, deck%pit%guess, state)
   end subroutine dig_pit

   !> 580 to 590, which go on at 147: give the pit the refill's stiffness and weight (section 1.4).
   pure subroutine refill_pit(deck, state, run)
      type(psit_deck), intent(in) :: deck
      type(fill), intent(inout) :: state
      class(diagnostics), intent(inout) :: run
      integer :: i

      state%modulus(deck%pit%elements) = deck%pit%modulus
      do i = 1, size(deck%pit%elements)  ! 147 takes NELOUT only after a unit load
         call add_weight(deck, merge(deck%pit%elements(i), i, is_unit_load(state%lift)), deck%pit%density, state%loads)
      end do
      associate (renewed => state%nodes(deck%renew_from:))  ! 203: the guess undoes the excavation's heave
         state%u(1, renewed) = 0
         state%u(2, renewed) = -state%u(2, renewed)
      end associate
      if (is_unit_load(state%lift)) return
      call warn(run, filled("PSIT, lift {}: a refill after a gravity lift puts its weight on elements 1 to {} and " &
                            //"not in the pit, as the listing does, so the totals are wrong", &
                            real([state%number, size(deck%pit%elements)], dp)))
   end subroutine refill_pit

   !> 320 to 324: one trapezoid of the integral of the unit-load stress over the height of fill (eqs. 1.2.4 and 1.3.2).
   !> An old element starts it at the last surface. A new one starts at its centroid, with the stress (0, -1, 0).
   pure subroutine integrate_stress(deck, stress, state)
      type(psit_deck), intent(in) :: deck
      real(dp), intent(in) :: stress(:, deck%block + 1:)  !< X, Y and XY
      type(fill), intent(inout) :: state
      real(dp) :: start   !< CG
      real(dp) :: weight  !< TMUL
      integer :: e

      do e = deck%block + 1, state%lift%last_element
         if (e > state%old_elements) then
            start = sum(deck%nodes(2, deck%elements(:, e)))/3
            state%unit_stress(:, e) = [0, -1, 0]
         else
            start = deck%lifts(state%number - 1)%elevation
         end if
         weight = (state%lift%elevation - start)*state%lift%density/2
         state%totals(1:3, e) = state%totals(1:3, e) + (state%unit_stress(1:3, e) + stress(1:3, e))*weight
         state%unit_stress(1:3, e) = stress(1:3, e)
      end do
   end subroutine integrate_stress

   !> 158 to 161: a third of an element's weight, DL, on each of its nodes.
   pure subroutine add_weight(deck, e, density, loads)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: e             !< N
      real(dp), intent(in) :: density      !< RORG
      real(dp), intent(inout) :: loads(:, :)
      real(dp) :: corners(2, 3)

      corners = deck%nodes(:, deck%elements(:, e))
      loads(2, deck%elements(:, e)) = loads(2, deck%elements(:, e)) - area(corners)*density/3
   end subroutine add_weight

   !> 201 to 205: the displacements to start from. The nodes before the NFROM-th keep the last solution.
   pure subroutine renew_guesses(deck, guess, state)
      type(psit_deck), intent(in) :: deck
      real(dp), intent(in) :: guess  !< DISPL or DORG
      type(fill), intent(inout) :: state
      integer :: i

      do i = deck%renew_from, size(state%nodes)
         state%u(:, state%nodes(i)) = [0.0_dp, guess]
      end do
   end subroutine renew_guesses
end module soilpress_construction
