"""Runs inside QGIS: says where on Earth it takes a run's raster and sections to be."""

import json
import sys


def look(out, places):
    from qgis import core

    project, wgs84 = core.QgsProject.instance(), core.QgsCoordinateReferenceSystem("EPSG:4326")
    raster = core.QgsRasterLayer(f"{out}/potential_risk.tif")
    sections = core.QgsVectorLayer(f"{out}/results.gpkg|layername=trunk_sections")
    to_raster = core.QgsCoordinateTransform(wgs84, raster.crs(), project)
    to_degrees = core.QgsCoordinateTransform(sections.crs(), wgs84, project)
    samples = [raster.dataProvider().sample(to_raster.transform(*place), 1) for place in places]
    centres = [to_degrees.transform(each.geometry().centroid().asPoint()) for each in sections.getFeatures()]
    assert project.read(f"{out}/project.qgz")
    return {
        "risks": [risk if is_inside else None for risk, is_inside in samples],
        "section_centres": [[centre.x(), centre.y()] for centre in centres],
        "project_is_in_the_rasters_system": project.crs().toProj() == raster.crs().toProj() != "",
    }


if __name__ == "__main__":
    from qgis.core import QgsApplication

    request = json.load(sys.stdin)
    application = QgsApplication([], False, request["profile"])
    application.initQgis()
    print(json.dumps(look(request["out"], request["places"])), flush=True)
