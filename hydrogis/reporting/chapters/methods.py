"""The methods and assumptions of the stages that a study holds."""

from collections.abc import Iterator

from ...language.catalogue import tr
from ..document import Block, Heading, Paragraph
from ..study import Study

# A layer that shows the stage was run, its heading, and what there is to say.
_STAGES = (
    (
        "reaches",
        "Basins",
        "Each cell of the elevation model drains to its steepest neighbour, and each hollow spills over its lowest "
        "pass, so a closed basin counts towards the crossing below it. The divide encloses the cells that drain to "
        "the crossing, and the main channel is the longest flow path. Areas and lengths are measured on the ellipsoid.",
        "The channel's profile is made monotone and cut into reaches of length l and slope s. The Taylor-Schwarz "
        "slope is the uniform one that has the same travel time.",
    ),
    (
        "cover",
        "Runoff number",
        "The runoff number N of each land use and soil group, and the runoff coefficient C of each land use, are "
        "weighted by their areas a. Ground that has no number is left out of the mean.",
        "In the built-in tables, a row marked as published is from the table of the Instituto de Ingeniería, UNAM, as "
        "given by Trujillo Alfaro (2022). A row marked as assigned, and every runoff coefficient and Manning's n, is "
        "an assignment of the authors of HydroGIS, to be checked against the region.",
    ),
    (
        "fits",
        "Frequency analysis",
        "A year counts if enough of its wet season was read. Each record of annual maxima is tested for homogeneity, "
        "independence and trend at the 5 % level. The distributions are ranked by their standard error, with the "
        "record plotted at Tr = (n + 1) / rank, and the first one is taken. The 90 % interval is by resampling.",
    ),
    (
        "discharges",
        "Discharges",
        "A flood is taken to have the return period Tr of its storm, which falls evenly on the basin. The excess rain "
        "is by the runoff number, and no base flow is added. Unless the engineer chooses, the design method is the "
        "rational one up to 10 km², Chow's up to 250 km², and the triangular hydrograph above; these limits are "
        "working rules of HydroGIS.",
        "The 90 % band comes from 500 trials that vary the rain, the losses and the response time. Each crossing says "
        "what its band holds and leaves out.",
    ),
    (
        "profile",
        "Flood levels",
        "The flow is steady and one-dimensional. Its level is found by the standard step, which balances the energy "
        "from section to section with Manning's friction and the losses of contraction and expansion. Each end is at "
        "normal depth unless a level was given. Bridges, culverts and the floods of other streams are not modelled.",
    ),
    (
        "burial",
        "Scour and burial",
        "General scour is by Lischtvan-Lebediev: each vertical keeps its unit discharge, and deepens until the "
        "velocity is that which the soil withstands. Bends are by Altunin, and narrows by Straub. The greatest of the "
        "three is taken, for the worst of all the flows up to the flood's; this way of combining them is a rule of "
        "HydroGIS. Scour is measured down from the lowest point of the bed.",
        "The top of the pipe lies the cover below the scoured bed, across the width of the flood. The cover is the "
        "engineer's choice, and no standard is claimed for it.",
    ),
    (
        "local_scour",
        "Local scour",
        "Each structure is computed by every method for which there are data. The design value is that of the first "
        "method that applies and has been verified. It is not added to the general scour unless the engineer gave it.",
    ),
)


def chapter(study: Study) -> Iterator[Block]:
    if not (stages := [rest for layer, *rest in _STAGES if study.has(layer)]):
        return
    yield Heading(1, tr("Methods and assumptions"))
    yield Paragraph(
        tr(
            "Each formula is given in symbols, then with its numbers, and then its result. The calculation carries "
            "more digits than are printed, so the last one may differ on a calculator."
        )
    )
    for heading, *texts in stages:
        yield Heading(3, tr(heading))
        yield from (Paragraph(tr(text)) for text in texts)
