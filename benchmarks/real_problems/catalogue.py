"""The training problems, by family. None is in CEC2011 or GTOP, which are the test."""

from collections.abc import Callable
from functools import partial

from benchmarks.real_problems import clusters, control, cutest, engineering, placement
from benchmarks.real_problems.formula import Formula

Family = dict[str, Callable[[], Formula]]


def _of_cutest(*names: str, **sizes: tuple[int, ...]) -> Family:
    """Those that are given as keywords have a size to choose."""
    return {name: partial(cutest.formula, name, *sizes.get(name, ())) for name in (*names, *sizes)}


FAMILIES: dict[str, Family] = {
    "curve fitting (NIST)": _of_cutest(
        *("ECKERLE4LS", "HAHN1LS", "KIRBY2LS", "LANCZOS3LS", "MGH09LS", "MGH10LS", "MGH17LS", "MISRA1ALS"),
        *("RAT43LS", "ROSZMAN1LS", "THURBERLS"),
    ),
    "physical models (CUTEst)": _of_cutest(
        *("DECONVB", "HEART8LS", "METHANB8LS", "MINSURF", "OSBORNEB", "PALMER3E", "POWELLBC", "SANTALS", "VIBRBEAM"),
        JNLBRNG1=(8, 8),
        OBSTCLAL=(12, 12),
        TORSION1=(5,),
    ),
    "planning (CUTEst)": _of_cutest(
        *("AIRPORT", "ANTWERP", "DNIEPER", "HIMMELBI", "HS112", "HS114", "HS116", "HS118", "LOADBAL", "ODFITS"),
        *("OPTPRLOC", "PORTFL1", "PRODPL0"),
    ),
    "engineering design": {
        **_of_cutest("AVION2", "DEMBO7", "LAUNCH", SVANBERG=(50,)),
        "welded-beam": partial(engineering.formula, "pdo_2022", "WeldedBeam"),
        "piston-lever": partial(engineering.formula, "pdo_2022", "PistonLever"),
        "car-side": partial(engineering.formula, "moeosma_2023", "CarSideImpact"),
        "bulk-carrier": partial(engineering.formula, "moeosma_2023", "BulkCarriers"),
        "alkylation": partial(engineering.formula, "rwco_2020", "OptimalOperationAlkylationUnit"),
        "refrigeration": partial(engineering.formula, "rwco_2020", "OptimalDesignIndustrialRefrigerationSystem"),
    },
    "atoms and molecules": {
        "morse-7": partial(clusters.morse, 7, stiffness=14),
        "morse-13": partial(clusters.morse, 13, stiffness=6),
        "morse-19": partial(clusters.morse, 19, stiffness=3),
        "thomson-16": partial(clusters.thomson, 16),
        "protein-13": partial(clusters.protein, "ABBABBABABBAB"),
        "protein-21": partial(clusters.protein, "BABABBABABBABBABABBAB"),
    },
    "control": {
        "batch-reactor": partial(control.batch_reactor, 10),
        "pendulum": partial(control.pendulum, 15),
        "oscillator": partial(control.oscillator, 30),
        "fishing": partial(control.fishing, 60),
    },
    "placement": {
        "iris-6": partial(placement.iris_centres, 6),
        "circles-7": partial(placement.circles, 7),
        "circles-13": partial(placement.circles, 13),
        "wind-farm-6": partial(placement.wind_farm, 6),
        "wind-farm-11": partial(placement.wind_farm, 11),
    },
}
FORMULAS: Family = {name: make for family in FAMILIES.values() for name, make in family.items()}
