import sys

from incrse.cli import main

sys.exit(main())
