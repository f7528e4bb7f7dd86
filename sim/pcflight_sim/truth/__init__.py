"""Nonlinear orbits in numpy: the truth that the flight core is judged against.

It shares no code with the core. States are inertial, and their six components lie along the first
axis, so that any number of modules and samples can follow on the other axes.
"""
