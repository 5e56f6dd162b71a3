!> The working precision, which is also NumPy's float64.
module soilpress_kinds
   use, intrinsic :: iso_c_binding, only: c_double
   implicit none (type, external)
   private

   integer, parameter, public :: dp = c_double
end module soilpress_kinds
