"""The further harvest, and decisions, in sentences that can be translated."""

from forecasts.core.messages import Message, Remedy
from jobs.records.decision import Decision
from jobs.settings import Stock
from jobs.text.forecast import chance_text
from jobs.text.translation import size_class_label


def risk_limit(risk: float) -> Message:
    return Message("{chance:.0%}", chance=risk) if round(risk, 2) == risk else Message("{chance:.1%}", chance=risk)


def harvest_sentence(
    size_class: str, most: int, risk_now: float, risk: float, settled: bool, is_fished: bool
) -> Message:
    """Say how many more fish can be taken. `is_fished` means that the fisheries still have fish to take."""
    about = {"fish": size_class_label(size_class), "risk": risk_limit(risk)}
    if most:
        return Message(
            "Up to {most:,} more {fish} can be taken beyond what is now planned, at a risk of at most {risk} of "
            "missing the target."
            if is_fished
            else "Up to {most:,} more {fish} can be taken, at a risk of at most {risk} of missing the target.",
            most=most,
            **about,
        )
    if settled and risk_now == 1:
        return Message("No further harvest of {fish} is advised: the season ended below its target.", **about)
    if risk_now > risk:
        return Message(
            "No further harvest of {fish} is advised. If the fisheries stay as they are, the chance of missing the "
            "target is {chance}, and the risk you accept is {risk}."
            if is_fished
            else "No further harvest of {fish} is advised. The chance of missing the target is already {chance}, and "
            "the risk you accept is {risk}.",
            chance=chance_text(risk_now, settled),
            **about,
        )
    return Message("No further harvest of {fish} is advised: there are none to spare at a risk of {risk}.", **about)


def could_have_been_taken(size_class: str, most: int) -> Message:
    fish = size_class_label(size_class)
    return Message("The season is over. Another {most:,} {fish} could have been taken.", most=most, fish=fish)


def no_room_under_cap(size_class: str) -> Message:
    return Message("No further harvest of {fish} is advised.", fish=size_class_label(size_class))


def which_binds(rate: float, within_cap: int, within_risk: int) -> Message:
    figures = {"rate": rate, "by_cap": within_cap, "by_risk": within_risk}
    if within_cap < within_risk:
        return Message(
            "This advice is set by the cap on the removal rate, which is {rate:.0%} for this run. The risk of missing "
            "the target alone would allow {by_risk:,}.",
            **figures,
        )
    if within_cap == within_risk:
        return Message(
            "The cap on the removal rate, which is {rate:.0%} for this run, allows no more either.", **figures
        )
    return Message(
        "This advice is set by the risk of missing the target. The cap on the removal rate, which is {rate:.0%} for "
        "this run, would allow {by_cap:,}.",
        **figures,
    )


def below_the_census(size_class: str, most: int) -> Message:
    if not most:
        return Message(
            "Below the census, no more {fish} can be taken. They have already passed it, or may not arrive.",
            fish=size_class_label(size_class),
        )
    return Message(
        "Below the census, {most:,} more {fish} can be taken. The others have already passed it, or may not arrive.",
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


def most_of_a_class(size_class: str, more: float, share: float) -> Message:
    return Message(
        "If {n:,.0f} more {fish} were taken, about {share:.0%} of their run would be killed. To cap that "
        "share, set max_removal_rate.",
        fish=size_class_label(size_class),
        n=more,
        share=share,
    ).coded("most_of_a_class", "grave", Remedy("page", "points"))


def decision_sentence(stock: Stock, decision: Decision) -> Message:
    """Say what is in force once a decision is recorded."""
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
