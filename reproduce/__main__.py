"""`python -m reproduce [NAME ...]`: make what runs are missing, then write those pages and the overview."""

import sys

from reproduce import complexity, counts, design, designed, errors, examples, fair, short, successors, tuning, verdicts
from reproduce.pages import write_overview

EXPERIMENTS = {
    "table1": errors.table1,
    "variants": errors.variants,
    "table2": tuning.table2,
    "table3": complexity.table3,
    "table4": counts.table4,
    "table4-large": counts.table4_large,
    "table5": counts.table5,
    "table5-large": counts.table5_large,
    "table6": tuning.table6,
    "table7": counts.table7,
    "fair": fair.fair,
    "verdicts": verdicts.verdicts,
    "short": short.short,
    "successors": successors.successors,
    "design": design.design,
    "designed": designed.designed,
    "real": designed.real,
    "real-ablation": designed.real_ablation,
    "small-budgets": designed.small_budgets,
    "examples": examples.examples,
}

if unknown := set(sys.argv[1:]) - set(EXPERIMENTS):
    sys.exit(f"there is no experiment {', '.join(sorted(unknown))}; choose from {', '.join(EXPERIMENTS)}")
for name in sys.argv[1:] or EXPERIMENTS:
    write_overview(EXPERIMENTS[name]().write(name), list(EXPERIMENTS))
