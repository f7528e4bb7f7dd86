"""`python -m pcflight_sim` is the `pcflight-sim` command."""

from pcflight_sim.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
