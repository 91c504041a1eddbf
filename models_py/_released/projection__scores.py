from models_py.projection.scores import Sample, Term, fit_score

__all__ = ["fit_slopes"]


def fit_slopes(sample: Sample, bad: int = 1) -> dict[Term, float]:
    return dict(fit_score(sample, bad).slopes)
