"""Turns a layer's rows and geometries into the site's features."""
