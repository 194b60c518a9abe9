"""A count's way from evidence to the models: Evidence -> CountSpans -> DailyCounts -> SeasonTable.

`build` leads it: `spans` cuts the counts at a date, `by_day` lays them out by season and day, and `gap_filling` adds
up the sites and estimates the days not counted.
"""
