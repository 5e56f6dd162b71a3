!> Contact with Coulomb friction, for a structure that has been condensed onto its interface.
!>
!> Each contact has an unknown for the opening of its gap, and may have one for its slip. With those changes z, the
!> forces on the soil are S z - f. Each contact sticks, slips one way or the other, or has parted. For a guess of those
!> states the problem is linear, and the guess is mended until the answer bears it out. Should that go round in a
!> circle, Lemke's method finds the states. Unknowns count from 1.
module soilpress_coulomb_contact
   use, intrinsic :: iso_c_binding, only: c_funptr, c_int
   use soilpress_complementarity, only: is_set, lemke, most_variables
   use soilpress_kinds, only: dp
   use soilpress_lapack, only: routine_count, routines, routines_at
   implicit none (type, external)
   private
   public :: shared_contact

   integer(c_int), parameter :: stuck = 0, forward = 1, backward = -1, parted = 2
   integer, parameter :: patience = 12  !< guesses
   integer, parameter :: most_passes = 30
   real(dp), parameter :: negligible = 1e-9_dp  !< of the largest load
   real(dp), parameter :: drift = 1e-6_dp  !< likewise: what rounding may leave on a body that touches nothing
   real(dp), parameter :: tether = 1e-7_dp  !< of each unknown's own stiffness

   type :: problem
      real(dp), allocatable :: s(:, :), f(:), gaps(:), friction(:)
      integer(c_int), allocatable :: opening(:), slipping(:)
      real(dp) :: slack
   end type problem

   !> Each pass starts from the last one's states, and so from its factors.
   type :: factorised_guess
      integer(c_int), allocatable :: states(:), pivots(:)
      real(dp), allocatable :: factors(:, :)
      integer(c_int) :: info
   end type factorised_guess

