!> A column of fill between smooth walls, built in five lifts, in lb and ft.
!> In a clone: fpm run --profile release --example column_in_lifts
program column_in_lifts
   use soilpress, only: dp, psit, psit_deck, psit_lift, psit_result, psit_support
   implicit none (type, external)
   integer, parameter :: lifts = 5, cells = 3  ! a lift is one row of square cells, each of two triangles
   real(dp), parameter :: side = 10
   type(psit_deck) :: deck
   type(psit_result) :: found
   integer :: row, i, e

   allocate (deck%nodes(2, node(cells, lifts)), deck%elements(3, 2*cells*lifts), deck%lifts(lifts))
   do row = 0, lifts
      do i = 0, cells
         deck%nodes(:, node(i, row)) = side*[i, row]
      end do
   end do
   deck%modulus = [1.5e6_dp]
   deck%supports = [(psit_support(node(i, 0)), i=0, cells)]

   e = 0
   do row = 1, lifts
      do i = 1, cells
         deck%elements(:, e + 1) = [node(i - 1, row - 1), node(i, row - 1), node(i, row)]
         deck%elements(:, e + 2) = [node(i - 1, row - 1), node(i, row), node(i - 1, row)]
         e = e + 2
      end do
      deck%supports = [deck%supports, psit_support(node(0, row), kind=1), psit_support(node(cells, row), kind=1)]
      deck%lifts(row) = psit_lift(last_element=e, supports=size(deck%supports), poisson=0.4_dp, density=130.0_dp, &
                                  surface=[node(0, row), node(cells, row), 0, 0], elevation=side*row, &
                                  tolerance=1.0e-9_dp)
   end do

   call psit(deck, found)
   if (found%status /= 0) error stop trim(found%message)
   do i = 1, size(found%warnings)
      print "(2a)", "warning: ", trim(found%warnings(i))
   end do
   print "(a)", "The first element, after each lift"
   print "(2a8, 2a12)", "lift", "cycles", "xx", "yy"
   do row = 1, lifts
      print "(2i8, 2f12.4)", row, found%solves(row)%cycles, found%solves(row)%total_stress(1:2, 1)
   end do

contains

   pure integer function node(across, up)
      integer, intent(in) :: across, up

      node = up*(cells + 1) + across + 1
   end function node
end program column_in_lifts
