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
            "Fish that die before they spawn: those kept, the released fish that die, and any other losses. "
            "The season's figure has those recorded so far and those still expected."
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
            "What the river should reach this season, in returns, spawners or eggs. A target of 1,000 spawners, with "
            "300 removals, takes a run of 1,300."
        ),
    ),
    "reference-points": (
        Message("Reference points"),
        Message(
            "Below the limit, a stock is in the critical zone. From the upper reference up, it is in the healthy "
            "zone. Between them is the cautious zone. A goal range also has a top."
        ),
    ),
    "harvest-target": (
        Message("Harvest target"),
        Message(
            "What one fishery may take this season, counted in deaths. To close a fishery is to cut its harvest "
            "target to what it has already taken."
        ),
    ),
    "measure": (
        Message("Measure"),
        Message("A fishing rule with no number of fish, such as release only. Each has a condition for its use."),
    ),
    "risk": (
        Message("Risk"),
        Message(
            "The chance of missing the target. Each river has a limit on it, which is 25% unless another is set. "
            "A decision past that limit must be confirmed."
        ),
    ),
    "cap": (
        Message("Cap on the removal rate"),
        Message("The largest share of the run that may be removed. It falls to zero through the cautious zone."),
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
    "census": (Message("Census site"), Message("A site that sees the run itself, as a fence across the river does.")),
    "index": (
        Message("Index site"),
        Message(
            "A site that sees an unknown share of the run, as a trap or an angling camp does. Earlier seasons show "
            "how its count relates to the run."
        ),
    ),
    "standard-week": (
        Message("Standard week"),
        Message("A fixed week, counted from January 1. Week 30 always starts on July 23."),
    ),
}
