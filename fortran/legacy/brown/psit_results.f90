!> What PSIT prints. Tension is positive, and names in capitals are the listing's.
!>
!> The printed elements are those in place, less the foundation block.
module soilpress_psit_results
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: diagnostics
   implicit none (type, external)
   private

   !> The state of one solve after some cycles. In a unit-load solve it is per unit pressure.
   type, public :: psit_iterate
      integer :: cycles = 0                        !< NCYCLE
      real(dp), allocatable :: displacement(:, :)  !< DSX and DSY: (u or v, node in place)
      real(dp), allocatable :: stress(:, :)        !< X, Y and XY: (component, printed element)
      real(dp), allocatable :: principal(:, :)     !< XMAX, XMIN, TMAX and PA, likewise
   end type psit_iterate

   !> The final state of one solve, with its loads and its convergence.
   type, extends(psit_iterate), public :: psit_solve
      integer :: lift = 0                                  !< NAL
      character(len=10) :: kind = ""                       !< "unit load", "gravity", "excavation" or "refill"
      integer, allocatable :: nodes(:)                     !< MNP, the numbers of the nodes in place
      real(dp), allocatable :: loads(:, :)                 !< XLOAD and YLOAD, on those
      real(dp), allocatable :: total_stress(:, :)          !< SIGXXT, SIGYYT and SIGXYT, after this solve
      real(dp) :: unbalance = 0                            !< SUM, in the last cycle, which omits supported nodes
      real(dp) :: residual = 0                             !< the forces left unbalanced wherever a node can move
      real(dp), allocatable :: unbalance_history(:)        !< SUM, in each cycle
      integer :: stiffness_blocks = 0                      !< NUMTOT
      type(psit_iterate), allocatable :: intermediate(:)   !< every NOPIN cycles, if they were asked for
   end type psit_solve

   type, extends(diagnostics), public :: psit_result
      type(psit_solve), allocatable :: solves(:)   !< one for each lift, and two more for a pit
      real(dp), allocatable :: total_stress(:, :)  !< after the last: (xx, yy or xy, printed element)
   end type psit_result
end module soilpress_psit_results
