"""Operation and maintenance of a wind farm, simulated life by life."""

from uq.availability.farm import Farm
from uq.availability.lives import simulate
from uq.availability.plant import PartAge, Plant, TurbineType
from uq.availability.resources import Charter, Crew, Tow, Vessel
from uq.availability.storms import StormModel
from uq.availability.tasks import Failure, SerialDefect, Servicing

__all__ = [
    "Charter",
    "Crew",
    "Failure",
    "Farm",
    "PartAge",
    "Plant",
    "SerialDefect",
    "Servicing",
    "StormModel",
    "Tow",
    "TurbineType",
    "Vessel",
    "simulate",
]
