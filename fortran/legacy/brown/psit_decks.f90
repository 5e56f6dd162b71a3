!> What PSIT reads (Brown 1966, appendix B), in any consistent units and with y up.
!>
!> Names in capitals are the listing's. Nodes and elements count from 1. Python's `Deck` has the same fields, and its
!> records `SUPPORT` and `LIFT` have the layout of the two interoperable types.
module soilpress_psit_decks
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: is_unit_load, listed

   !> The kinds of support. A node that has none is `free`.
   integer, parameter, public :: free = -1, fixed = 0, slides_vertically = 1, slides_on_slope = 2

   !> Card 5.
   type, bind(c), public :: psit_support
      integer(c_int) :: node          !< NPB
      integer(c_int) :: kind = fixed  !< NFIX: 0 fixed, 1 with u = 0, or 2 with v = slope u
      real(c_double) :: slope = 0     !< SLOPE
   end type psit_support

   !> Cards 9 and 10: one analysis.
   type, bind(c), public :: psit_lift
      integer(c_int) :: last_element            !< NMEL: the elements up to this one are in place
      integer(c_int) :: supports                !< NMBC: so many of the first supports are in force
      real(c_double) :: poisson                 !< XU, of the new elements
      real(c_double) :: density                 !< RO, weight per volume
      !> NMNP1 to NMNP4: the first and last node of up to two runs that carry a unit pressure. Without any, the new
      !> elements carry their own weight.
      integer(c_int) :: surface(4) = 0
      real(c_double) :: elevation = 0           !< ELEV, of that surface
      real(c_double) :: tolerance = 1.0e-6_dp   !< TOLER, a force
      real(c_double) :: relaxation = 1.7_dp     !< XFAC
      real(c_double) :: guess = 0               !< DISPL, the v to start from
   end type psit_lift

   !> Cards 6 to 8.
   type, public :: psit_pit
      integer :: after_lift = 0            !< NTO: it is dug and refilled after this lift, or never if that is 0
      integer, allocatable :: elements(:)  !< NELOUT, of which there are NOUT
      integer, allocatable :: nodes(:)     !< NPFREE, of which there are NFREE: its edge
      real(dp) :: density = 0              !< ROR, of the refill
      real(dp) :: modulus = 0              !< ETORG, likewise
      real(dp) :: guess = 0                !< DORG, the v to start from
   end type psit_pit

   type, public :: psit_deck
      real(dp), allocatable :: nodes(:, :)             !< XORD and YORD: (x or y, NUMNPT)
      integer, allocatable :: elements(:, :)           !< NPI, NPJ and NPK, anticlockwise: (corner, NUMELT)
      real(dp), allocatable :: modulus(:)              !< ET, of each element; or one for all
      type(psit_support), allocatable :: supports(:)   !< NUMBCT of them, in the order of the lifts
      type(psit_lift), allocatable :: lifts(:)         !< NANAL of them
      type(psit_pit) :: pit = psit_pit()
      real(dp), allocatable :: loads(:, :)             !< XLOAD and YLOAD, shaped as `nodes`; zero if left out
      real(dp), allocatable :: guesses(:, :)           !< DSX and DSY, likewise
      integer :: block = 0                             !< NBLOCK: so many elements are a foundation, without stresses
      integer :: cycle_limit = 9999                    !< NCYCM
      integer :: renew_from = 1                        !< NFROM: guesses are renewed from this node in place on
      integer :: results_interval = 9999               !< NOPIN, the cycles between intermediate results
   end type psit_deck

contains

   !> The listing's test of NMNP2.
   elemental logical function is_unit_load(lift)
      type(psit_lift), intent(in) :: lift

      is_unit_load = lift%surface(2) /= 0
   end function is_unit_load

   !> A list of the pit's, which is empty if it was left out.
   pure function listed(entries)
      integer, allocatable, intent(in) :: entries(:)
      integer, allocatable :: listed(:)

      allocate (listed(0))
      if (allocated(entries)) listed = entries
   end function listed
end module soilpress_psit_decks
