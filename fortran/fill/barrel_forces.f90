!> The soil's forces on the barrel: at its nodes, and then on each of its sides.
!>
!> A side has a start, a middle and an end, clockwise round the culvert. Nodes and stages count from 0, and vectors
!> are complex, x + iy.
module soilpress_barrel_forces
   use, intrinsic :: iso_c_binding, only: c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: fill_elastic_forces, fill_share_forces

   integer, parameter :: start = 1, middle = 2, finish = 3

contains

   !> What elastic triangles exert on the barrel's nodes after each stage, through their strain since they were bonded.
   pure subroutine fill_elastic_forces(m, stiffness, freedoms, on_barrel, bonded, removed, f, stages, movements, &
                                       n, forces) bind(c)
      integer(c_int), intent(in) :: m, f, stages, n
      real(dp), intent(in) :: stiffness(12, 12, m)
      integer(c_int), intent(in) :: freedoms(12, m)
      integer(c_int), intent(in) :: on_barrel(6, m)  !< each node's number on the barrel, or -1
      integer(c_int), intent(in) :: bonded(m), removed(m)  !< stages
      real(dp), intent(in) :: movements(0:f - 1, 0:stages)  !< before each stage, and after the last
      complex(dp), intent(out) :: forces(0:n - 1, 0:stages - 1)
      real(dp) :: moved(12), resisting(12)
      integer :: e, stage, k, node

      forces = 0
      do e = 1, m
         do stage = bonded(e), min(removed(e), stages) - 1
            moved = movements(freedoms(:, e), stage + 1) - movements(freedoms(:, e), bonded(e))
            resisting = matmul(stiffness(:, :, e), moved)
            do k = 1, 6
               node = on_barrel(k, e)
               if (node < 0) cycle
               forces(node, stage) = forces(node, stage) - cmplx(resisting(2*k - 1), resisting(2*k), dp)
            end do
         end do
      end do
   end subroutine fill_elastic_forces

   !> Share each node's force among the sides that meet there, in each stage.
   pure subroutine fill_share_forces(m, sides, along, lengths, n, corner, supported, smooth_corners, stages, moduli, &
                                     forces, shared) bind(c)
      integer(c_int), intent(in) :: m, n, stages
      integer(c_int), intent(in) :: sides(3, m)
      complex(dp), intent(in) :: along(3, m)  !< unit tangents
      real(dp), intent(in) :: lengths(3, m)  !< the part of its side that each node stands for
      integer(c_int), intent(in) :: corner(0:n - 1), supported(0:n - 1), smooth_corners  !< 1 if so
      real(dp), intent(in) :: moduli(m, stages)  !< of what lies against each side, or 0
      complex(dp), intent(in) :: forces(0:n - 1, stages)
      complex(dp), intent(out) :: shared(3, m, stages)
      real(dp), parameter :: far_softer = 10
      real(dp) :: tributary(0:n - 1), portion(2)
      complex(dp) :: likely(2)
      integer :: side, next, stage, k, node

      tributary = 0
      do side = 1, m
         tributary(sides(:, side)) = tributary(sides(:, side)) + lengths(:, side)
      end do

      do stage = 1, stages
         do side = 1, m
            shared(:, side, stage) = forces(sides(:, side), stage)*lengths(:, side)/tributary(sides(:, side))
         end do
         do side = 1, m
            next = mod(side, m) + 1
            node = sides(finish, side)
            if (corner(node) == 0) cycle
            if (smooth_corners == 1) then
               shared(finish, side, stage) = pressure_on(along(finish, side), along(start, next), forces(node, stage))
               shared(start, next, stage) = pressure_on(along(start, next), along(finish, side), forces(node, stage))
            else
               likely = [like_middle(finish, side), like_middle(start, next)]
               portion = [lengths(finish, side), lengths(start, next)]
               ! The rest is the corner's spike, which goes through the stiffer soil if the other is far softer.
               associate (both => moduli([side, next], stage))
                  if (minval(both) > 0 .and. far_softer*minval(both) < maxval(both)) portion = portion*both
               end associate
               portion = portion/sum(portion)
               shared(finish, side, stage) = likely(1) + portion(1)*(forces(node, stage) - sum(likely))
               shared(start, next, stage) = likely(2) + portion(2)*(forces(node, stage) - sum(likely))
            end if
         end do
         ! At a support the node's force includes the reaction.
         do side = 1, m
            do k = 1, 3
               if (supported(sides(k, side)) == 1) shared(k, side, stage) = like_middle(k, side)
            end do
         end do
      end do

   contains

      !> The force at a node of a side, were its traction that of the side's middle.
      pure complex(dp) function like_middle(at, of)
         integer, intent(in) :: at, of

         like_middle = forces(sides(middle, of), stage)*along(at, of)/along(middle, of) &
                       *lengths(at, of)/lengths(middle, of)
      end function like_middle
   end subroutine fill_share_forces

   !> The part of a corner's force that is normal to one face, when the rest is normal to the other.
   pure complex(dp) function pressure_on(face, other_face, force)
      complex(dp), intent(in) :: face, other_face  !< their tangents
      complex(dp), intent(in) :: force
      complex(dp) :: normal

      normal = (0.0_dp, 1.0_dp)*face
      pressure_on = normal*real(force*conjg(other_face), dp)/real(normal*conjg(other_face), dp)
   end function pressure_on
end module soilpress_barrel_forces
