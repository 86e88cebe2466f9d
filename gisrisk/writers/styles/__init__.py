"""The colours and QGIS styles of the results."""
