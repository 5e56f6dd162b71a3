!> The original programs, for use from Fortran. docs/fortran.md is the guide; no other module is public.
module soilpress
   use soilpress_kinds, only: dp
   use soilpress_diagnostics, only: success, bad_input, singular, overflow, failed_integral
   use soilpress_thesis_problems, only: contact_result
   use soilpress_thesis_programs, only: pipe, cirfdn, trifdn, flafdn
   use soilpress_psit_decks, only: psit_deck, psit_lift, psit_pit, psit_support
   use soilpress_psit_results, only: psit_result, psit_solve, psit_iterate
   use soilpress_psit, only: psit
   use soilpress_hatem, only: hatem, hatem_problem, hatem_result, hatem_solve
   use soilpress_gauss, only: gauss, gauss_result
   use soilpress_dblin, only: dblin, dblin_result
   implicit none (type, external)
   private

   public :: dp, success, bad_input, singular, overflow, failed_integral
   public :: pipe, cirfdn, trifdn, flafdn, contact_result
   public :: psit, psit_deck, psit_lift, psit_pit, psit_support, psit_result, psit_solve, psit_iterate
   public :: hatem, hatem_problem, hatem_result, hatem_solve
   public :: gauss, gauss_result
   public :: dblin, dblin_result
end module soilpress
