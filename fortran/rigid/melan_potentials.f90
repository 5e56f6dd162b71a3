!> Melan's displacements and stresses in closed form, from Kolosov and Muskhelishvili's complex potentials.
!>
!> A point is z = x + i depth. With omega = z phi' + psi, a source at t has phi = a L and omega = b L + a h L',
!> where L = log(z - t) and h = t - conj(t). The surface is freed by adding -conj(omega) to phi and -conj(phi) to
!> omega, both taken at the mirror point conj(z). A slip is the same with one more derivative of L.
module melan_potentials
   use kinds, only: dp
   implicit none (type, external)
   private
   public :: melan_response

   !> Sources on a line: a force along its normal, -i times its tangent; a force along it; a slip between its faces.
   integer, parameter, public :: normal_force = 1, tangential_force = 2, slip = 3
   complex(dp), parameter, public :: i = (0, 1)
   real(dp), parameter :: pi = acos(-1.0_dp)

contains

   !> 2G (ux + i uz), the mean in-plane stress, and zz - i xz, with tension positive.
   !> It is linear in the derivatives of L, so they may come already weighted for integration.
   pure function melan_response(source, kappa, tangent, source_depth, depth, direct, mirrored, stresses) result(r)
      integer, intent(in) :: source
      real(dp), intent(in) :: kappa  !< 3 - 4v
      complex(dp), intent(in) :: tangent
      real(dp), intent(in) :: source_depth, depth
      complex(dp), intent(in) :: direct(0:4), mirrored(0:4)  !< L and its derivatives, at z and at conj(z)
      logical, intent(in) :: stresses                        !< if false, they are left zero
      complex(dp) :: r(3), a, b, near, far, slope
      integer :: k

      if (source == slip) then
         a = -i*tangent**2
         b = -a
         k = 1
      else
         a = merge(i*tangent, -tangent, source == normal_force)
         b = -kappa*conjg(a)
         k = 0
      end if
      near = a*cmplx(0, 2*(source_depth - depth), dp)  ! the source's own field depends only on this difference
      far = a*cmplx(0, 2*source_depth, dp)
      slope = b*mirrored(k + 1) + far*mirrored(k + 2)
      r = 0
      r(1) = kappa*a*direct(k) - conjg(b*direct(k) + near*direct(k + 1)) &
             + a*mirrored(k) - kappa*conjg(b*mirrored(k) + far*mirrored(k + 1)) + 2*i*depth*slope
      if (stresses) then
         r(2) = 2*real(a*direct(k + 1) - slope)
         r(3) = a*direct(k + 1) + conjg(b*direct(k + 1) + near*direct(k + 2)) &
                - a*mirrored(k + 1) - conjg(slope) - 2*i*depth*(b*mirrored(k + 2) + far*mirrored(k + 3))
      end if
      r = r*(1/(2*pi*(1 + kappa)))
   end function melan_response
end module melan_potentials
