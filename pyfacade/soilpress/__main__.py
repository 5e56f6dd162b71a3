import sys

from soilpress.cli import main

sys.exit(main())
