"""The module names that earlier releases wrote into pickles, or showed in their manual."""

import sys

from premarshal.model import aim, bay, crane, errors, instance, result
from premarshal.reference import problem

_MODULES = {"bay": bay, "crane": crane, "result": result}
_MODULES |= {"_aim": aim, "_errors": errors, "_instance": instance, "_problem": problem}

sys.modules.update({f"premarshal.{name}": module for name, module in _MODULES.items()})
vars(sys.modules["premarshal"]).update(_MODULES)
