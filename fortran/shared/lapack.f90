!> SciPy's BLAS and LAPACK, reached through addresses that Python passes in, so that the core links to neither.
! allow(assumed-size)
module soilpress_lapack
   use, intrinsic :: iso_c_binding, only: c_char, c_f_procpointer, c_funptr, c_int
   use soilpress_kinds, only: dp
   implicit none (type, external)
   private
   public :: routines, routines_at, routine_count

   integer, parameter :: routine_count = 8

   abstract interface
      subroutine dpotrf(uplo, n, a, lda, info) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: uplo
         integer(c_int), intent(in) :: n, lda
         real(dp), intent(inout) :: a(lda, n)
         integer(c_int), intent(out) :: info
      end subroutine dpotrf

      subroutine dtrsm(side, uplo, trans, diag, m, n, alpha, a, lda, b, ldb) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: side, uplo, trans, diag
         integer(c_int), intent(in) :: m, n, lda, ldb
         real(dp), intent(in) :: alpha, a(lda, *)
         real(dp), intent(inout) :: b(ldb, *)
      end subroutine dtrsm

      subroutine dsyrk(uplo, trans, n, k, alpha, a, lda, beta, c, ldc) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: uplo, trans
         integer(c_int), intent(in) :: n, k, lda, ldc
         real(dp), intent(in) :: alpha, beta, a(lda, *)
         real(dp), intent(inout) :: c(ldc, *)
      end subroutine dsyrk

      subroutine dgemm(transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: transa, transb
         integer(c_int), intent(in) :: m, n, k, lda, ldb, ldc
         real(dp), intent(in) :: alpha, beta, a(lda, *), b(ldb, *)
         real(dp), intent(inout) :: c(ldc, *)
      end subroutine dgemm

      subroutine dtrsv(uplo, trans, diag, n, a, lda, x, incx) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: uplo, trans, diag
         integer(c_int), intent(in) :: n, lda, incx
         real(dp), intent(in) :: a(lda, *)
         real(dp), intent(inout) :: x(n)
      end subroutine dtrsv

      subroutine dgemv(trans, m, n, alpha, a, lda, x, incx, beta, y, incy) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: trans
         integer(c_int), intent(in) :: m, n, lda, incx, incy
         real(dp), intent(in) :: alpha, beta, a(lda, *), x(*)
         real(dp), intent(inout) :: y(*)
      end subroutine dgemv

      subroutine dgetrf(m, n, a, lda, pivots, info) bind(c)
         import :: c_int, dp
         implicit none (type, external)
         integer(c_int), intent(in) :: m, n, lda
         real(dp), intent(inout) :: a(lda, n)
         integer(c_int), intent(out) :: pivots(*), info
      end subroutine dgetrf

      subroutine dgetrs(trans, n, sides, a, lda, pivots, b, ldb, info) bind(c)
         import :: c_char, c_int, dp
         implicit none (type, external)
         character(kind=c_char), intent(in) :: trans
         integer(c_int), intent(in) :: n, sides, lda, pivots(n), ldb
         real(dp), intent(in) :: a(lda, n)
         real(dp), intent(inout) :: b(ldb, sides)
         integer(c_int), intent(out) :: info
      end subroutine dgetrs
   end interface

   type :: routines
      procedure(dpotrf), pointer, nopass :: dpotrf => null()
      procedure(dtrsm), pointer, nopass :: dtrsm => null()
      procedure(dsyrk), pointer, nopass :: dsyrk => null()
      procedure(dgemm), pointer, nopass :: dgemm => null()
      procedure(dtrsv), pointer, nopass :: dtrsv => null()
      procedure(dgemv), pointer, nopass :: dgemv => null()
      procedure(dgetrf), pointer, nopass :: dgetrf => null()
      procedure(dgetrs), pointer, nopass :: dgetrs => null()
   end type routines

contains

   !> The addresses come in the order of the type's components.
   function routines_at(addresses) result(blas)
      type(c_funptr), intent(in) :: addresses(routine_count)
      type(routines) :: blas

      call c_f_procpointer(addresses(1), blas%dpotrf)
      call c_f_procpointer(addresses(2), blas%dtrsm)
      call c_f_procpointer(addresses(3), blas%dsyrk)
      call c_f_procpointer(addresses(4), blas%dgemm)
      call c_f_procpointer(addresses(5), blas%dtrsv)
      call c_f_procpointer(addresses(6), blas%dgemv)
      call c_f_procpointer(addresses(7), blas%dgetrf)
      call c_f_procpointer(addresses(8), blas%dgetrs)
   end function routines_at
end module soilpress_lapack
