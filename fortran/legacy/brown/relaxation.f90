!> Block Gauss-Seidel with over-relaxation: PSIT's statements 208 to 290 (Brown 1966, appendix B).
!>
!> Decks ask for tolerances close to rounding error, so the order of the sums here decides cycle counts.
!> Names in capitals are the listing's.
module soilpress_relaxation
   use, intrinsic :: iso_fortran_env, only: int64
   use soilpress_kinds, only: dp
   use soilpress_psit_decks, only: free, fixed, slides_vertically
   use soilpress_sweep_plan, only: visit, coupling, no_partner, plan_sweep
   implicit none (type, external)
   private
   public :: find_flexibilities, relax, out_of_balance

   !> The matrix of block_assembly.f90, and what is made of its diagonal.
   type, public :: equations
      integer, allocatable :: first(:)               !< NP(N,1)
      integer, allocatable :: column(:)              !< NP(N,2) to NP(N,8)
      real(dp), allocatable :: blocks(:, :, :)       !< SXX, SXY, SYX and SYY
      real(dp), allocatable :: flexibility(:, :, :)  !< of each node; the listing stores it over the diagonal block
   end type equations

contains

   !> 208 to 240: each node's flexibility under its restraint. The guesses are made to obey those.
   pure subroutine find_flexibilities(restraint, slope, system, u)
      integer, intent(in) :: restraint(:)               !< NFIX, or `free`
      real(dp), intent(in) :: slope(:)                  !< SLOPE
      type(equations), intent(inout) :: system
      real(dp), intent(inout) :: u(2, size(restraint))  !< DSX and DSY
      integer :: n

      system%flexibility = 0
      do n = 1, size(restraint)
         if (system%first(n + 1) == system%first(n)) cycle
         system%flexibility(:, :, n) = invert_diagonal(system%blocks(:, :, system%first(n)))
         call apply_support(restraint(n), slope(n), system%flexibility(:, :, n), u(:, n))
      end do
   end subroutine find_flexibilities

   !> 208 to 210: the flexibility of a node whose neighbours are held: zero if it has no stiffness.
   pure function invert_diagonal(k) result(f)
      real(dp), intent(in) :: k(2, 2)  !< SXX, SXY, SYX and SYY
      real(dp) :: f(2, 2)
      real(dp) :: determinant          !< COMM

      determinant = k(1, 1)*k(2, 2) - k(1, 2)*k(2, 1)
      f = 0
      if (abs(determinant) <= 0) return
      f(:, 1) = [k(2, 2), -k(2, 1)]/determinant
      f(:, 2) = [-k(1, 2), k(1, 1)]/determinant
   end function invert_diagonal

   !> 215 to 235: eliminate a support's reaction from a node's flexibility, and clear the guesses that it restrains.
   pure subroutine apply_support(restraint, slope, f, guess)
      integer, intent(in) :: restraint     !< NFIX
      real(dp), intent(in) :: slope        !< SLOPE
      real(dp), intent(inout) :: f(2, 2)   !< SXX, SXY, SYX and SYY
      real(dp), intent(inout) :: guess(2)  !< DSX and DSY
      real(dp) :: c                        !< C
      real(dp) :: pivot

      if (restraint == free) return
      if (restraint == fixed .or. f(1, 1) <= 0) then  ! 225; without stiffness, the listing would divide 0 by 0
         f = 0
         guess = 0
      else if (restraint == slides_vertically) then   ! 220
         f(2, 2) = f(2, 2) - f(2, 1)*f(1, 2)/f(1, 1)
         f(1, :) = 0
         f(2, 1) = 0
         guess(1) = 0
      else                                            ! 215
         pivot = f(2, 1)*slope - f(2, 2)
         if (abs(pivot) > 1.0e-8_dp*f(2, 2)) then
            c = (f(1, 1)*slope - f(1, 2))/pivot
            f(1, :) = (f(1, :) - c*f(2, :))/(1 - c*slope)
         else  ! the limit of the above, where the listing divides by zero
            f(1, :) = f(2, :)/slope
         end if
         f(2, :) = f(1, :)*slope
         guess(2) = 0
      end if
   end subroutine apply_support

   !> 245 to 301: relax every node, cycle after cycle, until the unbalance is within the tolerance or its list is full.
   pure subroutine relax(system, restraint, loads, factor, tolerance, u, unbalance, cycles)
      type(equations), intent(in) :: system
      integer, intent(in) :: restraint(:)               !< NFIX, or `free`
      real(dp), intent(in) :: loads(:, :)               !< XLOAD and YLOAD
      real(dp), intent(in) :: factor                    !< XFAC
      real(dp), intent(in) :: tolerance                 !< TOLER
      real(dp), intent(inout) :: u(2, size(restraint))  !< DSX and DSY
      real(dp), intent(out) :: unbalance(:)             !< SUM, of each cycle; it omits supported nodes
      integer, intent(out) :: cycles                    !< NCYCLE
      type(visit), allocatable :: visits(:)
      type(coupling), allocatable :: links(:)
      real(dp), allocatable :: moved(:, :)  !< u, after the plan's spare nodes
      real(dp) :: by_axis(2)

      call plan_sweep(system%first, system%column, system%blocks, system%flexibility, restraint == free, loads, &
                      visits, links)
      allocate (moved(2, no_partner:size(restraint)), source=0.0_dp)
      moved(:, 1:) = u
      cycles = 0
      do while (cycles < size(unbalance))
         cycles = cycles + 1
         call sweep(visits, links, factor, size(restraint), moved, by_axis)
         unbalance(cycles) = sum(by_axis)
         if (.not. unbalance(cycles) > tolerance) exit
      end do
      u = moved(:, 1:)
   end subroutine relax

   !> Loop 290: one cycle, in the order of sweep_plan.f90. Nearly all of PSIT's time is spent here.
   pure subroutine sweep(visits, links, factor, nodes, u, unbalance)
      type(visit), contiguous, intent(in) :: visits(:)
      type(coupling), contiguous, intent(in) :: links(:)
      real(dp), intent(in) :: factor                     !< XFAC
      integer, intent(in) :: nodes
      real(dp), intent(inout) :: u(2, no_partner:nodes)  !< DSX and DSY
      real(dp), intent(out) :: unbalance(2)              !< the parts of SUM in x and in y
      real(dp) :: net(2, 2)                              !< FRX and FRY, of each node of the visit
      real(dp) :: change(2)                              !< DX and DY
      real(dp) :: old(2, 2), total(2)
      integer(int64) :: at  !< runs on from visit to visit; as wide as an address, which saves a twentieth of the time
      integer :: i, j

      total = 0
      at = 0
      do i = 1, size(visits)
         associate (v => visits(i))
            net = v%load
            do while (at < v%last_lower)  ! 275
               at = at + 1
               do j = 1, 2
                  associate (k => links(at)%k, m => links(at)%node(j))
                     net(:, j) = net(:, j) - (k(:, 1, j)*u(1, m) + k(:, 2, j)*u(2, m))
                  end associate
               end do
            end do
            do while (at < v%last_higher)  ! 255
               at = at + 1
               do j = 1, 2
                  associate (k => links(at)%k, m => links(at)%node(j))
                     net(:, j) = net(:, j) - k(:, 1, j)*u(1, m) - k(:, 2, j)*u(2, m)
                  end associate
               end do
            end do
            old(:, 1) = u(:, v%node(1))
            old(:, 2) = u(:, v%node(2))
            do j = 1, 2  ! 260 and 262
               change = v%flexibility(:, 1, j)*net(1, j) - old(:, j) + v%flexibility(:, 2, j)*net(2, j)
               u(:, v%node(j)) = old(:, j) + factor*change
               total = total + abs(change)*v%force_per_change(:, j)
            end do
         end associate
      end do
      unbalance = total
   end subroutine sweep

   !> Not in the listing: the sum of |force| that is left unbalanced in every direction that can move, supported nodes
   !> included, and that of the loads on the nodes in place.
   pure subroutine out_of_balance(system, restraint, loads, u, residual, load)
      type(equations), intent(in) :: system
      integer, intent(in) :: restraint(:)
      real(dp), intent(in) :: loads(2, size(restraint)), u(2, size(restraint))
      real(dp), intent(out) :: residual, load
      real(dp), allocatable :: force(:, :)
      real(dp) :: k(2, 2), track(2)
      integer :: n, m, at

      allocate (force, source=loads)
      residual = 0
      load = 0
      do n = 1, size(restraint)
         if (system%first(n + 1) == system%first(n)) cycle
         load = load + sum(abs(loads(:, n)))
         do at = system%first(n), system%first(n + 1) - 1
            m = system%column(at)
            k = system%blocks(:, :, at)
            force(1:2, n) = force(1:2, n) - k(:, 1)*u(1, m) - k(:, 2)*u(2, m)
            if (m > n) force(1:2, m) = force(1:2, m) - k(1, :)*u(1, n) - k(2, :)*u(2, n)
         end do
         track = system%flexibility(:, merge(2, 1, restraint(n) == slides_vertically), n)
         if (all(abs(track) <= 0)) cycle
         if (restraint(n) == free) then
            residual = residual + sum(abs(force(:, n)))
         else
            residual = residual + abs(dot_product(force(:, n), track))/norm2(track)
         end if
      end do
   end subroutine out_of_balance
end module soilpress_relaxation
