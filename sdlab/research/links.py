"""Links to the theory's view of a model that another page shows."""

from sdlab.research.params import Values
from sdlab.research.theory_params import PARAMS


def theory_query(values: Values) -> dict[str, str]:
    """The SNR is always written: an empty query would bring back the page's last state."""
    return {
        param.name: param.write(values[param.name])
        for param in PARAMS
        if values.get(param.name, param.default) != param.default or param.name == "snr"
    }
