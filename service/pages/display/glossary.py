"""The terms that the pages link to, by their anchors. docs/concepts.md has the manual's fuller list."""

from forecasts.core.messages import Message

TERMS = {
    "returns": (
        Message("Returns"),
        Message("The season's whole run: all the fish that come back to the river. It is what runcast forecasts."),
    ),
    "removals": (
        Message("Removals"),
        Message(
            "Fish that die before they spawn: those kept, the released fish that die, and any other losses. The "
            "season's figure includes the removals recorded so far and those still expected."
        ),
    ),
    "spawners": (
        Message("Spawners"),
        Message("Returns less removals: the fish left to spawn. Also called escapement."),
    ),
    "eggs": (Message("Eggs"), Message("Spawners times eggs per fish, added over the size classes.")),
    "target": (
        Message("Target"),
        Message(
            "What the river should reach this season, in returns, spawners or eggs. To meet a target of 1,000 "
            "spawners after 300 removals, the run must reach 1,300."
        ),
    ),
    "reference-points": (
        Message("Reference points"),
        Message(
            "Levels that give a stock's status. Below the limit reference point, it is in the critical zone. At or "
            "above the upper stock reference, it is in the healthy zone. Between them is the cautious zone. A goal "
            "range runs from the target up to a ceiling."
        ),
    ),
    "harvest-target": (
        Message("Harvest target"),
        Message(
            "What one fishery may take this season, counted in deaths. It may rise in steps that were agreed before "
            "the season. Closing a fishery cuts its harvest target to what it has already taken."
        ),
    ),
    "measure": (
        Message("Measure"),
        Message(
            "What a fishery is told to do, such as release only. A measure may have conditions, such as a first day "
            "or a run that is large enough."
        ),
    ),
    "risk": (
        Message("Risk"),
        Message(
            "The chance of missing the target. The risk you accept is 25%, unless the river's settings give another. "
            "A decision with a higher risk is outside the rules, and must be confirmed. So is one that passes the cap "
            "on the removal rate, ignores a measure's conditions, or allows more fishing while the data are in "
            "doubt."
        ),
    ),
    "cap": (
        Message("Cap on the removal rate"),
        Message(
            "The largest share of the run that may be removed. In the cautious zone, the cap falls as the run gets "
            "smaller, and it reaches zero at the limit reference point."
        ),
    ),
    "range": (
        Message("80% range"),
        Message(
            "The run should end within it four times in five. The figure given as “about” is the median: the run is "
            "as likely to be above it as below."
        ),
    ),
    "past-error": (
        Message("Past error"),
        Message("How far off the forecast for this date was in earlier seasons, on average, as a share of the run."),
    ),
    "size-class": (
        Message("Size class"),
        Message("Fish that are forecast and protected separately. Atlantic salmon under 63 cm are small."),
    ),
    "census": (Message("Census site"), Message("A site that counts the whole run, such as a fence across the river.")),
    "index": (
        Message("Index site"),
        Message(
            "A site that counts an unknown share of the run, such as a trap or an angling camp. Earlier seasons show "
            "how its count relates to the run."
        ),
    ),
    "standard-week": (
        Message("Standard week"),
        Message("A fixed week, counted from January 1. Week 30 always starts on July 23."),
    ),
}
