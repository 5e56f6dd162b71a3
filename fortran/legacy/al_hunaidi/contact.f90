!> From influence factors to contact stresses (Al-Hunaidi 1984, eqs. 3.1 to 3.16).
!>
!> Vectors of tractions hold the normal ones, then the tangential. Rows of influence factors hold the
!> vertical components, then the horizontal.
module soilpress_contact
   use soilpress_kinds, only: dp
   use soilpress_contours, only: contour, locate, point_at, flafdn
   use soilpress_influence_terms, only: term
   implicit none (type, external)
   private
   public :: influence_rows, rigid_system, face_stresses, at_rest_stresses

contains

   !> The vertical and horizontal row of one node, from the values of its terms.
   pure function influence_rows(c, terms, values) result(rows)
      type(contour), intent(in) :: c
      type(term), intent(in) :: terms(:)
      real(dp), intent(in) :: values(:)
      real(dp) :: rows(2, 2*c%count)
      integer :: k, row, column

      rows = 0
      do k = 1, size(values)
         row = terms(k)%component
         column = terms(k)%segment + (terms(k)%traction - 1)*c%count
         rows(row, column) = rows(row, column) + terms(k)%weight*values(k)
      end do
   end function influence_rows

   !> Equations for the tractions and, last, the displacement times the modulus: every node sinks
   !> alike, none moves sideways (eq. 3.1), and the tractions carry the load (eq. 3.7).
   pure function rigid_system(c, influence) result(matrix)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: influence(:, :)
      real(dp) :: matrix(2*c%count + 1, 2*c%count + 1), chord(2)
      integer :: i, n

      n = 2*c%count
      matrix = 0
      matrix(:n, :n) = influence
      matrix(:c%count, n + 1) = -1
      do i = 1, c%count
         chord = point_at(c, i*c%length) - point_at(c, (i - 1)*c%length)
         matrix(n + 1, i) = 2*chord(2)
         matrix(n + 1, c%count + i) = 2*chord(1)
      end do
   end function rigid_system

   !> Share the resultant tractions between the two faces (eqs. 3.8, 3.9 and 3.16).
   pure subroutine face_stresses(c, influence, resultant, outer, inner)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: influence(:, :)  !< of the force across each segment's detour
      real(dp), intent(in) :: resultant(:)
      real(dp), intent(out) :: outer(:), inner(:)  !< for a footing, the upper and lower faces
      real(dp) :: force(2*c%count), node(2), cosine, sine
      integer :: i, n

      n = c%count
      force = matmul(influence, resultant)/c%length
      if (c%program == flafdn) then  ! its detour runs below
         inner = force
         outer = [inner(:n) - resultant(:n), resultant(n + 1:) - inner(n + 1:)]
         return
      end if
      do i = 1, n
         call locate(c, (i - 0.5_dp)*c%length, 1, node, cosine, sine)
         outer(i) = force(i)*cosine - force(n + i)*sine
         outer(n + i) = -force(i)*sine - force(n + i)*cosine
      end do
      inner = [resultant(:n) + outer(:n), resultant(n + 1:) - outer(n + 1:)]
   end subroutine face_stresses

   !> Stresses on the contour before the pipe is there, signed as the outer face's.
   pure function at_rest_stresses(c, density, k0) result(stress)
      type(contour), intent(in) :: c
      real(dp), intent(in) :: density, k0
      real(dp) :: stress(2*c%count), node(2), cosine, sine
      integer :: i

      do i = 1, c%count
         call locate(c, (i - 0.5_dp)*c%length, 1, node, cosine, sine)
         stress(i) = density*node(1)*(cosine**2 + k0*sine**2)
         stress(c%count + i) = density*node(1)*(k0 - 1)*sine*cosine
      end do
   end function at_rest_stresses
end module soilpress_contact
