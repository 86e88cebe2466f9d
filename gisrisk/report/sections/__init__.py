"""The report's sections. Each module adds its blocks to a draft; `compose` gives their order."""
