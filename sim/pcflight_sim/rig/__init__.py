"""Hardware in the loop: the firmware of `sim/firmware` on a board or an emulator."""
