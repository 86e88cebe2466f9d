"""Zonal statistics: the least, mean and greatest risk over an area."""
