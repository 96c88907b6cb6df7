#!/usr/bin/python3
"""Writes the table of EPSG systems, and the points that test our reprojection. It needs GDAL's Python package."""

import gzip
import math
import pathlib

from osgeo import gdal, osr

ROOT = pathlib.Path(__file__).resolve().parent.parent


def system_of(code):
    system = osr.SpatialReference()
    system.ImportFromEPSG(code)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def points_of(system):
    """Longitude, latitude, x and y, at the middle and near the corners of the system's area of use."""
    area = system.GetAreaOfUse()
    width = (area.east_lon_degree - area.west_lon_degree) % 360 or 360
    height = area.north_lat_degree - area.south_lat_degree
    to_system = osr.CoordinateTransformation(system_of(4326), system)
    for across, up in (0.5, 0.5), (0.02, 0.02), (0.98, 0.02), (0.98, 0.98):
        longitude = round((area.west_lon_degree + across * width + 180) % 360 - 180, 2)
        latitude = round(area.south_lat_degree + up * height, 2)
        x, y, _ = to_system.TransformPoint(longitude, latitude)
        if math.isfinite(x + y):
            digits = 7 if system.IsGeographic() else 2
            yield f"{longitude} {latitude} {x:.{digits}f} {y:.{digits}f}"


def write(path, lines):
    (ROOT / path).write_bytes(gzip.compress("".join(lines).encode(), mtime=0))


gdal.UseExceptions()
osr.UseExceptions()
kinds = osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_PROJECTED
systems, points = [], []
for code in sorted({int(info.code) for info in osr.GetCRSInfoListFromDatabase("EPSG") if info.type in kinds}):
    try:
        system = system_of(code)
        text = system.ExportToWkt(["FORMAT=WKT1_ESRI"])
        tests = list(points_of(system))
    except (RuntimeError, TypeError):
        continue
    systems.append(f"{code}\t{text}\n")
    points.append("\t".join([str(code), *tests]) + "\n")
write("src/NetResilience.Formats/Coordinates/epsg.tsv.gz", systems)
write("tests/fixtures/gdal-points.tsv.gz", points)
