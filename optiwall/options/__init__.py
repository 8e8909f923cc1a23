"""Each command's options, declared once. Flags, study keys, checks and form fields come from them.

`--help` loads this package, so it imports nothing heavy.
"""

from optiwall.options import design, laboratory
from optiwall.options.declaration import Options

# In the order that --help lists them.
COMMANDS: dict[str, type[Options]] = {
    "optimise": design.OptimiseOptions,
    "schedule": design.ScheduleOptions,
    "app": design.AppOptions,
    "init": design.InitOptions,
    "predict": design.PredictOptions,
    "compare": design.CompareOptions,
    "sensitivity": design.SensitivityOptions,
    "flanking": design.FlankingOptions,
    "rate": laboratory.RateOptions,
    "plan": laboratory.PlanOptions,
    "anova": laboratory.AnovaOptions,
    "refit": laboratory.RefitOptions,
    "validate": laboratory.ValidateOptions,
    "calibrate": laboratory.CalibrateOptions,
    "methods": design.MethodsOptions,
    "catalogue": design.CatalogueOptions,
    "codes": design.CodesOptions,
}
