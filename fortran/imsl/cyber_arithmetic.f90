!> The floating point of the CDC Cyber that the thesis ran on: 48-bit mantissas, and its own ways of rounding.
!>
!> A Cyber number is held in a double whose last five bits are 0. Operands must be such numbers: see `rounded`.
!> Doubling, halving and changing sign are exact, so they need no function.
module soilpress_cyber_arithmetic
   use, intrinsic :: iso_fortran_env, only: int64
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: rounded, add, subtract, multiply, divide, has_spare_bits

   integer, parameter :: mantissa_bits = 48
   !> The worth of a mantissa's last bit, relative to its first.
   real(dp), parameter :: last_bit = 2.0_dp**(1 - mantissa_bits)

contains

   !> The nearest Cyber number, as for a constant, an input or the result of a library function.
   elemental real(dp) function rounded(x)
      real(dp), intent(in) :: x

      rounded = leading(grown(x), mantissa_bits)
   end function rounded

   !> Each operand grows by half its own last bit, and the sum is cut at the last bit of the larger.
   elemental real(dp) function add(a, b)
      real(dp), intent(in) :: a, b
      real(dp) :: larger, smaller, unit, shift, total

      larger = grown(max(abs(a), abs(b)))
      smaller = grown(min(abs(a), abs(b)))*sign(1.0_dp, a)*sign(1.0_dp, b)
      unit = leading(larger, 1)*last_bit
      shift = 1.5_dp*unit/epsilon(unit)  ! a double of this size has no bits below `unit`
      total = ((larger + smaller) + shift) - shift
      total = total - unit*one_if_negative(smaller - (total - larger))  ! where that rounded up
      add = sign(leading(total, mantissa_bits), a + b)  ! a carry costs one more bit
   end function add

   elemental real(dp) function subtract(a, b)
      real(dp), intent(in) :: a, b

      subtract = add(a, -b)
   end function subtract

   !> Bit 46 is added to the 96-bit product of the mantissas, which is then cut.
   elemental real(dp) function multiply(a, b)
      real(dp), intent(in) :: a, b
      real(dp) :: bit_46, head, tail, total

      bit_46 = abs(leading(a, 1)*leading(b, 1))*(last_bit/2)
      call exact_product(abs(a), abs(b), head, tail)
      total = head + bit_46
      multiply = sign(cut(total, remainder=tail - ((total - head) - bit_46)), a*b)
   end function multiply

   !> The quotient is cut, not rounded.
   elemental real(dp) function divide(a, b)
      real(dp), intent(in) :: a, b
      real(dp) :: quotient, head, tail

      quotient = abs(a/b)
      call exact_product(quotient, abs(b), head, tail)
      divide = sign(cut(quotient, remainder=(abs(a) - head) - tail), a/b)
   end function divide

   !> Whether the last `bits` of the 48 are 0. If so, `multiply` by a factor of that many bits is exact.
   elemental logical function has_spare_bits(x, bits)
      real(dp), intent(in) :: x
      integer, intent(in) :: bits

      has_spare_bits = abs(x - leading(x, mantissa_bits - bits)) <= 0
   end function has_spare_bits

   !> The first 48 bits of a positive result, given the nearest double and the sign of what that leaves over.
   elemental real(dp) function cut(x, remainder)
      real(dp), intent(in) :: x, remainder

      cut = leading(x*(1 - one_if_negative(remainder)*epsilon(x)/2), mantissa_bits)
   end function cut

   !> 1 or 0, without a branch, which would go either way at random.
   elemental real(dp) function one_if_negative(x)
      real(dp), intent(in) :: x

      one_if_negative = 0.5_dp - sign(0.5_dp, x)
   end function one_if_negative

   !> a b = head + tail, with no rounding (Dekker's product).
   elemental subroutine exact_product(a, b, head, tail)
      real(dp), intent(in) :: a, b
      real(dp), intent(out) :: head, tail
      real(dp) :: a_high, a_low, b_high, b_low

      a_high = leading(a, 26)
      a_low = a - a_high
      b_high = leading(b, 26)
      b_low = b - b_high
      head = a*b
      tail = (((a_high*b_high - head) + a_high*b_low) + a_low*b_high) + a_low*b_low
   end subroutine exact_product

   !> `x`, larger in magnitude by half the last of its 48 bits.
   elemental real(dp) function grown(x)
      real(dp), intent(in) :: x

      grown = x + leading(x, 1)*(last_bit/2)
   end function grown

   !> `x` with all but the first `bits` of its mantissa cleared.
   elemental real(dp) function leading(x, bits)
      real(dp), intent(in) :: x
      integer, intent(in) :: bits

      leading = transfer(iand(transfer(x, 0_int64), shiftl(-1_int64, digits(x) - bits)), x)
   end function leading
end module soilpress_cyber_arithmetic
