"""Advice in sentences that can be translated."""

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation
from jobs.settings import Stock
from jobs.text.forecast import chance_text
from jobs.text.translation import size_class_label


def risk_limit(risk: float) -> Message:
    return Message("{chance:.0%}", chance=risk) if round(risk, 2) == risk else Message("{chance:.1%}", chance=risk)


def harvest_sentence(size_class: str, most: int, risk_now: float, risk: float, settled: bool) -> Message:
    if most:
        return Message(
            "Up to {most:,} more {fish} can be taken, at a risk of at most {risk} of missing the target.",
            most=most,
            fish=size_class_label(size_class),
            risk=risk_limit(risk),
        )
    if risk_now > risk:
        return Message(
            "No further harvest of {fish} is advised: even without it, the chance of missing the target is {chance}, "
            "against a limit of {risk}.",
            fish=size_class_label(size_class),
            chance=chance_text(risk_now, settled),
            risk=risk_limit(risk),
        )
    return Message(
        "No further harvest of {fish} is advised: there are none to spare at a risk of {risk}.",
        fish=size_class_label(size_class),
        risk=risk_limit(risk),
    )


def recommendation_sentence(stock: Stock, advice: Recommendation) -> Message:
    quota = advice.quota
    fishery, fish = stock.fisheries[quota.fishery].name, size_class_label(quota.size_class)
    about = {"fishery": fishery, "fish": fish, "old": quota.target}
    change = about | {"new": advice.target, "chance": chance_text(advice.chance)}
    if advice.action == "raise":
        return Message(
            "{fishery}: raise the harvest target from {old:,} to {new:,} {fish}. "
            "The chance of meeting the river's target would be {chance}.",
            **change,
        )
    if advice.action == "cut":
        return Message(
            "{fishery}: cut the harvest target from {old:,} to {new:,} {fish}. "
            "The chance of meeting the river's target would be {chance}.",
            **change,
        )
    if advice.step:
        return Message(
            "{fishery}: hold the harvest target at {old:,} {fish}. It rises to {new:,} once the chance of meeting "
            "the river's target, with that harvest, is {chance}.",
            **about,
            new=advice.step.target,
            chance=chance_text(advice.step.chance),
        )
    return Message("{fishery}: hold the harvest target at {old:,} {fish}.", **about)
