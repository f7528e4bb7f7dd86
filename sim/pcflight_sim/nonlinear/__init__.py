"""Collision probability by sampling whole nonlinear orbits, for any scenario."""

from pcflight_sim.nonlinear.flights import Flights
from pcflight_sim.nonlinear.plain import Contacts, count_contacts

__all__ = ["Contacts", "Flights", "count_contacts"]
