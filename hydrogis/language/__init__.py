"""English and Spanish. QGIS imports this package, so it needs only the standard library and runs on Python 3.9."""
