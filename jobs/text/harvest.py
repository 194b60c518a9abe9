"""Advice in sentences that can be translated."""

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation
from jobs.settings import Stock
from jobs.store.decisions import Decision
from jobs.text.forecast import chance_text, joined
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
    if settled and risk_now == 1:
        fish = size_class_label(size_class)
        return Message("No further harvest of {fish} is advised: the season ended below its target.", fish=fish)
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


def could_have_been_taken(size_class: str, most: int) -> Message:
    fish = size_class_label(size_class)
    return Message("The season is over. Another {most:,} {fish} could have been taken.", most=most, fish=fish)


def no_room_under_cap(size_class: str) -> Message:
    return Message("No further harvest of {fish} is advised.", fish=size_class_label(size_class))


def which_binds(rate: float, within_cap: int, within_risk: int) -> Message:
    figures = {"rate": rate, "by_cap": within_cap, "by_risk": within_risk}
    if within_cap < within_risk:
        return Message(
            "The cap on the removal rate, {rate:.0%} for this run, binds: the risk alone would allow {by_risk:,}.",
            **figures,
        )
    return Message(
        "The risk binds: the cap on the removal rate, {rate:.0%} for this run, would allow {by_cap:,}.", **figures
    )


def below_the_census(size_class: str, most: int) -> Message:
    return Message(
        "Below the census, {most:,} more {fish} can be taken: the others have passed it, or cannot be counted on.",
        most=most,
        fish=size_class_label(size_class),
    )


def over_the_ceiling(size_class: str, surplus: int, most: int) -> Message:
    if surplus > most:
        return Message("The season is likely to end above its goal range, even with all the harvest that is advised.")
    return Message(
        "The season is likely to end above its goal range, unless about {n:,} more {fish} are taken.",
        n=surplus,
        fish=size_class_label(size_class),
    )


def recommendation_sentence(stock: Stock, advice: Recommendation) -> Message:
    sentence = _what_to_do(stock, advice)
    return joined(sentence, Message("The cap on the removal rate allows no more.")) if advice.is_capped else sentence


def _what_to_do(stock: Stock, advice: Recommendation) -> Message:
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
    if advice.closes:
        return Message(
            "{fishery}: close for {fish}, with {taken:,.0f} of {old:,} taken. "
            "The chance of meeting the river's target would be {chance}.",
            **change,
            taken=quota.taken,
        )
    if advice.action == "cut":
        return Message(
            "{fishery}: cut the harvest target from {old:,} to {new:,} {fish}. "
            "The chance of meeting the river's target would be {chance}.",
            **change,
        )
    if advice.step and not advice.is_capped:
        return Message(
            "{fishery}: hold the harvest target at {old:,} {fish}. It rises to {new:,} once the chance of meeting "
            "the river's target, with that harvest, is {chance}.",
            **about,
            new=advice.step.target,
            chance=chance_text(advice.step.chance),
        )
    return Message("{fishery}: hold the harvest target at {old:,} {fish}.", **about)


def decision_sentence(stock: Stock, decision: Decision) -> Message:
    """What is in force once it is recorded."""
    fishery = stock.fisheries[decision.fishery].name if decision.fishery in stock.fisheries else decision.fishery
    if decision.size_class is None:
        if decision.measure is None:
            return Message("{fishery}: no measure is in force.", fishery=fishery)
        if decision.is_change:
            return Message('{fishery}: the measure is now "{new}".', fishery=fishery, new=decision.measure)
        return Message('{fishery}: the measure stays "{new}".', fishery=fishery, new=decision.measure)
    about = {"fishery": fishery, "fish": size_class_label(decision.size_class), "new": decision.target}
    if decision.closes:
        return Message("{fishery}: closed for {fish}.", **about)
    if decision.is_change:
        return Message(
            "{fishery}: the harvest target is now {new:,} {fish}, and was {old:,}.", **about, old=decision.previous
        )
    return Message("{fishery}: the harvest target stays at {new:,} {fish}.", **about)
