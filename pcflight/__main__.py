"""`python -m pcflight` is the `pcflight` command."""

from pcflight.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
