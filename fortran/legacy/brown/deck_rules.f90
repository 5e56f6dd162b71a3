!> The rules that PSIT assumes of a deck. The listing checks only the areas, at statement 701.
module soilpress_deck_rules
   use soilpress_kinds, only: dp
   use soilpress_connectivity, only: mesh_loose_triangle
   use soilpress_diagnostics, only: diagnostics, success, largest_input, refuse, require_between, require_positive
   use soilpress_messages, only: filled
   use soilpress_psit_decks, only: psit_deck, psit_support, fixed, slides_vertically, slides_on_slope, is_unit_load, &
                                   listed
   implicit none (type, external)
   private
   public :: check_deck, find_broken_rule

   integer, parameter :: max_cycles = 10000000, max_pieces = 1000
   !> Nodes and elements, counted once for each lift. The results of so many take about 3 GB.
   real(dp), parameter :: max_rows = 5.0e7_dp

   !> The first rule that is broken. Its `argument` names the fields at fault, as Python's card reader knows them.
   type, extends(diagnostics), public :: broken_rule
      character(len=12) :: card = ""  !< the kind of card, if one is at fault
      integer :: number = 0           !< among those of its kind
   end type broken_rule

contains

   pure subroutine check_deck(deck, run)
      type(psit_deck), intent(in) :: deck
      class(diagnostics), intent(inout) :: run
      type(broken_rule) :: rule

      call find_broken_rule(deck, rule)
      if (rule%status /= success) call refuse(run, rule%argument, rule%message)
   end subroutine check_deck

   !> Each check relies on those before it, and so is made only if they have passed.
   pure subroutine find_broken_rule(deck, rule)
      type(psit_deck), intent(in) :: deck
      type(broken_rule), intent(out) :: rule
      integer, allocatable :: first_element(:)  ! that has each node, which is in place from then on
      integer :: number

      allocate (rule%warnings(0))
      call check_shapes(deck, rule)
      if (rule%status /= success) return
      call check_elements(deck, first_element, rule)
      if (rule%status == success) call check_supports(deck, rule)
      do number = 1, size(deck%lifts)
         if (rule%status == success) call check_lift(deck, number, rule)
         if (rule%status == success) call check_lift_in_place(deck, number, first_element, rule)
      end do
      if (rule%status == success) call check_pit(deck, first_element, rule)
      if (rule%status == success) call check_controls(deck, rule)
      if (rule%status == success .or. any(rule%card == ["       ", "control", "pit    "])) return
      rule%message = filled(trim(rule%card)//" {}: "//rule%message, [real(rule%number, dp)])
   end subroutine find_broken_rule

   pure subroutine check_shapes(deck, rule)
      type(psit_deck), intent(in) :: deck
      type(broken_rule), intent(inout) :: rule

      if (.not. allocated(deck%nodes)) call refuse(rule, "nodes", "nodes must be given")
      if (.not. allocated(deck%elements)) call refuse(rule, "elements", "elements must be given")
      if (.not. allocated(deck%modulus)) call refuse(rule, "modulus", "modulus must be given")
      if (.not. allocated(deck%supports)) call refuse(rule, "supports", "supports must be given")
      if (.not. allocated(deck%lifts)) call refuse(rule, "lifts", "lifts must be given")
      if (rule%status /= success) return

      if (size(deck%elements, 1) /= 3 .or. size(deck%elements) == 0) then
         call refuse(rule, "elements", "elements must have a column of three nodes for each element")
      else if (all(size(deck%modulus) /= [1, size(deck%elements, 2)])) then
         call refuse(rule, "modulus", "modulus must be one number, or one for each element")
      else if (size(deck%lifts) == 0) then
         call refuse(rule, "lifts", "lifts must not be empty")
      else if (any([lbound(deck%nodes), lbound(deck%elements), lbound(deck%modulus), lbound(deck%supports), &
                    lbound(deck%lifts)] /= 1)) then
         call refuse(rule, "deck", "the deck's arrays must count from 1")
      else if (real(size(deck%lifts), dp)*(size(deck%nodes, 2) + size(deck%elements, 2)) > max_rows) then
         call refuse(rule, "lifts", filled("the lifts times the nodes and elements must not exceed {}", [max_rows]))
      end if
      call check_by_node("nodes", deck%nodes, size(deck%nodes, 2), rule)
      if (allocated(deck%loads)) call check_by_node("loads", deck%loads, size(deck%nodes, 2), rule)
      if (allocated(deck%guesses)) call check_by_node("guesses", deck%guesses, size(deck%nodes, 2), rule)
   end subroutine check_shapes

   pure subroutine check_by_node(name, values, nodes, rule)
      character(len=*), intent(in) :: name
      real(dp), intent(in) :: values(:, :)
      integer, intent(in) :: nodes
      type(broken_rule), intent(inout) :: rule

      if (any(shape(values) /= [2, nodes])) then
         call refuse(rule, name, name//" must have a column of x and y for each node")
      else if (.not. all(abs(values) <= largest_input)) then
         call refuse(rule, name, name//" must be finite and within 1e+30 of zero")
      end if
   end subroutine check_by_node

   pure subroutine check_elements(deck, first_element, rule)
      type(psit_deck), intent(in) :: deck
      integer, allocatable, intent(out) :: first_element(:)
      type(broken_rule), intent(inout) :: rule
      character(len=1), parameter :: corner_names(3) = ["i", "j", "k"]
      real(dp) :: sides(2, 2), twice_area, rounding
      integer :: e, i, corners(3)

      allocate (first_element(size(deck%nodes, 2)), source=huge(0))
      do e = 1, size(deck%elements, 2)
         call turn_to("element", e, rule)
         corners = deck%elements(:, e)
         do i = 1, 3
            if (corners(i) >= 1 .and. corners(i) <= size(first_element)) cycle
            call refuse(rule, corner_names(i), filled("there is no node {}", [real(corners(i), dp)]))
         end do
         if (rule%status /= success) return

         sides = deck%nodes(:, corners(2:)) - deck%nodes(:, corners(:2))
         twice_area = sides(1, 1)*sides(2, 2) - sides(2, 1)*sides(1, 2)
         rounding = 1.0e-12_dp*sum(sides**2) + 1/largest_input
         if (twice_area < -rounding) then
            call refuse(rule, "i k", filled("its nodes [{}, {}, {}] run clockwise", real(corners, dp)))
         else if (twice_area <= rounding) then
            call refuse(rule, "i k", filled("its nodes [{}, {}, {}] lie on one line, so it is flat", real(corners, dp)))
         end if
         call require_positive(rule, "modulus", deck%modulus(min(e, size(deck%modulus))))
         if (rule%status /= success) return
         first_element(corners) = min(first_element(corners), e)
      end do
   end subroutine check_elements

   pure subroutine check_supports(deck, rule)
      type(psit_deck), intent(in) :: deck
      type(broken_rule), intent(inout) :: rule
      logical, allocatable :: is_supported(:)
      integer :: number

      allocate (is_supported(size(deck%nodes, 2)), source=.false.)
      do number = 1, size(deck%supports)
         associate (support => deck%supports(number))
            call turn_to("support", number, rule)
            call require_count(rule, "node", support%node, 1, size(is_supported))
            if (rule%status /= success) return
            if (is_supported(support%node)) then
               call refuse(rule, "node", filled("node {} already has a support", [real(support%node, dp)]))
            end if
            is_supported(support%node) = .true.
            call require_count(rule, "kind", support%kind, fixed, slides_on_slope)
            call require_between(rule, "slope", support%slope)
         end associate
      end do
   end subroutine check_supports

   pure subroutine check_lift(deck, number, rule)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: number
      type(broken_rule), intent(inout) :: rule
      integer :: nodes

      nodes = size(deck%nodes, 2)
      call turn_to("lift", number, rule)
      associate (lift => deck%lifts(number), before => deck%lifts(max(number - 1, 1)))
         call require_count(rule, "last_element", lift%last_element, merge(before%last_element, 1, number > 1), &
                            size(deck%elements, 2))
         call require_count(rule, "supports", lift%supports, 0, size(deck%supports))
         call require_between(rule, "poisson", lift%poisson, 0.0_dp, 0.999_dp)  ! above 0.5 stands in for plane strain
         call require_between(rule, "density", lift%density, 0.0_dp)
         if (any(lift%surface /= 0)) then
            call require_count(rule, "first1", lift%surface(1), 1, nodes)
            call require_count(rule, "last1", lift%surface(2), lift%surface(1), nodes)
         end if
         if (any(lift%surface(3:) /= 0)) then
            call require_count(rule, "first2", lift%surface(3), 1, nodes)
            call require_count(rule, "last2", lift%surface(4), lift%surface(3), nodes)
         end if
         call require_between(rule, "elevation", lift%elevation)
         call require_between(rule, "tolerance", lift%tolerance, 0.0_dp)
         call require_between(rule, "relaxation", lift%relaxation, 0.001_dp, 1.999_dp)
         call require_between(rule, "guess", lift%guess)
         if (is_unit_load(lift) .and. is_unit_load(before) .and. lift%elevation < before%elevation) then
            call refuse(rule, "elevation", filled("elevation {} is below that of the lift before", [lift%elevation]))
         end if
      end associate
   end subroutine check_lift

   !> What a lift supports and loads must be in place, and what is in place must be supported.
   pure subroutine check_lift_in_place(deck, number, first_element, rule)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: number, first_element(:)
      type(broken_rule), intent(inout) :: rule
      character(len=12), parameter :: run_fields(2) = ["first1 last1", "first2 last2"]
      integer :: i, run, node

      associate (lift => deck%lifts(number))
         do i = 1, lift%supports
            node = deck%supports(i)%node
            if (first_element(node) <= lift%last_element) cycle
            call turn_to("support", i, rule)
            call refuse(rule, "node", filled("node {} is not in place in lift {}, which has this support in force", &
                                             real([node, number], dp)))
            return
         end do
         do run = 1, 2
            do node = max(lift%surface(2*run - 1), 1), lift%surface(2*run)
               if (first_element(node) <= lift%last_element) cycle
               call refuse(rule, run_fields(run), filled("the loaded node {} is not in place", [real(node, dp)]))
               return
            end do
         end do
         call check_held(deck, [(i, i=1, lift%last_element)], deck%supports(:lift%supports), "supports", &
                         "the structure is unsupported: element {} can move freely", rule)
         if (first_element(1) > lift%last_element) then
            call refuse(rule, "last_element", "node 1 must belong to the first lift")
         end if
      end associate
   end subroutine check_lift_in_place

   pure subroutine check_pit(deck, first_element, rule)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: first_element(:)
      type(broken_rule), intent(inout) :: rule
      integer, allocatable :: elements(:)
      logical, allocatable :: is_left(:)
      integer :: e

      call turn_to("pit", 1, rule)
      call require_count(rule, "pit after_lift", deck%pit%after_lift, 0, size(deck%lifts))
      if (rule%status /= success) return
      associate (pit => deck%pit, is_dug => deck%pit%after_lift > 0, &
                 lift => deck%lifts(merge(deck%pit%after_lift, size(deck%lifts), deck%pit%after_lift > 0)))
         allocate (elements, source=listed(pit%elements))
         allocate (is_left(lift%last_element), source=.true.)
         call check_listed("pit element", elements, is_left, rule)
         call check_listed("pit node", listed(pit%nodes), first_element <= lift%last_element, rule)
         call turn_to("pit", 1, rule)
         call require_between(rule, "pit density", pit%density, 0.0_dp)
         call require_between(rule, "pit modulus", pit%modulus)
         if (is_dug) call require_positive(rule, "pit modulus", pit%modulus)
         call require_between(rule, "pit guess", pit%guess)
         if (.not. is_dug .or. rule%status /= success) return

         if (size(elements) == 0) then
            call refuse(rule, "pit elements", "a pit that is dug needs at least one element")
         else if (lbound(pit%elements, 1) /= 1) then
            call refuse(rule, "pit elements", "the deck's arrays must count from 1")
         end if
         is_left(elements) = .false.
         call check_held(deck, pack([(e, e=1, lift%last_element)], is_left), deck%supports(:lift%supports), &
                         "pit after_lift", "the open pit leaves the structure unsupported: element {} can move", rule)
      end associate
   end subroutine check_pit

   !> The pit's elements or nodes must each be in place, and listed once.
   pure subroutine check_listed(card, entries, is_in_place, rule)
      character(len=*), intent(in) :: card
      integer, intent(in) :: entries(:)
      logical, intent(in) :: is_in_place(:)
      type(broken_rule), intent(inout) :: rule
      logical, allocatable :: is_unused(:)
      logical :: is_allowed
      integer :: i

      allocate (is_unused, source=is_in_place)
      do i = 1, size(entries)
         is_allowed = entries(i) >= 1 .and. entries(i) <= size(is_unused)
         if (is_allowed) is_allowed = is_unused(entries(i))
         if (.not. is_allowed) then
            call turn_to(card, i, rule)
            call refuse(rule, "entry", filled("{} is listed twice, or not in place when the pit is dug", &
                                              [real(entries(i), dp)]))
            return
         end if
         is_unused(entries(i)) = .false.
      end do
   end subroutine check_listed

   pure subroutine check_controls(deck, rule)
      type(psit_deck), intent(in) :: deck
      type(broken_rule), intent(inout) :: rule
      integer :: largest_block

      largest_block = min(deck%lifts(1)%last_element, deck%lifts(size(deck%lifts))%last_element - 1)
      call turn_to("control", 1, rule)
      call require_count(rule, "block", deck%block, 0, largest_block)
      call require_count(rule, "renew_from", deck%renew_from, 1, size(deck%nodes, 2))
      call require_count(rule, "cycle_limit", deck%cycle_limit, 0, max_cycles)
      call require_count(rule, "results_interval", deck%results_interval, 0, max_cycles)
   end subroutine check_controls

   !> Refuse the `field` if the supports do not hold all the `elements`. The complaint has room for one's number.
   pure subroutine check_held(deck, elements, supports, field, complaint, rule)
      type(psit_deck), intent(in) :: deck
      integer, intent(in) :: elements(:)
      type(psit_support), intent(in) :: supports(:)
      character(len=*), intent(in) :: field, complaint
      type(broken_rule), intent(inout) :: rule
      real(dp), allocatable :: directions(:, :)
      integer, allocatable :: held(:), corners(:, :)
      integer :: i, h, loose, pieces

      allocate (held(2*size(supports)), directions(2, 2*size(supports)))
      h = 0
      do i = 1, size(supports)
         h = h + 1
         held(h:h + 1) = supports(i)%node - 1
         select case (supports(i)%kind)
         case (fixed)
            directions(:, h) = [1, 0]
            h = h + 1
            directions(:, h) = [0, 1]
         case (slides_vertically)
            directions(:, h) = [1, 0]
         case default
            directions(:, h) = [-supports(i)%slope, 1.0_dp]/hypot(1.0_dp, supports(i)%slope)
         end select
      end do
      allocate (corners(3, size(elements)))
      corners = deck%elements(:, elements) - 1
      call mesh_loose_triangle(size(deck%nodes, 2), deck%nodes, size(elements), corners, h, held, directions, &
                               max_pieces, pieces, loose)
      if (pieces > max_pieces) then
         call refuse(rule, field, filled("the mesh falls into {} pieces that share no side; the limit is {}", &
                                         real([pieces, max_pieces], dp)))
      else if (loose >= 0) then
         call refuse(rule, field, filled(complaint, [real(elements(loose + 1), dp)]))
      end if
   end subroutine check_held

   !> Name the card that the next checks are about, unless one has been found at fault.
   pure subroutine turn_to(card, number, rule)
      character(len=*), intent(in) :: card
      integer, intent(in) :: number
      type(broken_rule), intent(inout) :: rule

      if (rule%status /= success) return
      rule%card = card
      rule%number = number
   end subroutine turn_to

   pure subroutine require_count(rule, field, value, low, high)
      type(broken_rule), intent(inout) :: rule
      character(len=*), intent(in) :: field
      integer, intent(in) :: value, low, high

      call require_between(rule, field, real(value, dp), real(low, dp), real(high, dp))
   end subroutine require_count
end module soilpress_deck_rules