contains

   !> A body may float, so each unknown is tethered by a weak spring. Each pass moves the springs' anchors to the
   !> last answer, until they carry nothing.
   subroutine shared_contact(addresses, n, stiffness, load, m, opening, slipping, friction, gaps, states, &
                             halt, z, forces, worst) bind(c)
      type(c_funptr), intent(in) :: addresses(routine_count)
      integer(c_int), intent(in) :: n, m
      real(dp), intent(in) :: stiffness(n, n)  !< S
      real(dp), intent(in) :: load(n)
      integer(c_int), intent(in) :: opening(m), slipping(m)  !< each contact's unknowns; 0 if it cannot slip
      real(dp), intent(in) :: friction(m), gaps(m)
      integer(c_int), intent(inout) :: states(m)
      integer(c_int), intent(in), target :: halt  !< another thread may set this, to end the work unfinished
      real(dp), intent(out) :: z(n), forces(n)
      integer(c_int), intent(out) :: worst  !< 0, or a contact whose state could not be found
      type(problem) :: this
      type(factorised_guess) :: last
      real(dp) :: springs(n), anchors(n), pull(n), most_pull
      integer :: pass, j

      allocate (this%s, source=stiffness)
      do j = 1, n
         springs(j) = tether*stiffness(j, j)
         this%s(j, j) = stiffness(j, j) + springs(j)
      end do
      this%gaps = gaps
      this%opening = opening
      this%slipping = slipping
      allocate (this%friction, source=friction)
      this%slack = negligible*maxval(abs(load))

      anchors = 0
      most_pull = huge(most_pull)
      do pass = 1, most_passes
         this%f = load + springs*anchors
         call settle(routines_at(addresses), this, last, halt, states, z, forces, worst)
         pull = abs(springs*(z - anchors))
         if (worst /= 0 .or. all(pull <= this%slack)) return
         if (pass > 2 .and. maxval(pull) > 0.99_dp*most_pull) exit  ! in flight, and going further only adds rounding
         most_pull = maxval(pull)
         anchors = z
      end do
      if (all(pull <= drift*maxval(abs(load)))) return
      j = maxloc(pull, dim=1)  ! the springs still hold what the contacts cannot
      worst = max(1, findloc(opening == j .or. slipping == j, .true., dim=1))
   end subroutine shared_contact

   subroutine settle(blas, this, last, halt, states, z, forces, worst)
      type(routines), intent(in) :: blas
      type(problem), intent(in) :: this
      type(factorised_guess), intent(inout) :: last
      integer(c_int), intent(in), target :: halt
      integer(c_int), intent(inout) :: states(:)
      real(dp), intent(out) :: z(:), forces(:)
      integer(c_int), intent(out) :: worst
      integer(c_int) :: better(size(states))
      real(dp) :: excess(size(states))
      integer :: guess, c

      do guess = 1, 2*patience
         call solve_guess(blas, this, last, states, z)
         forces = matmul(this%s, z) - this%f
         do c = 1, size(states)
            call judge(this, c, states(c), z, forces, better(c), excess(c))
         end do
         worst = maxloc(excess, dim=1, mask=excess > this%slack)
         if (worst == 0) return
         if (is_set(halt)) return
         if (guess < patience) then
            where (excess > this%slack) states = better
         else if (guess == patience) then
            call states_by_lemke(this, halt, states)
         else  ! what rounding has left
            states(worst) = better(worst)
         end if
      end do
   end subroutine settle

   !> The state that a contact should have instead, and by how much, as a force, it is wrong.
   pure subroutine judge(this, c, state, z, forces, other, by)
      type(problem), intent(in) :: this
      integer, intent(in) :: c
      integer(c_int), intent(in) :: state
      real(dp), intent(in) :: z(:), forces(:)
      integer(c_int), intent(out) :: other
      real(dp), intent(out) :: by
      real(dp) :: pressure, shear, slip, overlap

      associate (normal => this%opening(c), along => this%slipping(c))
         pressure = forces(normal)
         overlap = -(this%gaps(c) + z(normal))*this%s(normal, normal)
         shear = 0
         slip = 0
         if (along > 0) then
            shear = forces(along)
            slip = z(along)*this%s(along, along)
         end if
      end associate

      if (state == parted) then
         by = overlap
         other = stuck
         if (abs(slip) > this%friction(c)*overlap) other = merge(forward, backward, slip > 0)
      else if (pressure < -this%slack) then
         by = -pressure
         other = parted
      else if (state == stuck) then
         by = abs(shear) - this%friction(c)*max(pressure, 0.0_dp)
         other = merge(backward, forward, shear > 0)
      else
         by = min(-state*slip, 2*this%friction(c)*pressure)  ! the shear acts the wrong way
         other = stuck
      end if
   end subroutine judge

   !> A closed gap and a stuck slip are known. Each other unknown has an equation: no force, or the friction's limit.
   subroutine solve_guess(blas, this, last, states, z)
      type(routines), intent(in) :: blas
      type(problem), intent(in) :: this
      type(factorised_guess), intent(inout) :: last
      integer(c_int), intent(in) :: states(:)
      real(dp), intent(out) :: z(:)
      integer(c_int) :: free(size(z)), normal(size(z)), count, info
      real(dp) :: drag(size(z)), forces(size(z)), solution(size(z))
      logical :: is_new
      integer :: c, j

      z = 0
      count = 0
      do c = 1, size(states)
         if (states(c) == parted) then
            call set_free(this%opening(c), 0.0_dp)
            if (this%slipping(c) > 0) call set_free(this%slipping(c), 0.0_dp)
         else
            z(this%opening(c)) = -this%gaps(c)
            if (states(c) /= stuck) call set_free(this%slipping(c), states(c)*this%friction(c))
         end if
      end do
      if (count == 0) return

      is_new = .not. allocated(last%states)
      if (.not. is_new) is_new = any(last%states /= states)
      if (is_new) then
         if (allocated(last%states)) deallocate (last%states, last%factors, last%pivots)
         allocate (last%states, source=states)
         allocate (last%factors(count, count), last%pivots(count))
         do j = 1, count
            last%factors(:, j) = this%s(free(:count), free(j)) + drag(:count)*this%s(normal(:count), free(j))
         end do
         call blas%dgetrf(count, count, last%factors, count, last%pivots, last%info)
      end if
      if (last%info /= 0) return
      forces = matmul(this%s, z) - this%f
      solution(:count) = -forces(free(:count)) - drag(:count)*forces(normal(:count))
      call blas%dgetrs("N", count, 1, last%factors, count, last%pivots, solution, count, info)
      z(free(:count)) = solution(:count)

   contains

      !> Its equation is: its force, plus `ratio` times its contact's pressure, is zero.
      subroutine set_free(unknown, ratio)
         integer(c_int), intent(in) :: unknown
         real(dp), intent(in) :: ratio

         count = count + 1
         free(count) = unknown
         normal(count) = this%opening(c)
         drag(count) = ratio
      end subroutine set_free
   end subroutine solve_guess

   !> A gap is complementary to its pressure, and a slip either way to what the shear lacks of its limit that way.
   !> Lemke's method must end at a solution, since S is positive definite and friction only takes energy away.
   !> If it is given up, the states stay as they were.
   subroutine states_by_lemke(this, halt, states)
      type(problem), intent(in) :: this
      integer(c_int), intent(in), target :: halt
      integer(c_int), intent(inout) :: states(:)
      integer, allocatable :: sliders(:), contact(:), unknown(:), way(:)
      real(dp), allocatable :: drag(:), closed(:), matrix(:, :)
      logical, allocatable :: positive(:)
      logical :: is_given_up
      integer :: c, j, m, k

      m = size(states)
      sliders = pack([(c, c=1, m)], this%slipping > 0)
      k = size(sliders)
      if (m + 2*k > most_variables) return
      contact = [(c, c=1, m), sliders, sliders]
      unknown = [this%opening, this%slipping(sliders), this%slipping(sliders)]
      way = [(1, c=1, m + k), (-1, c=1, k)]
      drag = [(0.0_dp, c=1, m), this%friction(sliders), this%friction(sliders)]

      allocate (matrix(m + 2*k, m + 2*k), positive(m + 2*k))
      do j = 1, m + 2*k
         matrix(:, j) = margins(this%s(:, unknown(j)))*way(j)/this%s(unknown(j), unknown(j))
      end do
      closed = -matmul(this%s(:, this%opening), this%gaps) - this%f
      call lemke(matrix, margins(closed), halt, positive, is_given_up)
      if (is_given_up) return

      states = stuck
      states(pack(sliders, positive(m + 1:m + k))) = forward
      states(pack(sliders, positive(m + k + 1:))) = backward
      where (positive(:m)) states = parted

   contains

      !> Scaled so that what Lemke's method adds to a shear's limit exceeds the friction on what it adds to a pressure.
      pure function margins(forces)
         real(dp), intent(in) :: forces(:)
         real(dp) :: margins(size(unknown))

         margins = (way*forces(unknown) + drag*forces(this%opening(contact)))/(1 + drag)
      end function margins
   end subroutine states_by_lemke
end module soilpress_coulomb_contact
