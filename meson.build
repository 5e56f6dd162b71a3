project(
  'soilpress', 'c',
  version: '0.4.0',
  meson_version: '>=1.6',
  default_options: ['buildtype=release'],
)

if not add_languages('fortran', native: false, required: false)
  error('''soilpress needs a Fortran compiler to build from source. Install gfortran, or name flang in FC, then try again:
    Debian, Ubuntu:  sudo apt-get install gfortran
    Fedora:          sudo dnf install gcc-gfortran
    macOS:           brew install gcc
    conda:           conda install -c conda-forge fortran-compiler''')
endif

py = import('python').find_installation(pure: false)

subdir('fortran')

install_subdir('pyfacade/soilpress', install_dir: py.get_install_dir(), exclude_directories: '__pycache__')
install_subdir('legacy_listings', install_dir: py.get_install_dir() / 'soilpress')
install_subdir('examples', install_dir: py.get_install_dir() / 'soilpress', exclude_directories: '__pycache__')
