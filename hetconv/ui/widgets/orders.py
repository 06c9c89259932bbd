"""The queue's orders, as Queue and Review name them."""

from hetconv.ui.shell.streamlit_internals import DeltaGenerator
from hetconv.workspace.review.pace import LEAST_REVIEWS
from hetconv.workspace.review.priorities import is_flat_start
from hetconv.workspace.review.queue import Order
from hetconv.workspace.store.project import Project

_NAMES = {
    Order.PRIORITY: "Most errors a minute first",
    Order.DOUBT: "Most doubtful first",
    Order.CORPUS: "Document order",
}
_FLAT_NAMES = _NAMES | {Order.PRIORITY: "Most to learn from first"}
_HELP = (
    "The first order starts with the trees where a minute of your time should mend the most errors. "
    f"Once {LEAST_REVIEWS} reviews have been timed, each new model orders its trees at your team's own pace."
)
_FLAT_HELP = (
    "Until there is a model, the first order starts with the sentences that show the most constructions."
)


def order_names(project: Project) -> dict[Order, str]:
    return _FLAT_NAMES if is_flat_start(project) else _NAMES


def choose_order(project: Project, place: DeltaGenerator, chosen: Order, key: str) -> Order:
    names = order_names(project)
    explained = _HELP if names is _NAMES else _FLAT_HELP
    return place.selectbox("Order", names, [*names].index(chosen), names.__getitem__, key=key, help=explained)
