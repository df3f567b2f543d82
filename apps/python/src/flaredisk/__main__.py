import sys

from flaredisk.cli import main

sys.exit(main())
