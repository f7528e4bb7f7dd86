"""What the flight library costs on emulated flight CPUs: instructions, code, stack, workspace."""
