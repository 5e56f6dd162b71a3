!> Melan's stresses around a line load inside an elastic half-space, in plane strain.
!>
!> Al-Hunaidi (1984), eqs. 1.25 to 1.32, and the bodies of the 24 functions from FSXPR to FSSQHT. x is depth, y is the
!> distance to the side of the load (Y - Z), and compression is positive. Let s = x - d and u = x + d be the depth below
!> a load at depth d (DF) and below its image in the surface, and p = 1/R1 and q = 1/R2 the inverse squares of the
!> distances to them. With a = (m + 1)/2m and b = (m - 1)/4m, eq. 1.25 for xx under a vertical load of pi is
!>
!>    a (s**3 p**2 + u (u**2 + 2 d x) q**2 - 8 d x u y**2 q**3) + b (s p + (3 x + d) q - 4 x y**2 q**2)
!>
!> Its six terms are A1 to A6 of FVSPR. Putting y**2 = 1/q - u**2 in the third and the last, it becomes
!>
!>    s p (b + a s**2 p) + q (b (d - x) + q u (a (u**2 - 6 d x) + 4 b x u + 8 a d x u**2 q))
!>
!> The same step gives every stress and strain one of two forms, by its symmetry in y:
!>
!>    even:  s p (k0 + k1 s**2 p) + q (L(x) + q u (Q(x) + c x u**2 q))
!>    odd:   y (p (k0 + k1 s**2 p) + q (L + q (Q(x) + c x u**2 q)))
!>
!> L is linear, or constant in the odd form, and Q is quadratic. Their coefficients are found once for each place of the
!> load, and not for each sample. benchmarks/ports/melan.py has the formulas in their printed form.
module soilpress_melan
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: line_load_in, place, field

   integer, parameter, public :: vertical = 1, horizontal = 2
   !> Quantities. The strains are multiplied by Young's modulus.
   integer, parameter, public :: stress_xx = 1, stress_yy = 2, stress_xy = 3, strain_xx = 4, strain_yy = 5

   type :: coefficients
      real(dp) :: k0, k1              !< of Kelvin's field, that of the load in a full plane
      real(dp) :: l0, l1, q0, q1, q2  !< of L and Q, by the power of x
      real(dp) :: c
   end type coefficients

   !> A load, and the quantity that is wanted of it.
   type, public :: line_load
      integer :: direction
      logical :: is_even
      type(coefficients) :: unit    !< for a strength and a depth of 1
      type(coefficients) :: placed  !< for those given to `place`
      real(dp) :: depth, offset
   end type line_load

