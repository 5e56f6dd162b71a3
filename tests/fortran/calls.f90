!> Calls each public procedure, with sound and bad input, and prints "name: values" for test_module.py.
!> The two modules have names that a user may well choose.
module kinds
   implicit none (type, external)
   private
   integer, parameter, public :: wp = kind(1.0d0)
end module kinds

module contact
   use kinds, only: wp
   implicit none (type, external)
   private
   public :: root, pole, zero, diagonal, nested

contains

   real(wp) function root(x, y)
      real(wp), intent(in) :: x, y

      root = sqrt(x + y)
   end function root

   real(wp) function pole(x, y)
      real(wp), intent(in) :: x, y

      pole = 1/(x - y)
   end function pole

   real(wp) function zero(x)
      real(wp), intent(in) :: x

      zero = 0*x
   end function zero

   real(wp) function diagonal(x)
      real(wp), intent(in) :: x

      diagonal = x
   end function diagonal

   real(wp) function nested(x, y)
      use soilpress, only: dblin, dblin_result
      real(wp), intent(in) :: x, y
      type(dblin_result) :: inner

      call dblin(root, 1.0_wp, 2.0_wp, zero, diagonal, 1.0e-8_wp, inner)
      nested = x*y*inner%value
   end function nested
end module contact

program calls
   use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
   use contact, only: root, pole, zero, diagonal, nested
   use kinds, only: wp
   ! allow(use-all)
   use soilpress
   implicit none (type, external)
   real(wp) :: nan

   nan = ieee_value(nan, ieee_quiet_nan)
   call call_thesis()
   call call_psit()
   call call_hatem()
   call call_gauss()
   call call_dblin()

