"""Moist air, Merkel's theory, tube banks and the water balance."""
