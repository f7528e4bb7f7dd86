"""The ground harness of pcflight, behind the `pcflight-sim` command. Not a public API."""
