"""What the inspector says about an insider."""

from typing import Any


def explanation(insider: Any, stock_rules: bool) -> str:
    """Describe an insider's circle and stance. Under the stock rules, give the cause too."""
    circle, model, stance = insider.circle, insider.model, insider.stance
    share, tolerance = circle.outsider_share, insider.tolerance
    places = next((n for n in range(5) if f"{share:.{n}%}" != f"{tolerance:.{n}%}"), 0)
    facts = f"{circle.outsiders} of {len(circle)} acquaintances ({share:.{places}%}) are outsiders"
    tacit = " This step it tacitly supports the radicals." if stance == "tacit" else ""
    if not stock_rules:
        return (
            f"{facts}. Its tolerance is {tolerance:.{places}%}. Of its links, {len(circle.live)} "
            f"are live and {len(circle.severed)} severed.{tacit}"
        )
    if stance == "radical" and not model.params.reconcile:
        return (
            f"A radical for life. Its ties to outsiders are gone for good; {len(circle)} others "
            "remain."
        )
    above = share > tolerance
    facts += f", {'above' if above else 'within'} its tolerance of {tolerance:.{places}%}"
    if stance == "radical":
        return (
            f"{facts}, {'so it has severed those links' if above else 'but it has not relented'}."
        )
    if model.herd and model.friendships.has_severed(insider.unique_id):
        return f"{facts}, but it has followed the herd and severed those links."
    if not circle.outsiders:
        return f"{facts}.{tacit}"
    return f"{facts}, {'but it has not severed' if above else 'so it keeps'} those links.{tacit}"
