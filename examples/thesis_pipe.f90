!> The pipe of Al-Hunaidi's Table 4.1, in kgf and m. In a clone: fpm run --profile release --example thesis_pipe
program thesis_pipe
   use soilpress, only: dp, pipe, contact_result
   implicit none (type, external)
   type(contact_result) :: found
   integer :: i

   call pipe(radius=3.0_dp, depth=15.0_dp, rock_depth=30.0_dp, density=1800.0_dp, modulus=1.5e6_dp, poisson=0.3_dp, &
             result=found)
   if (found%status /= 0) error stop trim(found%message)
   do i = 1, size(found%warnings)
      print "(2a)", "warning: ", trim(found%warnings(i))
   end do

   print "(a, f10.6)", "displacement", found%displacement
   print "(3a12)", "angle", "normal", "tangential"
   do i = 1, size(found%position)
      print "(3f12.1)", found%position(i), found%outer_normal(i), found%outer_tangential(i)
   end do
end program thesis_pipe
