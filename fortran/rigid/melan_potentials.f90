!> Melan's displacements and stresses in closed form, from Kolosov and Muskhelishvili's complex potentials.
!>
!> A point is z = x + i depth. With omega = z phi' + psi, a source at t has phi = a L and omega = b L + a h L',
!> where L = log(z - t) and h = t - conj(t). The surface is freed by adding -conj(omega) to phi and -conj(phi) to
!> omega, both taken at the mirror point conj(z). A force has b = -kappa conj(a). A slip has b = -a, and one more
!> derivative of L.
!>
!> Throughout, kappa is 3 - 4v, c is the depth of the source and y that of z, and `d` and `m` hold L and its
!> derivatives at z and at conj(z). All is linear in those, so they may come weighted for integration.
!> The results are for a source of strength 2 pi (1 + kappa).
module soilpress_melan_potentials
   use soilpress_kinds, only: dp
   use soilpress_legendre_rules, only: scaled
   implicit none (type, external)
   private
   public :: force_movements, force_stresses, slip_response

   !> Sources on a line: a force along its normal, -i times its tangent; a force along it; and how far its front moves
   !> from its back, along it and along the normal. That opening is known only to `waves`.
   integer, parameter, public :: normal_force = 1, tangential_force = 2, slip = 3, opening = 4, source_count = 4

contains

   !> 2G (ux + i uz) for the two forces. Of d(0) it takes only the real part.
   pure subroutine force_movements(kappa, tangent, c, y, d, m, movement)
      real(dp), intent(in) :: kappa, c, y
      complex(dp), intent(in) :: tangent, d(0:4), m(0:4)
      complex(dp), intent(out) :: movement(2)
      complex(dp) :: with_a, with_conjugate

      with_a = cmplx(2*kappa*d(0)%re + (1 + kappa**2)*m(0)%re, (1 - kappa**2)*m(0)%im, dp) - scaled(m(2), 4*c*y)
      with_conjugate = scaled(conjg(d(1)), 2*(c - y)) + scaled(conjg(m(1)), 2*kappa*c) - scaled(m(1), 2*kappa*y)
      call for_each_force(tangent, with_a, times_i(with_conjugate), movement)
   end subroutine force_movements

   !> The mean in-plane stress, and zz - i xz, for the two forces. Tension is positive.
   pure subroutine force_stresses(kappa, tangent, c, y, d, m, mean, vertical)
      real(dp), intent(in) :: kappa, c, y
      complex(dp), intent(in) :: tangent, d(0:4), m(0:4)
      real(dp), intent(out) :: mean(2)
      complex(dp), intent(out) :: vertical(2)
      complex(dp) :: swelling, with_a, with_conjugate

      swelling = tangent*(d(1) + scaled(conjg(m(1)), kappa) - times_i(scaled(m(2), 2*c)))
      mean(normal_force) = -2*swelling%im
      mean(tangential_force) = -2*swelling%re
      with_a = d(1) - m(1) - scaled(conjg(d(1) - m(1)), kappa) + scaled(m(3), 4*c*y)
      with_conjugate = scaled(conjg(d(2)), 2*(y - c)) + scaled(conjg(m(2)), 2*c) + scaled(m(2), 2*kappa*y)
      call for_each_force(tangent, with_a, times_i(with_conjugate), vertical)
   end subroutine force_stresses

   !> a with_a + conj(a) with_conjugate, where a is i tangent for the normal force and -tangent for the other.
   pure subroutine for_each_force(tangent, with_a, with_conjugate, response)
      complex(dp), intent(in) :: tangent, with_a, with_conjugate
      complex(dp), intent(out) :: response(2)

      response(normal_force) = times_i(tangent*with_a - conjg(tangent)*with_conjugate)
      response(tangential_force) = -(tangent*with_a + conjg(tangent)*with_conjugate)
   end subroutine for_each_force

   !> The same three for a slip. The stresses are left alone unless they are asked for.
   pure subroutine slip_response(kappa, tangent, c, y, d, m, stresses, movement, mean, vertical)
      real(dp), intent(in) :: kappa, c, y
      complex(dp), intent(in) :: tangent, d(0:4), m(0:4)
      logical, intent(in) :: stresses
      complex(dp), intent(out) :: movement
      real(dp), intent(inout) :: mean
      complex(dp), intent(inout) :: vertical
      complex(dp) :: a, near, far, slope

      a = -times_i(tangent**2)
      near = times_i(scaled(a, 2*(c - y)))  ! the source's own field depends only on this difference
      far = times_i(scaled(a, 2*c))
      slope = far*m(3) - a*m(2)
      movement = scaled(a*d(1), kappa) - conjg(near*d(2) - a*d(1)) &
                 + a*m(1) - scaled(conjg(far*m(2) - a*m(1)), kappa) + times_i(scaled(slope, 2*y))
      if (.not. stresses) return
      mean = 2*real(a*d(2) - slope)
      vertical = a*d(2) + conjg(near*d(3) - a*d(2)) - a*m(2) - conjg(slope) - times_i(scaled(far*m(4) - a*m(3), 2*y))
   end subroutine slip_response

   pure complex(dp) function times_i(z)
      complex(dp), intent(in) :: z

      times_i = cmplx(-z%im, z%re, dp)
   end function times_i
end module soilpress_melan_potentials
