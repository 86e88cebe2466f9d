"""Refills the styles here for the default levels, after a change of palette: `python qgis_styles/build.py`."""

from pathlib import Path

from gisrisk.site.settings import GridSettings
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.styles.hazards import hazard_zone_style
from gisrisk.writers.vector.parcels import parcel_style


def default_styles() -> dict[str, str]:
    """Returns the text of each file, by its name."""
    levels = GridSettings().levels
    filled = {
        "potential_risk": styles.raster_style(levels, "en"),
        "risk_isolines": styles.isoline_style(levels, "en"),
        "risk_bands": styles.band_style(levels, "en"),
        "zones": styles.zone_style("en"),
        "parcels": parcel_style("en"),
        "hazard_zones": hazard_zone_style("en"),
        "scenarios": styles.load_style("scenarios"),
    }
    return {f"{name}.qml": styles.to_qml(style) for name, style in filled.items()}


if __name__ == "__main__":
    for name, text in default_styles().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8", newline="\n")
