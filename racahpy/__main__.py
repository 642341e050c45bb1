"""``python -m racahpy`` is the ``racahpy`` command."""

import sys

from racahpy.cli import main

if __name__ == "__main__":
    sys.exit(main())
