sources = files(
  'fill/barrel_forces.f90',
  'fill/crushable.f90',
  'fill/curved_beams.f90',
  'fill/dissection.f90',
  'fill/hyperbolic_soil.f90',
  'fill/multifrontal.f90',
  'fill/point_location.f90',
  'fill/quadratic_triangles.f90',
  'fill/stress_points.f90',
  'imsl/cautious_romberg.f90',
  'imsl/cyber_arithmetic.f90',
  'imsl/dblin.f90',
  'imsl/double_integral.f90',
  'imsl/quadrature_api.f90',
  'imsl/romberg_table.f90',
  'imsl/span_cache.f90',
  'imsl/spans.f90',
  'inverse/model_weights.f90',
  'inverse/moment_curvature.f90',
  'inverse/sliced_beam.f90',
  'inverse/stepped_beam.f90',
  'inverse/stretch_means.f90',
  'legacy/al_hunaidi/contact.f90',
  'legacy/al_hunaidi/contours.f90',
  'legacy/al_hunaidi/influence_factors.f90',
  'legacy/al_hunaidi/influence_terms.f90',
  'legacy/al_hunaidi/melan.f90',
  'legacy/al_hunaidi/term_integrands.f90',
  'legacy/al_hunaidi/thesis_api.f90',
  'legacy/al_hunaidi/thesis_problems.f90',
  'legacy/al_hunaidi/thesis_programs.f90',
  'legacy/andersen/propped_cantilever.f90',
  'legacy/brown/block_assembly.f90',
  'legacy/brown/construction.f90',
  'legacy/brown/deck_rules.f90',
  'legacy/brown/increments.f90',
  'legacy/brown/psit.f90',
  'legacy/brown/psit_api.f90',
  'legacy/brown/psit_decks.f90',
  'legacy/brown/psit_results.f90',
  'legacy/brown/relaxation.f90',
  'legacy/brown/sweep_plan.f90',
  'legacy/brown/triangles.f90',
  'legacy/gauss/gauss.f90',
  'legacy/gauss/gauss_api.f90',
  'legacy/gauss/gauss_elimination.f90',
  'legacy/khafagy/hatem.f90',
  'legacy/khafagy/hatem_api.f90',
  'legacy/khafagy/strip.f90',
  'moduli/mixtures.f90',
  'rigid/collocation.f90',
  'rigid/contact_stress.f90',
  'rigid/crossings.f90',
  'rigid/grading.f90',
  'rigid/images.f90',
  'rigid/influences.f90',
  'rigid/layered_field.f90',
  'rigid/layered_influences.f90',
  'rigid/legendre_rules.f90',
  'rigid/melan_potentials.f90',
  'rigid/panels.f90',
  'rigid/plane_curves.f90',
  'rigid/receivers.f90',
  'rigid/reflectivity.f90',
  'rigid/resampling.f90',
  'rigid/source_clusters.f90',
  'rigid/source_field.f90',
  'rigid/strata.f90',
  'rigid/stress_raisers.f90',
  'rigid/target_rows.f90',
  'rigid/wavenumber_sums.f90',
  'rigid/wavenumbers.f90',
  'rigid/waves.f90',
  'shared/complementarity.f90',
  'shared/connectivity.f90',
  'shared/coulomb_contact.f90',
  'shared/diagnostics.f90',
  'shared/kinds.f90',
  'shared/lapack.f90',
  'shared/macaulay.f90',
  'shared/messages.f90',
  'shared/python_calls.f90',
  'shared/ranges.f90',
  'soilpress.f90',
)
signatures = files(
  'fill/fill.pyf',
  'imsl/imsl.pyf',
  'inverse/inverse.pyf',
  'legacy/al_hunaidi/al_hunaidi.pyf',
  'legacy/andersen/andersen.pyf',
  'legacy/brown/brown.pyf',
  'legacy/gauss/gauss.pyf',
  'legacy/khafagy/khafagy.pyf',
  'moduli/moduli.pyf',
  'rigid/rigid.pyf',
  'shared/shared.pyf',
  'shared/ranges.pyf',
)

fortran = meson.get_compiler('fortran')
# Flags go by the compiler's name, since meson's probe of a flag always fails with flang.
# Without fused multiply-add, processors that have it give the same bits, and PSIT the same cycle counts.
flags = fortran.get_id() in ['gcc', 'llvm-flang'] ? ['-ffp-contract=off'] : []
link_flags = []
if fortran.get_id() == 'gcc'
  # -frecursive keeps every local array on the stack, which makes the entries re-entrant. flang does so unasked.
  flags += ['-frecursive', '-Wall', '-Wextra']
  # Inline the small procedures into the hot loops, across modules too. The C is left out of this, because its
  # compiler may be another's.
  flags += ['-flto', '-fno-semantic-interposition', '-finline-limit=600']
  link_flags += ['-flto']
  if get_option('checked')
    flags += ['-Werror', '-std=f2018', '-fcheck=all', '-finit-real=snan']
  endif
elif get_option('checked')
  error('The checked build needs gfortran.')
endif

numpy_includes = run_command(
  py, '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().splitlines()
# NumPy's headers differ between systems, so a cross file may name the other's.
numpy_headers = meson.get_external_property('numpy-include-dir', numpy_includes[0])

wrapper = custom_target(
  input: 'core.pyf',
  output: '_coremodule.c',
  depend_files: signatures,
  command: [py, '-m', 'numpy.f2py', '--quiet', '@INPUT@', '--build-dir', '@OUTDIR@'],
)

# NumPy may sit in a virtual environment inside the source tree, where meson takes no absolute paths.
f2py_runtime = custom_target(
  output: 'fortranobject.c',
  command: [py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])', numpy_includes[1] / 'fortranobject.c', '@OUTPUT@'],
)

py.extension_module(
  '_core',
  [sources, wrapper, f2py_runtime],
  c_args: ['-I' + numpy_headers, '-I' + numpy_includes[1]],
  fortran_args: flags,
  link_args: link_flags,
  link_language: 'fortran',
  install: true,
  subdir: 'soilpress',
)