contains

   subroutine show(name, values)
      character(len=*), intent(in) :: name
      real(wp), intent(in) :: values(:)

      print "(2a, *(es26.17e3))", name, ":", values
   end subroutine show

   subroutine tell(name, status, message)
      character(len=*), intent(in) :: name, message
      integer, intent(in) :: status

      print "(2a, i0, 1x, a)", name, ": ", status, trim(message)
   end subroutine tell

   subroutine call_thesis()
      type(contact_result) :: r

      call pipe(2.0_wp, 9.0_wp, 25.0_wp, 19.0_wp, 3.0e4_wp, 0.25_wp, r, segments=8, k0=0.7_wp, kernel="corrected")
      call show("pipe", [r%displacement, r%position, r%resultant_normal, r%resultant_tangential, r%outer_normal, &
                         r%outer_tangential, r%inner_normal, r%inner_tangential, r%original_normal, &
                         r%original_tangential, r%final_normal, r%final_tangential])
      call cirfdn(1.0_wp, 3.0_wp, 10.0_wp, 120.0_wp, 3.0e4_wp, 1.5e6_wp, 0.3_wp, r)
      call show_footing("cirfdn", r)
      call trifdn(1.5_wp, 4.0_wp, 12.0_wp, 100.0_wp, 200.0_wp, 3.0e4_wp, 0.2_wp, r, segments=6)
      call show_footing("trifdn", r)
      call flafdn(1.5_wp, 4.0_wp, 12.0_wp, 200.0_wp, 3.0e4_wp, 0.2_wp, r, segments=6, kernel="printed")
      call show_footing("flafdn", r)

      call pipe(nan, 9.0_wp, 25.0_wp, 19.0_wp, 3.0e4_wp, 0.25_wp, r)
      call tell("nan radius", r%status, r%message)
      call show("no stresses", r%outer_normal)
      call pipe(2.0_wp, 1.0_wp, 25.0_wp, 19.0_wp, 3.0e4_wp, 0.25_wp, r)
      call tell("above ground", r%status, r%message)
      call flafdn(1.5_wp, 4.0_wp, 12.0_wp, 200.0_wp, 3.0e4_wp, 0.2_wp, r, segments=-huge(0))
      call tell("segments", r%status, r%message)
      call flafdn(1.5_wp, 4.0_wp, 12.0_wp, 200.0_wp, 3.0e4_wp, 0.2_wp, r, kernel="right")
      call tell("kernel", r%status, r%message)
   end subroutine call_thesis

   subroutine show_footing(name, r)
      character(len=*), intent(in) :: name
      type(contact_result), intent(in) :: r

      call show(name, [r%displacement, r%position, r%resultant_normal, r%resultant_tangential, r%lower_normal, &
                       r%lower_tangential, r%upper_normal, r%upper_tangential])
   end subroutine show_footing

   !> The hay deck, from the numbers that the test has written.
   subroutine read_deck(deck)
      type(psit_deck), intent(out) :: deck
      integer :: file, counts(6)

      open (newunit=file, file="hay.txt", action="read")
      read (file, *) counts
      allocate (deck%nodes(2, counts(1)), deck%elements(3, counts(2)), deck%modulus(counts(2)))
      allocate (deck%supports(counts(3)), deck%lifts(counts(4)))
      allocate (deck%pit%elements(counts(5)), deck%pit%nodes(counts(6)))
      read (file, *) deck%nodes, deck%elements, deck%modulus, deck%supports, deck%lifts, deck%renew_from
      read (file, *) deck%pit%after_lift, deck%pit%elements, deck%pit%nodes, deck%pit%density, deck%pit%modulus, &
         deck%pit%guess
      close (file)
   end subroutine read_deck

   subroutine call_psit()
      type(psit_deck) :: hay, deck, empty
      type(psit_result) :: r
      integer :: i

      call read_deck(hay)
      hay%results_interval = 100
      call psit(hay, r, intermediate=.true.)
      call show("psit", reshape(r%total_stress, [size(r%total_stress)]))
      call show("cycles", [(real(r%solves(i)%cycles, wp), i=1, size(r%solves))])
      call show("iterate", r%solves(5)%intermediate(2)%displacement(:, 60))
      deck = hay
      deck%cycle_limit = 10
      call psit(deck, r)
      call tell("cycle limit", r%status, r%warnings(1))

      call psit(empty, r)
      call tell("empty deck", r%status, r%message)
      deck = hay
      deck%elements(2, 7) = 999
      call psit(deck, r)
      call tell("unknown node", r%status, r%message)
      deck = hay
      deck%nodes = transpose(hay%nodes)
      call psit(deck, r)
      call tell("rows of nodes", r%status, r%message)
      deck = hay
      deck%lifts(1)%supports = 1
      call psit(deck, r)
      call tell("unsupported", r%status, r%message)
      deck = hay
      deck%lifts(2)%density = nan
      call psit(deck, r)
      call tell("nan density", r%status, r%message)
      deck = hay
      deallocate (deck%pit%elements)
      call psit(deck, r)
      call tell("empty pit", r%status, r%message)
   end subroutine call_psit

   subroutine call_hatem()
      type(hatem_problem) :: deck(2)
      type(hatem_result) :: r
      integer :: file

      allocate (deck(1)%rows(12, 13), deck(1)%spare_rows(2, 13))
      open (newunit=file, file="strip.txt", action="read")
      read (file, *) deck(1)%rows, deck(1)%spare_rows
      close (file)
      deck(2)%rows = deck(1)%rows
      call hatem(deck, r)
      call show("hatem", [r%solves(1)%x, r%solves(2)%x, r%solves(3)%x])
      call tell("blank rows", r%status, r%warnings(1))
      deck(2)%rows = deck(1)%rows(:, :12)
      call hatem(deck, r)
      call tell("square rows", r%status, r%message)
   end subroutine call_hatem

   subroutine call_gauss()
      real(wp) :: a(2, 2), b(2, 2)
      type(gauss_result) :: r

      a = reshape([2, 1, 5, 3], [2, 2])
      b = reshape([12, 7, 2, 1], [2, 2])
      call gauss(a, b, r)
      call show("gauss", [r%x(:, 1), r%x(:, 2), r%determinant, real(r%rank, wp)])
      call gauss(a, b(:, 1), r, tolerance=0.1_wp)
      call tell("tolerance", r%status, r%message)
      call gauss(a, b(:1, 1), r)
      call tell("short side", r%status, r%message)
      call gauss(a(:, :1), b, r)
      call tell("oblong", r%status, r%message)
      a(1, 2) = nan
      call gauss(a, b, r)
      call tell("nan entry", r%status, r%message)
   end subroutine call_gauss

   subroutine call_dblin()
      type(dblin_result) :: r

      call dblin(root, 0.0_wp, 1.0_wp, zero, diagonal, 1.0e-8_wp, r)
      call show("dblin", [r%value, r%error, real(r%ier, wp)])
      call dblin(nested, 0.0_wp, 2.0_wp, zero, diagonal, 1.0e-8_wp, r)
      call show("nested", [r%value])
      call dblin(pole, -1.0_wp, 1.0_wp, zero, diagonal, 1.0e-8_wp, r)
      call tell("pole", r%status, r%message)
      call dblin(root, 0.0_wp, 1.0_wp, zero, diagonal, 0.0_wp, r)
      call tell("aerr", r%status, r%message)
   end subroutine call_dblin
end program calls
