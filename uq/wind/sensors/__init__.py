"""Checks each turbine's SCADA against its neighbours, its own power curve and a reference series."""