contains

   !> The coefficients of one of the functions. Written without M = (1 - V)/V, so that V may be 0.
   !> Every normal stress and strain is a mixture of xx and the trace xx + yy, which is much shorter than yy.
   pure type(line_load) function line_load_in(poisson, direction, quantity, corrected) result(load)
      real(dp), intent(in) :: poisson  !< V
      integer, intent(in) :: direction, quantity
      logical, intent(in) :: corrected
      real(dp) :: share(5), trace_share(5), a, b, ta, tb
      type(coefficients) :: unit

      share = [real(dp) :: 1, -1, 1, 1 + poisson, -1 - poisson]  ! of xx or xy; eqs. 1.18 and 2.6
      trace_share = [real(dp) :: 0, 1, 0, -poisson*(1 + poisson), 1 - poisson**2]
      a = 1/(2*(1 - poisson))                ! the factor of A123
      b = (1 - 2*poisson)/(4*(1 - poisson))  ! and that of A456
      ta = a*trace_share(quantity)
      tb = b*trace_share(quantity)
      a = a*share(quantity)
      b = b*share(quantity)

      if (quantity == stress_xy .and. direction == vertical) then
         unit = coefficients(k0=b, k1=a, l0=-b, l1=0, q0=-a, q1=4*b - 2*a, q2=a + 4*b, c=8*a)
      else if (quantity == stress_xy) then
         unit = coefficients(k0=a + b, k1=-a, l0=a + b, l1=a + 3*b, q0=-a, q1=-8*a - 4*b, q2=-a - 4*b, c=8*a)
      else if (direction == vertical) then  ! eqs. 1.25 and 1.26
         unit = coefficients(k0=b + ta, k1=a, l0=4*tb - ta + b, l1=4*tb + ta - b, &
                             q0=a + 4*ta, q1=4*(b + ta - a), q2=a + 4*b, c=8*a)
      else  ! eqs. 1.29 and 1.30
         unit = coefficients(k0=ta - b, k1=a, l0=b + ta + 4*tb, l1=0, &
                             q0=-a - 4*ta, q1=2*a + 4*(b - ta), q2=a + 4*b, c=-8*a)
         if (.not. corrected) then  ! A2 of FHSQR has 8dx + 6d**2, in place of the true -4dx - 2d**2
            unit%q1 = unit%q1 + 12*ta
            unit%q0 = unit%q0 + 8*ta
         end if
      end if
      load = line_load(direction, is_even=(quantity == stress_xy) .neqv. (direction == vertical), &
                       unit=unit, placed=unit, depth=1, offset=0)
   end function line_load_in

   !> Scale the coefficients by the strength, and by the powers of the depth that their dimensions ask for.
   pure subroutine place(load, depth, offset, strength)
      type(line_load), intent(inout) :: load
      real(dp), intent(in) :: depth, offset  !< DF and Z
      real(dp), intent(in) :: strength       !< the cosine or sine of T/R, over PI

      load%depth = depth
      load%offset = offset
      associate (unit => load%unit, placed => load%placed)
         placed%k0 = strength*unit%k0
         placed%k1 = strength*unit%k1
         placed%l0 = strength*unit%l0*merge(depth, 1.0_dp, load%is_even)
         placed%l1 = strength*unit%l1
         placed%q0 = strength*unit%q0*depth**2
         placed%q1 = strength*unit%q1*depth
         placed%q2 = strength*unit%q2
         placed%c = strength*unit%c*depth
      end associate
   end subroutine place

   !> The quantity at the points `along` a line that runs parallel to `axis` at `position`.
   !> Each case is a loop of its own, so that it is vectorised with its constant terms hoisted.
   pure subroutine field(load, axis, position, n, along, f)
      type(line_load), intent(in) :: load
      integer, intent(in) :: axis, n
      real(dp), intent(in) :: position, along(n)
      real(dp), intent(out) :: f(n)

      if (axis == vertical .and. load%is_even) then
         f = even_form(load%placed, load%depth, along, position - load%offset)
      else if (axis == vertical) then
         f = odd_form(load%placed, load%depth, along, position - load%offset)
      else if (load%is_even) then
         f = even_form(load%placed, load%depth, position, along - load%offset)
      else
         f = odd_form(load%placed, load%depth, position, along - load%offset)
      end if
   end subroutine field

   elemental real(dp) function even_form(k, d, x, y) result(f)
      type(coefficients), intent(in) :: k
      real(dp), intent(in) :: d, x, y
      real(dp) :: s, u, q, kelvin, image

      call shared_terms(k, d, x, y, s, u, q, kelvin, image)
      f = s*kelvin + q*((k%l0 + k%l1*x) + q*u*image)
   end function even_form

   elemental real(dp) function odd_form(k, d, x, y) result(f)
      type(coefficients), intent(in) :: k
      real(dp), intent(in) :: d, x, y
      real(dp) :: s, u, q, kelvin, image

      call shared_terms(k, d, x, y, s, u, q, kelvin, image)
      f = y*(kelvin + q*(k%l0 + q*image))
   end function odd_form

   !> `kelvin` is p (k0 + k1 s**2 p), and `image` is Q(x) + c x u**2 q.
   pure subroutine shared_terms(k, d, x, y, s, u, q, kelvin, image)
      type(coefficients), intent(in) :: k
      real(dp), intent(in) :: d, x, y
      real(dp), intent(out) :: s, u, q, kelvin, image
      real(dp) :: p

      s = x - d
      u = x + d
      p = 1/(s**2 + y**2)
      q = 1/(u**2 + y**2)
      kelvin = p*(k%k0 + k%k1*s**2*p)
      image = (k%q0 + x*(k%q1 + x*k%q2)) + k%c*x*u**2*q
   end subroutine shared_terms
end module soilpress_melan
