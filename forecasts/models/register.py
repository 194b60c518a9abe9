"""Every model, by name. To be registered, a model need only have a file in `preseason/` or `inseason/`."""

from importlib import import_module
from pkgutil import iter_modules

from forecasts.models import inseason, preseason
from forecasts.models.contract.model import Model

# Answers list these first, and any other model after them.
LISTED_FIRST = (
    *("five_year_mean", "recent_level", "ricker", "sibling", "sea_ages", "parr", "outside"),
    *("kernel", "ricker_updated", "timing", "updated", "curve_match", "remaining_run", "index"),
    *("first_season", "failed_run"),
)


def _find_models() -> dict[str, Model]:
    models = {}
    for stage, folder in (("preseason", preseason), ("inseason", inseason)):
        names = [file.name for file in iter_modules(folder.__path__) if not file.ispkg]
        for name in sorted(names, key=(*LISTED_FIRST, *names).index):
            module = import_module(f"{folder.__name__}.{name}")
            model = getattr(module, "MODEL", None)
            if not isinstance(model, Model) or (model.name, model.stage) != (name, stage):
                raise TypeError(f"{module.__name__} must hold MODEL = Model(name={name!r}, stage={stage!r}, ...).")
            if name in models or name == "ensemble":
                raise TypeError(f"The name {name!r} is taken. Rename {module.__name__}.")
            models[name] = model
    return models


MODELS = _find_models()
