"""Best, median and worst of each published optimizer on the problems of its paper.

Run as `python -m tests.benchmarks.optimizer_papers`.
"""

from statistics import median

from tests.solvers.optimizers.problems import ACKLEY, GRIEWANK, SPHERE, brown, example, keane, objectives, shifted


def show(name, title, problem, seeds, budget=None, **options):
    found = objectives(name, problem, seeds, budget, **options)
    best, *_, worst = found[::-1] if problem.maximize else found
    print(f"{name}, {title}, {seeds} seeds: {best:.6g} / {median(found):.6g} / {worst:.6g}", flush=True)


if __name__ == "__main__":
    show("jcom", "10-bar", example("ten-bar"), 20, 5662)
    show("jcom", "25-bar", example("twenty-five-bar"), 20, 2194, points=12, inner=12, rim=12)
    show("jcom", "72-bar", example("seventy-two-bar"), 20, 3280, inner=12, rim=12)
    show("jcom", "vessel", example("pressure-vessel-classic"), 20, 6620, points=60, inner=20, rim=20)
    show("jcom", "Keane", keane(), 20, 58_600)
    for name in ("cce", "icce"):
        for title in ("spring", "welded-beam", "clutch-brake"):
            show(name, title, example(title), 30)
    for name in ("aro", "iaro"):
        show(name, "Brown's system", brown(), 20)
    show("plane-search", "shifted sphere 30", shifted(SPHERE, 30, 100, 34), 5, 398_000)
    show("plane-search", "shifted Ackley 10", shifted(ACKLEY, 10, 32, 10.88), 5, 686_000)
    show("plane-search", "shifted Griewank 30", shifted(GRIEWANK, 30, 600, 204), 5, 467_000)
