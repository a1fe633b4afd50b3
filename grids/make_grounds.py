"""Write uk-grounds.geojson from boundary coordinates: python grids/make_grounds.py

The grounds are those of Shalliker, Tucker and Upfield (1985), Table 1. Their limits at sea are the meridians and
parallels of the ICES divisions, as defined in Annex III of Regulation (EC) 218/2009. Outlines run over land wherever
the coast is the boundary, except east of 35°E: the shipped coastline ends there, so they follow the coast themselves.
"""

import shapely
from make_grids import DIVISIONS, HERE, write

# Points are (lon, lat). The Russian coasts are sketched from cape to cape.
KOLA = [
    (35, 69.22), (37, 68.85), (38.3, 68.4), (39.8, 68.1), (41, 67.65), (41.35, 67.05), (40.6, 66.45), (39.2, 66.1),
    (38.3, 66.06), (35.5, 66.4), (35, 66.58),
]  # fmt: skip
WHITE_SEA = [
    (35, 64.4), (35.7, 64.33), (36.3, 64), (37.4, 63.8), (38.05, 63.9), (38, 64.25), (37.2, 64.4), (36.5, 64.8),
    (36.85, 65.15), (38.4, 64.8), (39.7, 64.57), (40.5, 64.55), (40.4, 65), (39.75, 65.35), (39.8, 65.6),
    (40.7, 65.97), (41.5, 66.12), (42.2, 66.52), (43.2, 66.42), (44.1, 66.05), (44.5, 66.85), (43.8, 67.2),
    (44.2, 68.3), (43.3, 68.65),
]  # fmt: skip
KANIN_TO_KHABAROVO = [
    (45.9, 68.45), (46.7, 67.82), (45.4, 67.72), (44.9, 67.35), (46, 66.85), (47.7, 66.95), (47.9, 67.6),
    (48.8, 67.7), (50.8, 68.37), (52.2, 68.55), (53.8, 68.97), (53.8, 68.25), (54.8, 68.18), (55.4, 68.55),
    (57.2, 68.55), (58.2, 68.88), (59.1, 69), (59.1, 68.45), (59.8, 68.4), (59.9, 68.68), (60.9, 69), (60.3, 69.65),
]  # fmt: skip
VAYGACH_AND_NOVAYA_ZEMLYA = [
    (59.6, 69.72), (58.5, 70.2), (57.4, 70.57), (56, 70.6), (53.6, 70.85), (53.4, 71.25), (51.5, 71.55),
    (51.5, 72.05), (52.5, 72.3), (52.4, 72.7), (53.2, 73.15), (54.2, 73.3), (53.7, 73.78), (55, 74.15), (55.7, 74.7),
    (55.8, 75.15), (57.5, 75.35), (58.8, 75.85), (61.2, 76.28), (64, 76.32), (66, 76.6), (67.6, 77), (68.5, 76.95),
]  # fmt: skip
KOLGUYEV = [(48.2, 68.9), (48.3, 69.27), (49, 69.5), (50.2, 69.2), (49.8, 68.85), (48.7, 68.7)]

# Points on land where grounds meet.
FINNMARK, IRELAND, ULSTER, GALLOWAY = (26, 69), (-8, 53), (-7, 54.5), (-4.5, 55)
WALES, PEMBROKE, COTSWOLDS = (-3, 52), (-5, 51.65), (-2, 52)
CORNWALL = [(-5.2, 50), (-5.25, 50.15), (-4.8, 50.42), (-3.5, 50.9), (-2, 51)]
MILFORD_HAVEN = [(-4.7, 51.7), (-4.7, 52)]

GROUNDS = {
    "27.1": ("Barents Sea", [(30, 90), (30, 72), (26, 72), FINNMARK, (34, 68), *KOLA, (33, 67.5), (31, 67),
                             (34, 64), *WHITE_SEA, *KANIN_TO_KHABAROVO, *VAYGACH_AND_NOVAYA_ZEMLYA, (68.5, 90)]),
    "27.2.a": ("Norway Coast", [(8, 61.7), (5.3, 62), (-4, 62), (-4, 63), (-11, 63), (-11, 73.5), (30, 73.5),
                                (30, 72), (26, 72), FINNMARK, (19, 67.5), (13, 63)]),
    "27.2.b": ("Spitzbergen", [(-11, 90), (-11, 73.5), (30, 73.5), (30, 90)]),
    "27.4.a": ("Northern North Sea", DIVISIONS["27.4.a"]),
    "27.4.b": ("Middle North Sea", DIVISIONS["27.4.b"]),
    "27.4.c": ("Southern North Sea", DIVISIONS["27.4.c"]),
    "27.5.b": ("Faroe", [(-4, 63), (-15, 63), (-15, 60), (-5, 60), (-5, 60.5), (-4, 60.5)]),
    "27.6.a": ("West of Scotland", [(-4, 58.4), (-4, 60.5), (-5, 60.5), (-5, 60), (-12, 60), (-12, 54.5), ULSTER,
                                    (-6.3, 55), GALLOWAY, (-4.2, 55.9), (-4.8, 57.3), (-4.8, 57.9)]),
    "27.6.b": ("Rockall", [(-12, 60), (-18, 60), (-18, 54.5), (-12, 54.5)]),
    "27.7.a": ("Irish Sea", [GALLOWAY, (-6.3, 55), ULSTER, IRELAND, (-8, 52), WALES, (-2.4, 53.4), (-2.8, 55.1)]),
    "27.7.b-c": ("West of Ireland and Porcupine Bank", [ULSTER, (-18, 54.5), (-18, 52.5), (-8, 52.5), IRELAND]),
    "27.7.d": ("English Channel East", DIVISIONS["27.7.d"]),
    "27.7.e": ("English Channel West", [(-2, 50.59), (-1.94, 49.72), (-1.3, 49.1), (-1, 48), (-5, 48), (-5, 49.5),
                                        (-7, 49.5), (-7, 50), *CORNWALL]),
    "27.7.f": ("Bristol Channel", [PEMBROKE, (-5, 51), (-6, 51), (-6, 50.5), (-7, 50.5), (-7, 50), *CORNWALL,
                                   COTSWOLDS, *MILFORD_HAVEN[::-1]]),
    "27.7.g-k": ("South of Ireland and Sole Banks", [(-8, 52), (-8, 52.5), (-18, 52.5), (-18, 48), (-5, 48),
                                                     (-5, 49.5), (-7, 49.5), (-7, 50.5), (-6, 50.5), (-6, 51),
                                                     (-5, 51), PEMBROKE, *MILFORD_HAVEN]),
}  # fmt: skip
ISLANDS = {"27.1": [KOLGUYEV]}

if __name__ == "__main__":
    write(
        HERE / "uk-grounds.geojson",
        {name: shapely.Polygon(ring, ISLANDS.get(ground)) for ground, (name, ring) in GROUNDS.items()},
        ground=list(GROUNDS),
    )
