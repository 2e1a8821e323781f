"""L-SHADE's rivals, tuned as it was."""

from reproduce.jobs import tune
from reproduce.pages import Page
from tuner.report import tables
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import effect_interval


def fair() -> Page:
    files = {"JADE": "fair-jade", "dynNP-jDE": "fair-dynnp-jde", "SHADE 1.1": "fair-shade"}
    jobs = {name: tune(file, f"scenarios/{file}.yaml") for name, file in files.items()}
    rows = []
    settings: list[Block] = []
    leads = {"default": 0, "tuned": 0}
    for name, job in jobs.items():
        settings += [Heading(name), tables.settings(job.findings)]
        for which, judged in job.comparison.standings.items():
            counts = [count for _, _, members in job.comparison.sets() for count in judged.counts(members)]
            rows.append([name, which, *counts, round(judged.effect.size, 2), effect_interval(judged.effect)])
            leads[which] += judged.counts()[1] - judged.counts()[0]
    counted = (f"D={dimension} {word}" for dimension in (10, 30) for word in ("better", "worse", "same"))
    table = Table(["algorithm", "settings", *counted, "effect", "95% interval"], rows)
    agreement = f"L-SHADE's wins less losses go from {leads['default']} to {leads['tuned']} of 180"
    method = (
        "The paper compares a tuned L-SHADE with untuned rivals. Here three rivals get the same training set, search "
        f"and 1,000 runs, with seed 1. Counts and effects are against L-SHADE with the paper's settings: {agreement}."
    )
    errors = {f"{name}, {which}": (job, which) for name, job in jobs.items() for which in leads}
    return Page(
        "The fair table: tuned rivals",
        agreement,
        list(jobs.values()),
        [Paragraph(method), table, *settings],
        table,
        errors,
    )
